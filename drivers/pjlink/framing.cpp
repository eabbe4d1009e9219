#include "drivers/pjlink/framing.hpp"

#include <fmt/core.h>

#include "drivers/pjlink/pjlink.hpp"
#include "model/text.hpp"

namespace d2m::pjlink {
namespace {

constexpr std::size_t head_length = 7;
constexpr std::size_t longest_line = 136;
constexpr std::size_t longest_digest = 96;

constexpr std::size_t code_end = 6;

/// "%1POWR=" or "PJLINK ", then text up to the end of the line. Some devices put spaces before the "=".
Scan scan_line(ByteView head, char separator) {
  const auto start = upper(head.substr(0, head_length));
  const auto verdict = scan_patterns(start, {"PJLINK ", "%#????"});
  if (verdict.kind != Scan::frame) return verdict;
  if (start[0] == '%') {
    if (!std::ranges::all_of(start.substr(2, 4), is_alphanumeric)) return {Scan::junk};
    const auto mark = separator == ' ' ? code_end : head.substr(0, longest_line).find_first_not_of(' ', code_end);
    if (mark >= head.size()) return {head.size() < longest_line ? Scan::incomplete : Scan::junk};
    if (head[mark] != separator) return {Scan::junk};
  }
  for (auto i = head_length; i < head.size(); ++i) {
    if (head[i] == '\r' || head[i] == '\n') return {Scan::frame, i + 1};
    // FF is what a damaged byte becomes, and in no name.
    if (i >= longest_line || byte_at(head, i) == 0xFF) return {Scan::junk};
  }
  return {Scan::incomplete};
}

}  // namespace

Scan scan_reply(ByteView head) {
  return lists(ByteView{"\r\n\0", 3}, head[0]) ? Scan{Scan::junk, 1, true} : scan_line(head, '=');
}

Scan scan_request(ByteView head) {
  const auto digest = head.substr(0, longest_digest + 1).find_first_not_of("0123456789abcdef");
  if (digest == ByteView::npos) return {head.size() > longest_digest ? Scan::junk : Scan::incomplete};
  const auto line = scan_line(head.substr(digest), ' ');
  return line.kind == Scan::frame ? Scan{Scan::frame, digest + line.length} : line;
}

Frame parse(ByteView frame) {
  const auto digest = frame.substr(0, frame.find_first_of("%Pp"));
  const auto line = frame.substr(digest.size());
  auto value = trim(line.substr(code_end));
  if (value.starts_with('=')) value = trim(value.substr(1));
  return {digest, line[0] == '%' ? upper(line.substr(1, 5)) : std::string{login_code}, value};
}

std::string describe(ByteView bytes) {
  if (bytes.empty()) return "the greeting";
  if (!is_one_frame(scan_reply, bytes) && !is_one_frame(scan_request, bytes)) return "not a frame";
  const auto frame = parse(bytes);
  const auto* property = find_by_read_code(protocol().properties, frame.code);
  const auto name = frame.code == login_code ? "login" : property != nullptr ? property->name : frame.code;
  return frame.value == "?" ? "get " + name : name + " " + printable(frame.value);
}

std::string input_token(std::string_view code) {
  constexpr std::array kinds{"rgb", "video", "digital", "storage", "network", "internal"};
  if (code.size() != 2 || code[0] < '1' || code[0] > '6' || !is_alphanumeric(code[1])) return {};
  return kinds.at(static_cast<std::size_t>(code[0] - '1')) + std::string{is_digit(code[1]) ? "" : "_"} +
         lower(code.substr(1));
}

std::string md5_proof(ByteView challenge, ByteView password) {
  return hex_digest("MD5", Bytes{challenge}.append(password));
}

std::string sha256_proof(ByteView device_number, ByteView own_number, ByteView password) {
  auto mixed = from_hex(device_number);
  const auto own = from_hex(own_number);
  for (std::size_t i = 0; i < mixed.size(); ++i) mixed[i] = static_cast<char>(mixed[i] ^ own.at(i));
  return Bytes{own_number} + hex_digest("SHA256", lower(to_hex(mixed, "")).append(password));
}

}  // namespace d2m::pjlink
