#include "drivers/text_protocol/text_protocol.hpp"
#include "model/text.hpp"

namespace d2m::text_protocol {
namespace {

constexpr std::size_t longest_line = 256;

bool is_line_ending(char c) { return c == '\r' || c == '\n'; }

/// A NUL is what a damaged byte becomes, so it is padding only where no digit can have been.
bool is_plain(ByteView line, std::size_t at) {
  if (line[at] != '\0') return (line[at] >= ' ' && line[at] <= '~') || line[at] == '\t';
  return at > 0 && !is_alphanumeric(line[at - 1]) && line.substr(at + 1, 1) == " ";
}

Scan::Kind starts_with_mark(ByteView bytes, ByteView mark) {
  if (mark.empty()) return Scan::junk;
  return bytes.starts_with(mark) ? Scan::frame : mark.starts_with(bytes) ? Scan::incomplete : Scan::junk;
}

/// A prompt has none.
bool has_words_of_its_own(ByteView line) {
  return std::ranges::any_of(line, is_alphanumeric) && !lists(ByteView{">$"}, trim(line).back());
}

Scan skipped(ByteView bytes) {
  return {Scan::junk, bytes.size(), bytes.find_first_not_of("> \t\r\n") == ByteView::npos};
}

}  // namespace

Scan Syntax::scan_reply(ByteView head) const {
  head = head.substr(0, longest_line);
  const auto start = starts_with_mark(head, reply_start);
  if (start == Scan::incomplete) return {start};
  const bool unframed = start == Scan::junk && !reply_start.empty();
  if (start == Scan::junk && !is_plain(head, 0)) return skipped(head.substr(0, 1));

  const auto from = start == Scan::frame ? reply_start.size() : 0;
  for (auto at = std::max<std::size_t>(from, 1); at < head.size(); ++at) {
    const auto anew = starts_with_mark(head.substr(at), reply_start);
    const auto end = !reply_terminator.empty()  ? starts_with_mark(head.substr(at), reply_terminator)
                     : is_line_ending(head[at]) ? Scan::frame
                                                : Scan::junk;
    const auto restart = unframed || end == Scan::junk ? anew : Scan::junk;
    if (restart == Scan::frame) return skipped(head.substr(0, at));
    if (restart == Scan::incomplete || end == Scan::incomplete) break;
    if (end == Scan::junk && !is_line_ending(head[at])) continue;

    const auto length = at + (end == Scan::frame ? std::max<std::size_t>(reply_terminator.size(), 1) : 1);
    const auto line = head.substr(0, at);
    bool sound = !unframed || has_words_of_its_own(line);
    for (auto i = from; i < at; ++i) sound = sound && is_plain(line, i);
    // The rest of a damaged line could pass for a value, so all of it goes.
    return sound ? Scan{Scan::frame, length} : skipped(head.substr(0, length));
  }
  return {head.size() < longest_line ? Scan::incomplete : Scan::junk};
}

Scan Syntax::scan_request(ByteView head) const {
  if (!head.starts_with(ByteView{request_start}.substr(0, head.size()))) return {Scan::junk};
  const auto end = head.substr(0, longest_line).find(terminator, request_start.size());
  if (end == ByteView::npos) return {head.size() < longest_line ? Scan::incomplete : Scan::junk};
  return end == request_start.size() ? Scan{Scan::junk} : Scan{Scan::frame, end + terminator.size()};
}

ByteView Syntax::reply_line(ByteView frame) const {
  const bool terminated = !reply_terminator.empty() && frame.ends_with(reply_terminator);
  return frame.substr(0, frame.size() - (terminated ? reply_terminator.size() : 1));
}

ByteView Syntax::request_line(ByteView frame) const {
  return frame.substr(request_start.size(), frame.size() - request_start.size() - terminator.size());
}

std::string Syntax::as_reply(ByteView words) const {
  return std::string{words.substr(0, words.size() - (words.ends_with(reply_terminator) ? reply_terminator.size() : 0))};
}

void equip(Protocol& protocol, const Syntax& syntax) {
  protocol.scan_reply = std::bind_front(&Syntax::scan_reply, syntax);
  protocol.scan_request = std::bind_front(&Syntax::scan_request, syntax);
  protocol.describe = [](ByteView frame) { return printable(trim(frame)); };
  protocol.make_driver = std::bind_front(make_driver, syntax);
  protocol.make_simulator = std::bind_front(make_simulator, syntax);
}

}  // namespace d2m::text_protocol
