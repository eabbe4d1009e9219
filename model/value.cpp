#include "model/value.hpp"

#include <fmt/core.h>

#include "model/text.hpp"

namespace d2m {

std::string to_text(const Value& value) {
  if (const auto* on = std::get_if<bool>(&value)) return *on ? "ON" : "OFF";
  if (const auto* level = std::get_if<std::int64_t>(&value)) return std::to_string(*level);
  if (const auto* count = std::get_if<double>(&value)) return fmt::format("{}", *count);
  return std::get<std::string>(value);
}

bool is_unknown_code(const Value& value) {
  const auto* token = std::get_if<std::string>(&value);
  return token != nullptr && token->starts_with("unknown_");
}

Value unknown_code(std::string_view code) {
  std::string token = "unknown_";
  for (const char c : lower(code)) {
    token += is_alphanumeric(c) ? std::string(1, c) : fmt::format("x{:02x}", static_cast<unsigned char>(c));
  }
  return token;
}

}  // namespace d2m
