#include <fmt/core.h>

#include "drivers/sicp/sicp.hpp"
#include "model/text.hpp"

namespace d2m::sicp {

Status Framing::status_of(std::uint8_t code) const {
  const auto found = std::ranges::find(statuses, code, &StatusCode::code);
  return found == statuses.end() ? Status::not_possible : found->status;
}

std::uint8_t Framing::code_of(Status status) const {
  const auto found = std::ranges::find(statuses, status, &StatusCode::status);
  return found == statuses.end() ? code_of(Status::not_possible) : found->code;
}

std::string Framing::explain(std::uint8_t code) const {
  const auto found = std::ranges::find(statuses, code, &StatusCode::code);
  return fmt::format("status {:02X} ({})", code, found == statuses.end() ? "undocumented" : found->meaning);
}

std::string Framing::describe(const Frame& frame, const PropertyTable& table) const {
  const auto from = fmt::format("id {}: ", frame.id);
  if (frame.command == status_report && !frame.data.empty()) return from + explain(byte_at(frame.data, 0));
  const auto code = to_hex(bytes_of({frame.command}));
  std::vector<std::string> asked;
  std::vector<std::string> carried;
  for (const auto& property : table) {
    const std::size_t pages = property.is(Handling::timers) && frame.data.size() == 1 ? 1 : 0;
    if (property.read_code == code + to_hex(frame.data.substr(pages), "")) asked.push_back(property.name);
    if (property.is(Handling::local_time)) continue;
    if (property.read_code == code || property.write_code == code) carried.push_back(property.name);
  }
  if (!asked.empty()) return from + "get " + join(asked, "/");
  const auto* verb = find_by_write_code(table, code) != nullptr ? "set " : "";
  return from + verb + (carried.empty() ? "command " + code : join(carried, "/")) + " " + marked_hex(frame.data);
}

}  // namespace d2m::sicp
