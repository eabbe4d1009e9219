#include "drivers/panoramic/framing.hpp"

#include <fmt/core.h>

#include "drivers/loose_reply.hpp"
#include "drivers/panoramic/panoramic.hpp"
#include "model/text.hpp"

namespace d2m::panoramic {
namespace {

constexpr char stx = '\x0f';

std::string name_of(ByteView command) {
  const auto* property = find_by_read_code(protocol().properties, command);
  if (property == nullptr) property = find_by_write_code(protocol().properties, command);
  return property != nullptr ? property->name : printable(command);
}

}  // namespace

Scan scan_reply(ByteView head) {
  if (head[0] != stx && !is_digit(head[0])) return {Scan::junk};
  const auto scan = loose::scan_line(head, [](ByteView line) { return parse_reply(line).has_value(); });
  if (scan.kind != Scan::junk) return scan;
  // The end of a longer number must not pass for an id.
  const auto end = head.find_first_not_of("0123456789", 1);
  return end == ByteView::npos ? Scan{Scan::incomplete} : Scan{Scan::junk, end};
}

Scan scan_request(ByteView head) { return scan_patterns(head, {"\x0f??????R????\r", "\x0f??????W????\r"}); }

Request parse_request(ByteView frame) { return {frame.substr(1, 3), frame.substr(4, 3), frame[7], frame.substr(8, 3)}; }

std::optional<Reply> parse_reply(ByteView line) {
  line.remove_suffix(1);
  if (line.starts_with(stx)) line.remove_prefix(1);
  if (line.find(stx) != ByteView::npos) return std::nullopt;

  Reply reply{upper(loose::take(line, 3)), upper(loose::take(line, 3))};
  if (reply.id != any_id && !std::ranges::all_of(reply.id, is_digit)) return std::nullopt;
  const bool marked = loose::skip(line, "#");
  if (loose::skip(line, "ERROR")) return reply;
  if (!marked) return std::nullopt;
  reply.data = line.substr(0, line.find('#'));
  return reply;
}

Bytes encode(ByteView id, ByteView command, ByteView rest) { return fmt::format("\x0f{}{}{}\r", id, command, rest); }

Bytes three_digits(std::int64_t value) { return fmt::format("{:03}", value); }

std::string describe(ByteView bytes) {
  if (is_one_frame(scan_request, bytes)) {
    const auto [id, command, mark, data] = parse_request(bytes);
    const auto wish = mark == 'R' ? "get " + name_of(command) : "set " + name_of(command) + " " + printable(data);
    return "id " + printable(id) + ": " + wish;
  }
  if (!is_one_frame(scan_reply, bytes)) return "not a frame";
  const auto [id, command, data] = *parse_reply(bytes);
  return "id " + id + ": " + name_of(command) + " " + (data ? wire_text(*data) : "refused");
}

}  // namespace d2m::panoramic
