#pragma once

#include <array>

#include "drivers/framer.hpp"

namespace d2m::pjlink {

/// A line in either direction.
struct Frame {
  ByteView digest;   ///< before the first command of a connection
  std::string code;  ///< class and command such as "1POWR", or login_code; in upper case
  ByteView value;    ///< without the spaces around it
};

inline constexpr std::string_view login_code = "PJLINK";
/// What the digits of ERST stand for.
inline constexpr std::array<std::string_view, 6> fault_fields{"fan", "lamp", "temperature", "cover", "filter", "other"};

Scan scan_reply(ByteView head);
Scan scan_request(ByteView head);
Frame parse(ByteView frame);
std::string describe(ByteView bytes);

/// "digital1" for 31 and "internal_b" for 6B. Empty for what is no input code.
std::string input_token(std::string_view code);

// What goes before the first command. The challenge and the numbers are in hex.
std::string md5_proof(ByteView challenge, ByteView password);
std::string sha256_proof(ByteView device_number, ByteView own_number, ByteView password);

}  // namespace d2m::pjlink
