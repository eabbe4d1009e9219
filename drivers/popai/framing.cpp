#include "drivers/popai/framing.hpp"

#include <fmt/core.h>

#include "drivers/popai/popai.hpp"

namespace d2m::popai {
namespace {

constexpr std::uint8_t stx = 0x02;
constexpr std::uint8_t etx = 0x03;
/// The protocol sets no limit. Without a checksum, a low one is the best guard against false starts.
constexpr std::size_t longest_data = 32;
/// An id and a diagnostic in text.
constexpr std::size_t longest_answer = 130;

bool is_nak(ByteView frame) { return Kind{byte_at(frame, 3)} == Kind::nak; }

/// The document's "wrong mode" example, where the property id stands in the place of the length.
bool lacks_length(ByteView frame) {
  return is_nak(frame) && Nak{byte_at(frame, 4)} == Nak::wrong_mode && byte_at(frame, 5) == 0 &&
         byte_at(frame, 6) != etx;
}

std::size_t data_offset(ByteView frame) { return lacks_length(frame) ? 5 : is_nak(frame) ? 6 : 7; }

std::size_t longest_data_in(ByteView frame) {
  // A false start before a query's answer can look like the acknowledgement of a setting, but for its length.
  if (Kind{byte_at(frame, 3)} == Kind::ack && byte_at(frame, 4) == 0) return 1;
  return frame.substr(4, 2) == query ? longest_answer : longest_data;
}

std::string name_of(ByteView id) {
  const auto* property = find_by_write_code(protocol().properties, to_hex(id, ""));
  return property != nullptr ? property->name : "property " + to_hex(id, "");
}

}  // namespace

Scan scan(ByteView head) {
  if (byte_at(head, 0) != stx) return {Scan::junk};
  if (head.size() > 3 && (byte_at(head, 3) < 1 || byte_at(head, 3) > 4)) return {Scan::junk};
  if (head.size() < 7) return {Scan::incomplete};

  const auto offset = data_offset(head);
  const std::size_t data_length = lacks_length(head) ? 3 : byte_at(head, offset - 1);
  if (data_length > longest_data_in(head)) return {Scan::junk};
  const auto length = offset + data_length + 1;
  if (head.size() < length) return {Scan::incomplete};
  return byte_at(head, length - 1) == etx ? Scan{Scan::frame, length} : Scan{Scan::junk};
}

Frame parse(ByteView frame) {
  const auto offset = data_offset(frame);
  return {static_cast<int>(big_endian(frame.substr(1, 2))), Kind{byte_at(frame, 3)},
          frame.substr(4, is_nak(frame) ? 1 : 2), frame.substr(offset, frame.size() - offset - 1)};
}

Bytes encode(const Frame& frame) {
  return bytes_of({stx, frame.address / 256, frame.address, static_cast<int>(frame.kind)})
      .append(frame.id)
      .append(bytes_of({std::ssize(frame.data)}))
      .append(frame.data)
      .append(bytes_of({etx}));
}

ByteView without_leading_zeros(ByteView value) {
  while (value.size() > 1 && value[0] == '\0') value.remove_prefix(1);
  return value;
}

std::string explain_nak(const Frame& frame) {
  const auto nak = "NAK " + to_hex(frame.id);
  switch (Nak{byte_at(frame.id, 0)}) {
    case Nak::invalid_data: return nak + " (invalid data received)";
    case Nak::unknown_property: return nak + " (unknown property)";
    case Nak::out_of_range: return nak + " (value out of range)";
    case Nak::wrong_mode: return nak + " (not possible in this mode)";
    case Nak::hardware: return nak + " (hardware problem)";
  }
  return nak + " (undocumented)";
}

std::string describe(ByteView bytes) {
  if (!is_one_frame(scan, bytes)) return "not a frame";
  const auto frame = parse(bytes);
  const auto from = fmt::format("address {}: ", frame.address);
  if (frame.kind == Kind::nak) return from + explain_nak(frame);
  if (frame.id == ping) return from + (frame.kind == Kind::ack ? "ping answered" : "ping");
  if (frame.id == bulk_query) return from + "get group " + to_hex(frame.data);
  if (frame.id == query && frame.data.size() <= 2) return from + "get " + name_of(frame.data);
  if (frame.id == query) return from + name_of(frame.data.substr(0, 2)) + " " + marked_hex(frame.data.substr(2));
  const auto* verb = frame.kind == Kind::command ? "set " : frame.kind == Kind::ack ? "accepted " : "changed ";
  return from + verb + name_of(frame.id) + " " + marked_hex(frame.data);
}

}  // namespace d2m::popai
