#include "drivers/k_ascii/framing.hpp"

#include <fmt/core.h>

#include "drivers/k_ascii/k_ascii.hpp"
#include "drivers/loose_reply.hpp"
#include "model/text.hpp"

namespace d2m::k_ascii {
namespace {

std::string subject(const Frame& frame) {
  for (const auto& property : protocol().properties) {
    const auto& code = frame.type == 's' ? property.write_code : property.read_code;
    if (code == Bytes{frame.command}) return property.name + " " + wire_text(frame.value);
  }
  return wire_text(frame.command + Bytes{frame.value});
}

int id_of(ByteView digits) { return (digits[0] - '0') * 10 + (digits[1] - '0'); }

/// A frame that was cut short runs into the next.
bool holds_start_of_frame(ByteView text) {
  const auto letters = lower(text);
  for (std::size_t at = 0; at < letters.size(); ++at) {
    if (scan_patterns(ByteView{letters}.substr(at), {"k##r", "k##o", "k##y", "k##n"}).kind == Scan::frame) return true;
  }
  return false;
}

}  // namespace

Scan scan_reply(ByteView head) {
  const auto understood = [](ByteView line) { return parse_reply(line).has_value(); };
  const auto scan = lists(ByteView{"kKyYnN"}, head[0]) ? loose::scan_line(head, understood) : Scan{};
  if (scan.kind != Scan::junk || !is_alphanumeric(head[0])) return scan;
  // The end of a banner's "ready" or "login" must not pass for a bare acknowledgement.
  const auto end = head.find_first_not_of("yYnN", 1);
  return end == ByteView::npos ? Scan{Scan::incomplete} : Scan{Scan::junk, end};
}

Scan scan_request(ByteView head) { return scan_patterns(head, {"k##s????\r", "k##g????\r"}); }

Frame parse_request(ByteView frame) { return {id_of(frame.substr(1)), frame[3], frame[4], frame.substr(5, 3)}; }

std::optional<Frame> parse_reply(ByteView line) {
  line.remove_suffix(1);
  if (const auto bare = lower(trim(line)); bare == "y" || bare == "n") return Frame{std::nullopt, bare[0]};
  if (!loose::skip(line, "k") || holds_start_of_frame(line)) return std::nullopt;
  const auto id = loose::take(line, 2);
  const auto type = loose::take(line, 1);
  if (type.empty() || !std::ranges::all_of(id, is_digit)) return std::nullopt;

  Frame frame{id_of(id), lower(type)[0]};
  if (frame.type == 'y' || frame.type == 'n') {
    return line.empty() || lists(ByteView{" \t,;:"}, line[0]) ? std::optional{frame} : std::nullopt;
  }
  const auto command = loose::take(line, 1);
  if (line.empty() || (frame.type != 'r' && frame.type != 'o')) return std::nullopt;
  // Commands differ by letter case, which therefore counts unless the whole reply is in capitals.
  frame.command = type[0] == frame.type ? command[0] : lower(command)[0];
  frame.value = line;
  return frame;
}

Bytes encode(int id, char type, ByteView body) { return fmt::format("k{:02}{}{}\r", id, type, body); }

std::string describe(ByteView bytes) {
  const auto reply = bytes.empty() ? Scan{} : scan_reply(bytes);
  if (reply.kind != Scan::frame && scan_request(bytes).kind != Scan::frame) return "not a frame";
  const auto frame = reply.kind == Scan::frame ? *parse_reply(bytes.substr(0, reply.length)) : parse_request(bytes);
  const auto from = frame.id ? fmt::format("id {}: ", *frame.id) : "";
  switch (frame.type) {
    case 's': return from + "set " + subject(frame);
    case 'g': return from + "get " + subject(frame);
    case 'y': return from + "accepted";
    case 'n': return from + "refused";
    case 'o': return from + "operating_hours part " + wire_text(frame.command + Bytes{frame.value});
    default: return from + subject(frame);
  }
}

}  // namespace d2m::k_ascii
