#include "drivers/file_protocol/codes.hpp"

#include <fmt/core.h>

#include <cmath>
#include <stdexcept>

#include "model/text.hpp"

namespace d2m::file_protocol {
namespace {

constexpr std::size_t widest_number = 6;
/// Beyond this, scaling could overflow.
constexpr std::int64_t largest_number = std::int64_t{1} << 40;

std::int64_t scaled(std::int64_t amount, std::int64_t times, std::int64_t over) {
  return std::llround(static_cast<double>(amount * times) / static_cast<double>(over));
}

bool shares_a_bit(std::string_view code, std::string_view mask) {
  for (std::size_t i = 0; i < std::min(code.size(), mask.size()); ++i) {
    const auto nibble = [i](std::string_view digits) { return parse_integer(digits.substr(i, 1), 16).value_or(0); };
    if ((nibble(code) & nibble(mask)) != 0) return true;
  }
  return false;
}

bool is_zero(std::string_view code) { return code.find_first_not_of('0') == std::string_view::npos; }

}  // namespace

std::optional<std::string_view> Codes::own_part(std::string_view whole) const {
  if (details_.count == 0) return whole;
  if (whole.size() < details_.first + details_.count) return std::nullopt;
  return whole.substr(details_.first, details_.count);
}

std::optional<Value> Codes::value_of(std::string_view code) const {
  if (property_.type == Type::text) return text_in(code);
  if (property_.type == Type::level || property_.type == Type::count) {
    const auto amount = number_in(code);
    if (!amount || (details_.on_wire == 1 && details_.for_users == 1)) return amount;
    if (*amount > largest_number || *amount < -largest_number) return std::nullopt;
    // An hour counts when it is over.
    const bool counts_up = property_.unit == "h";
    return counts_up ? *amount * details_.for_users / details_.on_wire
                     : scaled(*amount, details_.for_users, details_.on_wire);
  }
  const auto* option = option_for(code);
  const auto& token = option != nullptr ? option->token : details_.otherwise;
  if (option == nullptr && (token.empty() || code.empty())) return std::nullopt;
  return property_.type == Type::on_off && is_one_of(token, {"ON", "OFF"}) ? Value{token == "ON"} : Value{token};
}

const Option* Codes::option_for(std::string_view code) const {
  const auto first = [this](const auto& fits) {
    const auto found = std::ranges::find_if(options_, fits, &Option::code);
    return found == options_.end() ? nullptr : &*found;
  };
  if (details_.flags) {
    const auto* raised = first([code](const std::string& mask) { return shares_a_bit(code, mask); });
    return raised != nullptr || (!details_.otherwise.empty() && !is_zero(code)) ? raised : first(is_zero);
  }
  const auto* same = first([&](const std::string& known) {
    if (syntax_.is_binary()) return Template{known, 0, Spelling::hex}.match(code).has_value();
    return (parse_integer(code) && parse_integer(code) == parse_integer(known)) || lower(known) == lower(code);
  });
  if (same != nullptr || syntax_.value_width == 0 || parse_integer(code) || fold(code).empty()) return same;
  // The dash of "-ON" only fills its width.
  return first([code](const std::string& known) { return fold(known) == fold(code); });
}

std::optional<std::int64_t> Codes::number_in(std::string_view code) const {
  if (!syntax_.is_binary()) return pattern_.number_in(code);
  auto bytes = from_hex(code);
  if (details_.form == RowDetails::hex_digits) return parse_integer(bytes, 16);
  if (bytes.empty() || bytes.size() > widest_number) return std::nullopt;
  if (syntax_.little_endian) std::ranges::reverse(bytes);
  const bool negative = (details_.is_signed || property_.min < 0) && byte_at(bytes, 0) >= 0x80;
  return big_endian(bytes) - (negative ? std::int64_t{1} << (8 * bytes.size()) : 0);
}

std::string Codes::text_in(std::string_view code) const {
  if (!syntax_.is_binary()) return wire_text(code);
  const auto bytes = from_hex(code);
  if (details_.form == RowDetails::mac) return to_hex(bytes, ":");
  if (details_.form != RowDetails::version) {
    const auto start = std::min(bytes.find_first_not_of('\0'), bytes.size());
    return wire_text(bytes.substr(start, bytes.find('\0', start) - start));
  }
  std::vector<std::string> parts;
  for (std::size_t i = 0; i < bytes.size(); ++i) parts.push_back(std::to_string(byte_at(bytes, i)));
  return printable(join(parts, "."));
}

std::int64_t Codes::scaled_for_wire(const Value& value) const {
  return scaled(std::get<std::int64_t>(value), details_.on_wire, details_.for_users);
}

std::string Codes::bytes_for(std::int64_t amount, std::size_t width) const {
  if (details_.form == RowDetails::hex_digits) return to_hex(fmt::format("{:0{}X}", amount, width / 2), "");
  Bytes bytes;
  for (std::size_t i = 0; i < std::max<std::size_t>(width / 2, 1); ++i)
    bytes += static_cast<char>(amount >> (8 * (i % 8)));
  if (!syntax_.little_endian) std::ranges::reverse(bytes);
  return to_hex(bytes, "");
}

std::string Codes::code_of(const Value& value, std::size_t width) const {
  if (std::holds_alternative<std::int64_t>(value)) {
    const auto amount = scaled_for_wire(value);
    return syntax_.is_binary() ? bytes_for(amount, width) : fmt::format("{:0{}}", amount, width);
  }
  auto text = to_text(value);
  if (property_.type == Type::text) {
    if (!syntax_.is_binary()) return text;
    Bytes bytes = details_.form == RowDetails::plain ? text : "";
    for (const auto part : split(text, details_.form == RowDetails::mac ? ':' : '.')) {
      const auto byte = parse_integer(part, details_.form == RowDetails::mac ? 16 : 10);
      if (details_.form != RowDetails::plain) bytes += static_cast<char>(byte.value_or(0));
    }
    if (width > 0) bytes.resize(width / 2);
    return to_hex(bytes, "");
  }
  const auto is_for_it = [&](const Option& option) { return option.token == text || option.token.empty(); };
  if (const auto found = std::ranges::find_if(options_, is_for_it); found != options_.end()) return found->code;
  if (text != details_.otherwise) throw std::logic_error{property_.name + " has no code for " + text};
  return std::string(std::max<std::size_t>(width, 2), syntax_.is_binary() ? 'F' : 'X');
}

std::string Codes::line_with(const Value& value) const {
  if (!syntax_.is_binary() && std::holds_alternative<std::int64_t>(value))
    return pattern_.with_number(scaled_for_wire(value));
  return pattern_.with_code(code_of(value, pattern_.width()));
}

}  // namespace d2m::file_protocol
