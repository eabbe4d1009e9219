#include "bridge/bacnet/apdu.hpp"

#include <array>

namespace d2m::bacnet {
namespace {

constexpr unsigned segmented_bit = 0x08;
constexpr unsigned more_bit = 0x04;
constexpr unsigned takes_segments_bit = 0x02;
constexpr unsigned server_bit = 0x01;
constexpr std::array<std::size_t, 6> apdu_sizes{50, 128, 206, 480, 1024, largest_apdu};

unsigned first_byte(ApduType type, unsigned flags = 0) { return static_cast<unsigned>(type) << 4U | flags; }

std::optional<Apdu> decode_confirmed(ByteView bytes) {
  const unsigned flags = byte_at(bytes, 0);
  Apdu apdu{.type = ApduType::confirmed,
            .segmented = (flags & segmented_bit) != 0,
            .takes_segments = (flags & takes_segments_bit) != 0};
  const std::size_t header_size = apdu.segmented ? 6 : 4;
  if (bytes.size() < header_size) return std::nullopt;
  const unsigned segments = byte_at(bytes, 1) >> 4U & 7U;
  const unsigned size = byte_at(bytes, 1) & 15U;
  apdu.most_segments = segments == 0 || segments == 7 ? 0 : 1U << segments;
  // The other codes are reserved, and every device takes the least.
  apdu.largest_reply = apdu_sizes.at(size < apdu_sizes.size() ? size : 0);
  apdu.invoke_id = byte_at(bytes, 2);
  apdu.service = byte_at(bytes, header_size - 1);
  apdu.data = bytes.substr(header_size);
  return apdu;
}

}  // namespace

std::optional<Apdu> decode_apdu(ByteView bytes) {
  if (bytes.size() < 2 || byte_at(bytes, 0) >> 4U > static_cast<int>(ApduType::abort)) return std::nullopt;
  const unsigned flags = byte_at(bytes, 0);
  Apdu apdu{static_cast<ApduType>(flags >> 4U)};
  if (apdu.type == ApduType::confirmed) return decode_confirmed(bytes);
  if (apdu.type == ApduType::unconfirmed)
    return Apdu{.type = apdu.type, .service = byte_at(bytes, 1), .data = bytes.substr(2)};
  if (bytes.size() < (apdu.type == ApduType::segment_ack ? 4U : 3U)) return std::nullopt;
  apdu.invoke_id = byte_at(bytes, 1);
  apdu.from_server = (apdu.type != ApduType::segment_ack && apdu.type != ApduType::abort) || (flags & server_bit) != 0;
  if (apdu.type != ApduType::segment_ack) return apdu;
  apdu.sequence = byte_at(bytes, 2);
  apdu.window = byte_at(bytes, 3);
  return apdu;
}

Bytes unconfirmed_request(Unconfirmed service, ByteView data) {
  return bytes_of({first_byte(ApduType::unconfirmed), static_cast<int>(service)}).append(data);
}

Bytes confirmed_request(std::uint8_t invoke_id, Confirmed service, ByteView data) {
  return bytes_of({first_byte(ApduType::confirmed), std::ssize(apdu_sizes) - 1, invoke_id, static_cast<int>(service)})
      .append(data);
}

Bytes simple_ack(const Apdu& request) {
  return bytes_of({first_byte(ApduType::simple_ack), request.invoke_id, request.service});
}

Bytes complex_ack(const Apdu& request, ByteView data) {
  return bytes_of({first_byte(ApduType::complex_ack), request.invoke_id, request.service}).append(data);
}

Bytes segment(std::uint8_t invoke_id, std::uint8_t service, std::size_t sequence, std::size_t window, bool more,
              ByteView data) {
  return bytes_of({first_byte(ApduType::complex_ack, segmented_bit | (more ? more_bit : 0)), invoke_id,
                   static_cast<int>(sequence), static_cast<int>(window), service})
      .append(data);
}

Bytes error_reply(const Apdu& request, ByteView data) {
  return bytes_of({first_byte(ApduType::error), request.invoke_id, request.service}).append(data);
}

Bytes reject_reply(const Apdu& request, Malformed why) {
  return bytes_of({first_byte(ApduType::reject), request.invoke_id, why.reason});
}

Bytes abort_reply(const Apdu& request, Aborted why) {
  return bytes_of({first_byte(ApduType::abort, server_bit), request.invoke_id, why.reason});
}

}  // namespace d2m::bacnet
