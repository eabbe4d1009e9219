#include "drivers/framer.hpp"

#include <algorithm>
#include <utility>

#include "model/text.hpp"

namespace d2m {
namespace {

constexpr std::size_t longest_prompt = 32;
constexpr std::size_t most_overdue = 4;

bool ends_line(char c) { return c == '\r' || c == '\n'; }

/// Finds the request as it was sent, or if it is a line, its words with any line ending.
Scan scan_copy(ByteView head, ByteView request, const Scanner& scanner) {
  if (request.empty()) return {Scan::junk};
  if (head.starts_with(request)) return {Scan::frame, request.size()};
  const auto words = ends_line(request.back()) ? trim(request) : ByteView{};
  if (!words.empty() && head.starts_with(words)) {
    if (is_one_frame(scanner, words)) return {Scan::frame, words.size()};
    const auto end = head.find_first_not_of(' ', words.size());
    if (end == ByteView::npos || request.starts_with(head)) return {Scan::incomplete};
    return ends_line(head[end]) ? Scan{Scan::frame, end + 1} : Scan{Scan::junk};
  }
  return {request.starts_with(head) || words.starts_with(head) ? Scan::incomplete : Scan::junk};
}

}  // namespace

Scan scan_pattern(ByteView head, std::string_view pattern) {
  for (std::size_t i = 0; i < pattern.size(); ++i) {
    if (i == head.size()) return {Scan::incomplete};
    const bool fits = pattern[i] == '#'   ? is_digit(head[i])
                      : pattern[i] == '?' ? head[i] != '\r' && byte_at(head, i) < 0x80
                                          : head[i] == pattern[i];
    if (!fits) return {Scan::junk};
  }
  return {Scan::frame, pattern.size()};
}

Scan scan_patterns(ByteView head, std::initializer_list<std::string_view> patterns) {
  for (const auto pattern : patterns) {
    if (const auto scan = scan_pattern(head, pattern); scan.kind != Scan::junk) return scan;
  }
  return {Scan::junk};
}

void Framer::expect_echo(ByteView request, bool copy_may_be_answer) {
  if (heard_) {
    overdue_.clear();
  } else if (!request_.empty()) {
    if (overdue_.size() == most_overdue) overdue_.erase(overdue_.begin());
    overdue_.push_back(request_);
  }
  std::erase(overdue_, request);
  if (!request_.empty()) line_echoes_ = echoed_;
  request_ = request;
  copy_may_be_answer_ = copy_may_be_answer;
  echoed_ = heard_ = false;
}

std::optional<Bytes> Framer::next() {
  if (std::exchange(ends_here_, false)) return std::exchange(buffer_, {});
  while (!buffer_.empty()) {
    const bool may_wait = buffer_.size() < longest_frame;
    const auto echo = drop_echo();
    if (echo == Scan::frame) continue;
    if (echo == Scan::incomplete && may_wait) break;

    const auto scan = scan_(buffer_);
    const auto prompt = drop_prompt(scan);
    if (prompt == Scan::frame) continue;
    if ((prompt == Scan::incomplete || scan.kind == Scan::incomplete) && may_wait) break;
    if (scan.kind == Scan::frame) {
      Bytes frame = buffer_.substr(0, scan.length);
      buffer_.erase(0, scan.length);
      heard_ = true;
      behind_prompt_ = trim(frame) == ">";
      return frame;
    }
    skip(std::max<std::size_t>(scan.length, 1), scan.filler);
  }
  return std::nullopt;
}

Scan Framer::find_copy(ByteView head) const {
  auto found = scan_copy(head, request_, scan_);
  for (const auto& request : overdue_) {
    if (const auto copy = scan_copy(head, request, scan_); copy.kind > found.kind) found = copy;
  }
  return found;
}

Scan::Kind Framer::drop_echo() {
  // A line ending that opens the request is no part of any answer.
  const bool certain = behind_prompt_ || copy_is_echo() || ends_line(buffer_.front());
  auto copy = certain ? scan_copy(buffer_, request_, scan_) : Scan{};
  if (copy.kind == Scan::frame) echoed_ = heard_ = true;
  for (auto request = overdue_.begin(); copy.kind != Scan::frame && request != overdue_.end(); ++request) {
    if (const auto late = scan_copy(buffer_, *request, scan_); late.kind > copy.kind) copy = late;
    if (copy.kind != Scan::frame) continue;
    overdue_.erase(request);
    break;
  }
  if (copy.kind == Scan::frame) {
    buffer_.erase(0, copy.length);
    behind_prompt_ = false;
  }
  return copy.kind;
}

Scan::Kind Framer::drop_prompt(const Scan& scan) {
  // Some protocols answer with what looks like a prompt and the request.
  if (scan.kind != Scan::junk && !copy_is_echo()) return Scan::junk;
  const auto bytes = ByteView{buffer_}.substr(0, scan.kind == Scan::frame ? scan.length : ByteView::npos);
  const auto reach = std::min(longest_prompt, scan.kind == Scan::incomplete ? bytes.size() : scan.length);
  bool marked = false;
  for (std::size_t i = 0; i < reach && i + 1 < bytes.size() && bytes[i] >= ' ' && bytes[i] <= '~'; ++i) {
    marked = bytes[i] == '>' || (bytes[i] == ' ' && (marked || (i > 0 && lists(ByteView{"$#"}, bytes[i - 1]))));
    const auto rest = bytes.substr(i + 1);
    const auto copy = marked ? find_copy(rest).kind : Scan::junk;
    if (copy == Scan::incomplete && scan.kind != Scan::frame) return copy;
    // A frame may end at the CR of a copy whose LF is still to come.
    const bool lacks_only_ending = copy == Scan::incomplete && ends_line(rest.back()) && !trim(rest).empty();
    if (copy != Scan::frame && !lacks_only_ending) continue;
    buffer_.erase(0, i + 1);
    behind_prompt_ = true;
    return Scan::frame;
  }
  return Scan::junk;
}

bool Framer::skip_false_start() {
  // A part of a slow echo could pass for a frame.
  if (find_copy(buffer_).kind == Scan::incomplete) return false;
  ends_here_ = !buffer_.empty() && scan_(buffer_).open_ended;
  if (ends_here_) return true;
  for (std::size_t start = 1; start < buffer_.size(); ++start) {
    const auto rest = ByteView{buffer_}.substr(start);
    if (scan_(rest).kind == Scan::frame || find_copy(rest).kind == Scan::frame) {
      skip(start);
      return true;
    }
  }
  return false;
}

void Framer::clear() { skip(buffer_.size()); }

Bytes Framer::take_junk() { return std::exchange(junk_, {}); }

void Framer::skip(std::size_t count, bool filler) {
  const auto skipped = trim(ByteView{buffer_}.substr(0, count));
  if (!skipped.empty()) behind_prompt_ = lists(ByteView{">$#:"}, skipped.back());
  if (!filler) junk_.append(buffer_, 0, std::min(count, longest_frame - junk_.size()));
  buffer_.erase(0, count);
}

}  // namespace d2m
