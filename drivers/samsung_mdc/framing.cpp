#include "drivers/samsung_mdc/framing.hpp"

#include <fmt/core.h>

#include <numeric>

#include "drivers/samsung_mdc/samsung_mdc.hpp"
#include "drivers/samsung_mdc/timing.hpp"

namespace d2m::samsung_mdc {
namespace {

constexpr std::uint8_t start = 0xAA;
constexpr std::uint8_t reply_mark = 0xFF;

/// Of everything after the start byte.
std::uint8_t sum_of(ByteView frame) {
  return static_cast<std::uint8_t>(std::accumulate(frame.begin() + 1, frame.end(), 0));
}

Scan scan(ByteView head, bool reply) {
  if (byte_at(head, 0) != start) return {Scan::junk};
  if (head.size() < 5) return {Scan::incomplete};
  if ((byte_at(head, 1) == reply_mark) != reply) return {Scan::junk};
  if (reply && (byte_at(head, 3) < 2 || (head[4] != 'A' && head[4] != 'N'))) return {Scan::junk};
  const std::size_t length = byte_at(head, 3) + 5U;
  if (head.size() < length) return {Scan::incomplete};
  return sum_of(head.substr(0, length - 1)) == byte_at(head, length - 1) ? Scan{Scan::frame, length} : Scan{Scan::junk};
}

}  // namespace

Scan scan_reply(ByteView head) { return head[0] == 'M' ? scan_pattern(head, secured_greeting) : scan(head, true); }

Scan scan_request(ByteView head) { return scan(head, false); }

Frame parse(ByteView frame) {
  const int id = byte_at(frame, 2);
  if (byte_at(frame, 1) != reply_mark)
    return {Frame::request, id, to_hex(frame.substr(1, 1)), frame.substr(4, frame.size() - 5)};
  return {frame[4] == 'A' ? Frame::ack : Frame::nak, id, to_hex(frame.substr(5, 1)), frame.substr(6, frame.size() - 7)};
}

Frame with_subcommand(Frame frame, const PropertyTable& table) {
  if (frame.kind == Frame::nak || frame.data.empty()) return frame;
  const auto code = frame.code + to_hex(frame.data.substr(0, 1));
  if (find_by_read_code(table, code) == nullptr && find_by_write_code(table, code) == nullptr) return frame;
  return {frame.kind, frame.id, code, frame.data.substr(1)};
}

Bytes encode(const Frame& frame) {
  const auto code = from_hex(frame.code);
  const auto command = byte_at(code, 0);
  // A NAK does not repeat the sub-command.
  const auto data = (frame.kind == Frame::nak ? Bytes{} : code.substr(1)).append(frame.data);
  const auto size = std::ssize(data);
  auto bytes = frame.kind == Frame::request
                   ? bytes_of({start, command, frame.id, size})
                   : bytes_of({start, reply_mark, frame.id, size + 2, frame.kind == Frame::ack ? 'A' : 'N', command});
  bytes += data;
  return bytes + bytes_of({sum_of(bytes)});
}

std::string describe(ByteView bytes) {
  if (bytes == secured_greeting) return "secured mode";
  if (!is_one_frame(scan_reply, bytes) && !is_one_frame(scan_request, bytes)) return "not a frame";
  const auto& table = protocol().properties;
  const auto frame = with_subcommand(parse(bytes), table);
  const auto* property = find_by_read_code(table, frame.code);
  if (property == nullptr) property = find_by_write_code(table, frame.code);
  const auto name = frame.code == status_code   ? "status"
                    : frame.code == health_code ? "health"
                    : is_clock_code(frame.code) ? "clock"
                    : timer_slot(frame.code)    ? fmt::format("timer {}", *timer_slot(frame.code) + 1)
                    : property != nullptr       ? property->name
                                                : "command " + frame.code;
  const auto from = fmt::format("id {}: ", frame.id);
  if (frame.kind == Frame::nak) return from + name + " refused";
  if (frame.kind == Frame::request && frame.data.empty()) return from + "get " + name;
  return from + (frame.kind == Frame::request ? "set " : "") + name + " " + marked_hex(frame.data);
}

}  // namespace d2m::samsung_mdc
