#include "drivers/adnotam/framing.hpp"

#include "drivers/adnotam/adnotam.hpp"

#include <fmt/core.h>

#include "drivers/adnotam/adnotam.hpp"
#include "model/text.hpp"

namespace d2m::adnotam {
namespace {

constexpr std::int64_t centre = 50;

bool is_balance(const Property& property) { return property.is(Handling::left_or_right); }

}  // namespace

Scan scan_reply(ByteView head) { return scan_patterns(head, {"%???:???\r", "!ERR:###\r", "&PCT:MED\r", "&PCT:WRM\r"}); }

Scan scan_request(ByteView head) { return scan_pattern(head, "&???????\r"); }

Frame parse(ByteView frame) { return {frame[0], frame.substr(1, 3), frame[4], frame.substr(5, 3)}; }

Bytes encode(const Frame& frame) {
  return fmt::format("{}{}{}{}\r", frame.header, frame.identifier, frame.separator, frame.value);
}

std::string explain_error(ByteView code) {
  const auto* meaning = code == "001"   ? "disabled in the display's settings"
                        : code == "002" ? "not available at present"
                        : code == "003" ? "not implemented in this model"
                        : code == "004" ? "value out of range"
                                        : "undocumented";
  return fmt::format("error {} ({})", printable(code), meaning);
}

std::string describe(ByteView bytes) {
  if (bytes.size() != 9) return "not a frame";
  const auto frame = parse(bytes);
  if (frame.header == '!') return explain_error(frame.value);
  const auto* property = find_by_read_code(protocol().properties, frame.identifier);
  const auto name = property != nullptr ? property->name : printable(frame.identifier);
  if (frame.separator == '?') return "get " + name;
  return (frame.header == '&' ? "set " : "") + name + " " + printable(frame.value);
}

Bytes encode_level(const Property& property, std::int64_t level) {
  if (!is_balance(property)) return fmt::format("{:03}", level);
  return level == centre ? "000" : fmt::format("{:+03}", level - centre);
}

std::optional<std::int64_t> decode_level(const Property& property, ByteView value) {
  const auto level = parse_integer(value.substr(0, value.find('*')));
  return level && is_balance(property) ? *level + centre : level;
}

ByteView step_code(const Property& property, bool upwards) {
  if (is_balance(property)) return upwards ? "RT*" : "LT*";
  return upwards ? "UP*" : "DN*";
}

}  // namespace d2m::adnotam
