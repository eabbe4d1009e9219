#include "drivers/lg/framing.hpp"

#include <fmt/core.h>

#include "drivers/lg/lg.hpp"
#include "model/text.hpp"

namespace d2m::lg {
namespace {

constexpr ByteView hex_digits = "0123456789abcdefABCDEF";
constexpr std::size_t longest_id = 4;
constexpr std::size_t most_spaces = 4;
constexpr std::size_t longest_data = 64;

bool is_small_letter(char c) { return c >= 'a' && c <= 'z'; }
bool is_capital(char c) { return c >= 'A' && c <= 'Z'; }
bool is_printable(char c) { return c >= ' ' && c <= '~'; }

/// So many characters of a set.
struct Run {
  ByteView characters;
  std::size_t fewest;
  std::size_t most;
};

/// The length is where the last run ends.
Scan scan_runs(ByteView head, std::size_t at, std::initializer_list<Run> runs) {
  for (const auto& run : runs) {
    const auto from = at;
    while (at < head.size() && at - from < run.most && lists(run.characters, head[at])) ++at;
    if (at == head.size() && at - from < run.most) return {Scan::incomplete};
    if (at - from < run.fewest) return {Scan::junk};
  }
  return {Scan::frame, at};
}

/// A reply up to and with its OK or NG.
Scan scan_verdict(ByteView head) {
  if (!is_small_letter(head[0]) && !is_capital(head[0])) return {Scan::junk};
  const auto id = scan_runs(head, 1, {{" ", 1, most_spaces}, {hex_digits, 1, longest_id}, {" ", 0, most_spaces}});
  if (id.kind != Scan::frame) return id;
  const auto verdict = scan_patterns(lower(head.substr(id.length, 2)), {"ok", "ng"});
  return verdict.kind == Scan::frame ? Scan{Scan::frame, id.length + 2} : verdict;
}

bool holds_another_reply(ByteView data) {
  for (std::size_t at = 0; at < data.size(); ++at) {
    if (scan_verdict(data.substr(at)).kind == Scan::frame) return true;
  }
  return false;
}

Scan scan_data(ByteView head, std::size_t from, ByteView ends) {
  for (auto i = from; i < head.size(); ++i) {
    if (lists(ends, head[i])) return {Scan::frame, i + 1};
    if (i > from + longest_data || !is_printable(head[i])) return {Scan::junk};
  }
  return {Scan::incomplete};
}

int id_in(ByteView digits) { return static_cast<int>(parse_integer(trim(digits), 16).value_or(0)); }

}  // namespace

Scan scan_reply(ByteView head) {
  const auto verdict = scan_verdict(head);
  if (verdict.kind != Scan::frame) return verdict;
  // X ends only a reply in capitals, and never a serial number, which may hold one.
  const auto whole = scan_data(head, verdict.length, is_capital(head[0]) && head[0] != 'Y' ? "xX\r\n" : "x\r\n");
  const bool lost_its_end =
      whole.kind == Scan::frame && holds_another_reply(head.substr(verdict.length, whole.length - verdict.length));
  return lost_its_end ? Scan{Scan::junk} : whole;
}

Scan scan_request(ByteView head) {
  if (!std::ranges::all_of(head.substr(0, 2), is_small_letter)) return {Scan::junk};
  if (head.size() <= 2) return {Scan::incomplete};
  const auto start = scan_runs(head, 2, {{" ", 1, 1}, {hex_digits, 1, longest_id}, {" ", 1, 1}});
  return start.kind == Scan::frame ? scan_data(head, start.length, "\r") : start;
}

Reply parse_reply(ByteView frame) {
  const auto data = scan_verdict(frame).length;
  return {lower(frame.substr(0, 1))[0], id_in(frame.substr(1, data - 3)), lists(ByteView{"Oo"}, frame[data - 2]),
          trim(frame.substr(data, frame.size() - data - 1))};
}

Request parse_request(ByteView frame) {
  const auto data = frame.find(' ', 3) + 1;
  return {std::string{frame.substr(0, 2)}, id_in(frame.substr(3, data - 3)),
          frame.substr(data, frame.size() - data - 1)};
}

Bytes encode(const Request& request, int id_digits) {
  return fmt::format("{} {:0{}x}{} {}\r", request.code.substr(0, 2), request.id, id_digits, request.code.substr(2),
                     request.data);
}

Bytes encode(const Reply& reply, int id_digits) {
  return fmt::format("{} {:0{}x} {}{}x", reply.letter, reply.id, id_digits, reply.accepted ? "OK" : "NG", reply.data);
}

std::string describe(ByteView bytes) {
  if (is_one_frame(scan_reply, bytes)) {
    const auto reply = parse_reply(bytes);
    return fmt::format("id {}: {} {}", reply.id, reply.accepted ? "accepted" : "refused", reply.data);
  }
  if (!is_one_frame(scan_request, bytes)) return "not a frame";
  auto [code, id, data] = parse_request(bytes);
  const auto& table = protocol().properties;
  if (const auto longer = code + " " + lower(data.substr(0, 2));
      data.size() == 5 && find_by_read_code(table, longer) != nullptr) {
    code = longer;
    data.remove_prefix(3);
  }
  const auto* property = find_by_read_code(table, code);
  const auto& name = property != nullptr ? property->name : code;
  const bool timer_slot = is_one_of(code, {"fd", "fe"}) && data.ends_with("ff ff") && !data.starts_with('e');
  if (timer_slot) return fmt::format("id {}: get {} timer 0x{}", id, code == "fd" ? "on" : "off", data.substr(0, 2));
  if (data == "ff") return fmt::format("id {}: get {}", id, name);
  return fmt::format("id {}: set {} 0x{}", id, name, data);
}

std::vector<ByteView> hex_words(ByteView data) {
  std::vector<ByteView> words;
  for (const auto word : split(data, ' ')) {
    if (word.find_first_not_of(hex_digits) != ByteView::npos) break;
    if (!word.empty()) words.push_back(word);
  }
  return words;
}

Fields fields_in(ByteView data) {
  Fields fields;
  for (const auto word : hex_words(data)) {
    if (word.size() > 1 && word.size() % 2 != 0) return {};
    for (std::size_t at = 0; at < word.size(); at += 2)
      fields.push_back(static_cast<int>(*parse_integer(word.substr(at, 2), 16)));
  }
  return fields;
}

Bytes spelled(const Fields& fields, std::string_view separator) {
  Bytes bytes;
  for (const int field : fields) bytes += bytes_of({field});
  return lower(to_hex(bytes, separator));
}

}  // namespace d2m::lg
