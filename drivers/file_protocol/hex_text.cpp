#include "drivers/file_protocol/hex_text.hpp"

#include "model/text.hpp"

namespace d2m::file_protocol {

Scan scan_hex_line(const std::vector<Layout>& layouts, ByteView head) {
  // With room for the ending of a request.
  constexpr auto longest_hex_line = Framer::longest_frame - 32;
  const auto end = head.substr(0, longest_hex_line).find_first_of("\r\n");
  if (end == ByteView::npos) return {head.size() < longest_hex_line ? Scan::incomplete : Scan::junk};
  if (end == 0) return {Scan::junk, 1, true};
  const auto bytes = bytes_in_hex_line(head.substr(0, end));
  const bool sound = bytes && is_one_frame([&](ByteView frame) { return scan_layouts(layouts, frame); }, *bytes);
  // Only one byte is given up, since noise may stand right before a frame.
  return sound ? Scan{Scan::frame, end + 1} : Scan{Scan::junk};
}

std::optional<Bytes> bytes_in_hex_line(ByteView line) {
  std::string digits{trim(line.substr(line.rfind(':') + 1))};
  std::erase(digits, ' ');
  if (digits.size() % 2 != 0 || digits.find_first_not_of("0123456789ABCDEFabcdef") != std::string::npos)
    return std::nullopt;
  return from_hex(digits);
}

}  // namespace d2m::file_protocol
