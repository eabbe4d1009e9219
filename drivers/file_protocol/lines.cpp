#include "drivers/file_protocol/syntax.hpp"
#include "model/text.hpp"

namespace d2m::file_protocol {
namespace {

constexpr std::size_t longest_line = 256;

bool is_line_ending(char c) { return c == '\r' || c == '\n'; }

/// A NUL is what a damaged byte becomes, so it is padding only where no digit can have been.
bool is_plain(ByteView line, std::size_t at) {
  if (line[at] != '\0') return (line[at] >= ' ' && line[at] <= '~') || line[at] == '\t';
  return at > 0 && !is_alphanumeric(line[at - 1]) && line.substr(at + 1, 1) == " ";
}

/// Damage makes neither valid UTF-8 nor a run of NULs up to the end.
bool is_sound(ByteView line, std::size_t from) {
  if (line.ends_with(ByteView{"\0\0", 2}) || line.ends_with(ByteView{" \0", 2}))
    line = line.substr(0, line.find_last_not_of('\0') + 1);
  for (auto at = from; at < line.size();) {
    const auto length = byte_at(line, at) >= 0x80 ? utf8_character_length(line.substr(at)) : is_plain(line, at) ? 1 : 0;
    if (length == 0) return false;
    at += length;
  }
  return true;
}

/// Whether a prefix can only be the start of a reply.
bool is_telling(ByteView prefix) {
  return std::ranges::none_of(prefix, [](char c) { return is_alphanumeric(c) || is_line_ending(c); });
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

Scan Lines::scan_reply(ByteView head) const {
  head = head.substr(0, longest_line);
  if (telnet && head.front() == '\xFF') {
    // WILL, WONT, DO or DONT, and an option, which may look like a letter.
    const bool negotiates = head.size() < 2 || (byte_at(head, 1) >= 0xFB && byte_at(head, 1) <= 0xFE);
    if (negotiates) return head.size() < 3 ? Scan{Scan::incomplete} : Scan{Scan::junk, 3, true};
  }
  for (const auto* words : {&skip, &unterminated}) {
    for (const auto& word : *words) {
      const auto found = starts_with_mark(head, word);
      if (found == Scan::incomplete) return {found};
      if (found == Scan::frame) return {words == &skip ? Scan::junk : Scan::frame, word.size(), true};
    }
  }
  const ByteView mark = reply_start.empty() && is_telling(reply_prefix) ? reply_prefix : reply_start;
  const auto start = starts_with_mark(head, mark);
  if (start == Scan::incomplete) return {start};
  const bool unframed = start == Scan::junk && !mark.empty();
  if (start == Scan::junk && !is_plain(head, 0)) return skipped(head.substr(0, 1));

  const auto from = start == Scan::frame ? mark.size() : 0;
  for (auto at = std::max<std::size_t>(from, 1); at < head.size(); ++at) {
    if (head.substr(at, 1) == escape) {
      ++at;
      continue;
    }
    const auto anew = starts_with_mark(head.substr(at), mark);
    const auto end = !reply_terminator.empty()  ? starts_with_mark(head.substr(at), reply_terminator)
                     : is_line_ending(head[at]) ? Scan::frame
                                                : Scan::junk;
    const auto restart = unframed || end == Scan::junk ? anew : Scan::junk;
    if (restart == Scan::frame) return skipped(head.substr(0, at));
    if (restart == Scan::incomplete || end == Scan::incomplete) break;
    if (end == Scan::junk && !is_line_ending(head[at])) continue;

    const auto length = at + (end == Scan::frame ? std::max<std::size_t>(reply_terminator.size(), 1) : 1);
    const auto line = head.substr(0, at);
    const bool sound =
        (!unframed || has_words_of_its_own(line)) && is_sound(line, from) && (width == 0 || length == width);
    // The rest of a damaged line could pass for a value, so all of it goes.
    return sound ? Scan{Scan::frame, length} : skipped(head.substr(0, length));
  }
  if (head.size() == longest_line) return {Scan::junk};
  return {.kind = Scan::incomplete, .open_ended = lacks_only_its_end(head) && is_sound(head, from)};
}

bool Lines::lacks_only_its_end(ByteView bytes) const {
  const auto is_end = [this](char c) { return is_line_ending(c) || lists(reply_terminator, c); };
  return !open_ended.empty() && bytes.size() > open_ended.size() && bytes.starts_with(open_ended) &&
         !is_end(bytes.back());
}

Scan Lines::scan_request(ByteView head) const {
  if (head.front() == '\n' && request_start.empty()) return {Scan::junk};
  if (!head.starts_with(ByteView{request_start}.substr(0, head.size()))) return {Scan::junk};
  const auto end = head.substr(0, longest_line).find(terminator, request_start.size());
  if (end == ByteView::npos) return {head.size() < longest_line ? Scan::incomplete : Scan::junk};
  if (request_width > 0 && end + terminator.size() != request_width) return {Scan::junk};
  return end == request_start.size() && unterminated.empty() ? Scan{Scan::junk}
                                                             : Scan{Scan::frame, end + terminator.size()};
}

ByteView Lines::reply_line(ByteView frame) const {
  if (lists(unterminated, frame) || lacks_only_its_end(frame)) return frame;
  const bool terminated = !reply_terminator.empty() && frame.ends_with(reply_terminator);
  frame.remove_suffix(std::min(frame.size(), terminated ? reply_terminator.size() : 1));
  return frame.substr(frame.starts_with(reply_prefix) ? reply_prefix.size() : 0);
}

ByteView Lines::request_line(ByteView frame) const {
  if (frame.size() < request_start.size() + terminator.size()) return {};
  return frame.substr(request_start.size(), frame.size() - request_start.size() - terminator.size());
}

std::string Lines::as_reply(ByteView words) const {
  words.remove_prefix(words.starts_with(reply_prefix) ? reply_prefix.size() : 0);
  return std::string{words.substr(0, words.size() - (words.ends_with(reply_terminator) ? reply_terminator.size() : 0))};
}

}  // namespace d2m::file_protocol
