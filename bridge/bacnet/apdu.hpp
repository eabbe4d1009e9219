#pragma once

#include <optional>

#include "bridge/bacnet/codes.hpp"
#include "drivers/bytes.hpp"
#include "model/time.hpp"

// The headers of APDUs.
namespace d2m::bacnet {

inline constexpr Duration apdu_timeout = 3s;
inline constexpr Duration segment_timeout = 2s;
inline constexpr unsigned apdu_retries = 3;

inline constexpr std::size_t ack_header_size = 3;
inline constexpr std::size_t segment_header_size = 5;

enum class ApduType : std::uint8_t {
  confirmed,
  unconfirmed,
  simple_ack,
  complex_ack,
  segment_ack,
  error,
  reject,
  abort
};

/// Each type fills in what it has.
struct Apdu {
  ApduType type;
  std::uint8_t invoke_id = 0;
  std::uint8_t service = 0;
  ByteView data;

  bool segmented = false;
  bool takes_segments = false;
  std::size_t most_segments = 0;  ///< zero: it states no limit
  std::size_t largest_reply = 0;  ///< with its header

  bool from_server = false;
  std::uint8_t sequence = 0;
  std::uint8_t window = 0;
};

/// Nothing if the header is incomplete or of no known type.
std::optional<Apdu> decode_apdu(ByteView bytes);

Bytes unconfirmed_request(Unconfirmed service, ByteView data);
Bytes confirmed_request(std::uint8_t invoke_id, Confirmed service, ByteView data);
Bytes simple_ack(const Apdu& request);
Bytes complex_ack(const Apdu& request, ByteView data);
Bytes segment(std::uint8_t invoke_id, std::uint8_t service, std::size_t sequence, std::size_t window, bool more,
              ByteView data);
Bytes error_reply(const Apdu& request, ByteView data);
Bytes reject_reply(const Apdu& request, Malformed why);
Bytes abort_reply(const Apdu& request, Aborted why);

}  // namespace d2m::bacnet
