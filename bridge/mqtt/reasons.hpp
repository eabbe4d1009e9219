#pragma once

#include <string>

// MQTT 5's reason codes.
namespace d2m::reason {

inline constexpr int unspecified = 0x80;
inline constexpr int unsupported_version = 0x84;
inline constexpr int bad_login = 0x86;
inline constexpr int not_authorized = 0x87;
inline constexpr int shutting_down = 0x8B;
inline constexpr int keepalive_timeout = 0x8D;
inline constexpr int taken_over = 0x8E;
inline constexpr int bad_topic = 0x90;
inline constexpr int too_large = 0x95;
inline constexpr int quota_exceeded = 0x97;
inline constexpr int bad_payload = 0x99;
inline constexpr int no_retain = 0x9A;
inline constexpr int bad_qos = 0x9B;

constexpr bool is_refusal(int code) { return code >= unspecified; }
/// The same message will be refused again until somebody changes the broker's rules.
constexpr bool is_lasting(int code) { return code == not_authorized || code == bad_topic || code == bad_payload; }
/// Whether a connection may have ended over one particular message.
constexpr bool may_blame_a_message(int code) {
  return code == 0 || code == too_large || code == no_retain || is_lasting(code) ||
         (code >= unspecified && code <= 0x83);
}

std::string in_words(int code);

}  // namespace d2m::reason
