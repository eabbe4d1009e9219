#include "drivers/iiyama_sicp/framing.hpp"

#include "drivers/iiyama_sicp/iiyama_sicp.hpp"

namespace d2m::iiyama_sicp {
namespace {

constexpr std::uint8_t request_start = 0xA6;
constexpr std::uint8_t reply_start = 0x21;
constexpr std::uint8_t data_control = 0x01;
/// Data control, the command code, 36 bytes of data and the checksum.
constexpr std::size_t longest_length = 39;

/// Start, id and zeros come first: three zeros in a request, two in a reply.
std::size_t length_offset(std::uint8_t start) { return start == request_start ? 5 : 4; }

Scan scan(ByteView head, std::uint8_t start) {
  if (byte_at(head, 0) != start) return {Scan::junk};
  const auto offset = length_offset(start);
  for (std::size_t i = 2; i < offset && i < head.size(); ++i) {
    if (byte_at(head, i) != 0) return {Scan::junk};
  }
  if (head.size() < offset + 2) return {Scan::incomplete};
  const std::size_t length = byte_at(head, offset);
  if (length < 3 || length > longest_length || byte_at(head, offset + 1) != data_control) return {Scan::junk};
  const auto total = offset + 1 + length;
  return head.size() < total ? Scan{Scan::incomplete} : Scan{Scan::frame, total};
}

template <std::uint8_t start>
Bytes encode(int id, ByteView message, const Dialect& /*dialect*/) {
  auto frame = bytes_of({start, id});
  frame.resize(length_offset(start));
  frame += bytes_of({std::ssize(message) + 2, data_control}).append(message);
  return frame + bytes_of({xor_of(frame)});
}

sicp::Frame parse(ByteView frame, const Dialect& /*dialect*/) {
  const auto command_offset = length_offset(byte_at(frame, 0)) + 2;
  return {byte_at(frame, 1), byte_at(frame, command_offset),
          frame.substr(command_offset + 1, frame.size() - command_offset - 2)};
}

}  // namespace

const sicp::Framing& framing() {
  using enum sicp::Status;
  static const sicp::Framing a6{encode<request_start>,
                                encode<reply_start>,
                                parse,
                                {{0x00, completed, "completed"},
                                 {0x01, over_limit, "over the upper limit"},
                                 {0x02, under_limit, "under the lower limit"},
                                 {0x03, cancelled, "incorrect or not permitted"},
                                 {0x03, not_possible, ""},
                                 {0x04, garbled, "not understood"}},
                                {"\0\0\0", 3},
                                true};
  return a6;
}

Scan scan_reply(ByteView head) {
  const auto found = scan(head, reply_start);
  return found.kind == Scan::frame && xor_of(head.substr(0, found.length)) != 0 ? Scan{Scan::junk} : found;
}

Scan scan_request(ByteView head) { return scan(head, request_start); }

std::string describe(ByteView bytes) {
  if (!is_one_frame(scan_request, bytes) && !is_one_frame(scan_reply, bytes)) return "not a frame";
  return framing().describe(parse(bytes, {}), protocol().properties);
}

}  // namespace d2m::iiyama_sicp
