#include "drivers/lg/framing.hpp"

#include <fmt/core.h>

#include "drivers/lg/lg.hpp"
#include "model/text.hpp"

namespace d2m::lg {
namespace {

constexpr ByteView hex_digits = "0123456789abcdefABCDEF";
constexpr std::size_t longest_id = 4;
constexpr std::size_t longest_data = 32;

bool is_letter(char c) { return c >= 'a' && c <= 'z'; }

/// The command's letters, a space, the id and a space. The length is where the rest begins.
Scan scan_start(ByteView head, std::size_t letters) {
  for (std::size_t i = 0; i < head.size(); ++i) {
    if (i > letters + 1 && head[i] == ' ') return {Scan::frame, i + 1};
    const bool fits = i < letters    ? is_letter(head[i])
                      : i == letters ? head[i] == ' '
                                     : i <= letters + longest_id && lists(hex_digits, head[i]);
    if (!fits) return {Scan::junk};
  }
  return {Scan::incomplete};
}

Scan scan_data(ByteView head, std::size_t from, char end) {
  for (auto i = from; i < head.size(); ++i) {
    if (head[i] == end) return {Scan::frame, i + 1};
    // A space in a reply means that the next has begun, and this one lost its end.
    if (i > from + longest_data || head[i] < ' ' || head[i] > '~' || (head[i] == ' ' && end == 'x'))
      return {Scan::junk};
  }
  return {Scan::incomplete};
}

int id_in(ByteView digits) { return static_cast<int>(parse_integer(digits, 16).value_or(0)); }

}  // namespace

Scan scan_reply(ByteView head) {
  const auto start = scan_start(head, 1);
  if (start.kind != Scan::frame) return start;
  const auto verdict = scan_patterns(head.substr(start.length), {"OK", "NG"});
  return verdict.kind == Scan::frame ? scan_data(head, start.length + 2, 'x') : verdict;
}

Scan scan_request(ByteView head) {
  const auto start = scan_start(head, 2);
  return start.kind == Scan::frame ? scan_data(head, start.length, '\r') : start;
}

Reply parse_reply(ByteView frame) {
  const auto verdict = scan_start(frame, 1).length;
  return {frame[0], id_in(frame.substr(2, verdict - 3)), frame[verdict] == 'O',
          frame.substr(verdict + 2, frame.size() - verdict - 3)};
}

Request parse_request(ByteView frame) {
  const auto words = split(frame.substr(0, frame.size() - 1), ' ');
  return {std::string{words[0]} + (words.size() > 3 ? " " + lower(words[2]) : ""), id_in(words[1]), words.back()};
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
  const auto request = parse_request(bytes);
  const auto* property = find_by_read_code(protocol().properties, request.code);
  const auto& name = property != nullptr ? property->name : request.code;
  if (request.data == "ff") return fmt::format("id {}: get {}", request.id, name);
  return fmt::format("id {}: set {} 0x{}", request.id, name, request.data);
}

}  // namespace d2m::lg
