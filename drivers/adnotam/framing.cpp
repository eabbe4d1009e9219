#include "drivers/adnotam/framing.hpp"

#include <fmt/core.h>

#include "drivers/adnotam/adnotam.hpp"
#include "drivers/loose_reply.hpp"
#include "model/text.hpp"

namespace d2m::adnotam {
namespace {

constexpr std::int64_t centre = 50;

bool is_balance(const Property& property) { return property.is(Handling::left_or_right); }

bool is_header(char c) { return c == '%' || c == '!' || c == '&'; }

/// A frame that was cut short runs into the next.
bool holds_header(ByteView text) {
  const auto starts_frame = [](char first, char second) { return is_header(first) && is_alphanumeric(second); };
  return std::ranges::adjacent_find(text, starts_frame) != text.end();
}

/// Our own command must not pass for a reply without a header, so its first letter goes too.
Scan skip_command(ByteView head, std::size_t header) {
  if (head.size() == header + 1) return {Scan::incomplete};
  return {Scan::junk, header + (is_alphanumeric(head[header + 1]) ? 2 : 1)};
}

Scan skip_prompt(ByteView head) {
  const auto next = head.find_first_not_of(' ', 1);
  if (next == ByteView::npos) return {Scan::incomplete};
  return head[next] == '&' ? skip_command(head, next) : Scan{Scan::junk};
}

std::string name_of(ByteView identifier) {
  const auto* property = find_by_read_code(protocol().properties, identifier);
  return property != nullptr ? property->name : printable(identifier);
}

}  // namespace

Scan scan_reply(ByteView head) {
  if (head[0] == '>') return skip_prompt(head);
  if (head[0] == '&') {
    const auto copy = scan_patterns(head, {"&PCT:MED\r", "&PCT:WRM\r"});
    return copy.kind == Scan::junk ? skip_command(head, 0) : copy;
  }
  if (!is_header(head[0]) && !is_alphanumeric(head[0])) return {Scan::junk};
  return loose::scan_line(head, [](ByteView line) { return parse_reply(line).has_value(); });
}

Scan scan_request(ByteView head) { return scan_pattern(head, "&???????\r"); }

Frame parse_request(ByteView frame) { return {frame[0], frame.substr(1, 3), frame[4], frame.substr(5, 3)}; }

std::optional<Reply> parse_reply(ByteView line) {
  const char header = is_header(line[0]) ? line[0] : '\0';
  line = line.substr(0, line.size() - 1).substr(header == '\0' ? 0 : 1);
  if (holds_header(line)) return std::nullopt;
  auto identifier = upper(loose::take(line, 3));
  if (!loose::skip(line, ":")) return std::nullopt;

  Reply reply{header, std::move(identifier), line};
  const bool known = header != '\0' || find_by_read_code(protocol().properties, reply.identifier) != nullptr;
  return reply.is_error() || (known && header != '!') ? std::optional{reply} : std::nullopt;
}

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
  if (is_one_frame(scan_request, bytes)) {
    const auto request = parse_request(bytes);
    const auto name = name_of(request.identifier);
    return request.separator == '?' ? "get " + name : "set " + name + " " + printable(request.value);
  }
  if (!is_one_frame(scan_reply, bytes)) return "not a frame";
  const auto reply = *parse_reply(bytes);
  if (reply.is_error()) return explain_error(loose::first_word(reply.value));
  return name_of(reply.identifier) + " " + wire_text(reply.value);
}

Bytes encode_level(const Property& property, std::int64_t level) {
  if (!is_balance(property)) return fmt::format("{:03}", level);
  return level == centre ? "000" : fmt::format("{:+03}", level - centre);
}

std::optional<std::int64_t> decode_level(const Property& property, ByteView value) {
  const auto level = loose::value_in(property, value);
  if (!level) return std::nullopt;
  return std::get<std::int64_t>(*level) + (is_balance(property) ? centre : 0);
}

ByteView step_code(const Property& property, bool upwards) {
  if (is_balance(property)) return upwards ? "RT*" : "LT*";
  return upwards ? "UP*" : "DN*";
}

}  // namespace d2m::adnotam
