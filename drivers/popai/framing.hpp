#pragma once

#include "drivers/framer.hpp"

namespace d2m::popai {

inline constexpr int everyone = 0;

enum class Kind { command = 1, ack = 2, nak = 3, notification = 4 };
enum class Nak { invalid_data = 0, unknown_property = 1, out_of_range = 2, wrong_mode = 3, hardware = 4 };

inline constexpr ByteView query{"\xFE\x00", 2};
inline constexpr ByteView bulk_query{"\xFE\x01", 2};
inline constexpr ByteView ping{"\xFF\x01", 2};

enum class Group { all = 0x00, video = 0x01, audio = 0x02, other = 0x03, diagnostic = 0x0F };

/// STX, two bytes of address, the kind, an id, a length, that much data, ETX.
struct Frame {
  int address;
  Kind kind;
  ByteView id;  ///< two bytes of property id, or in a NAK one byte of error id
  ByteView data;
};

/// Requests and replies have the same form.
Scan scan(ByteView head);

/// Takes a whole frame that the scanner accepted.
Frame parse(ByteView frame);
Bytes encode(const Frame& frame);
/// A number may be stated in more bytes than it needs. One always stays.
ByteView without_leading_zeros(ByteView value);
std::string explain_nak(const Frame& frame);
std::string describe(ByteView frame);

/// The bulk query group in which a property is looked for.
Group group_of(std::string_view property);

}  // namespace d2m::popai
