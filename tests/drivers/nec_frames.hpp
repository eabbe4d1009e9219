#pragma once

#include <fmt/core.h>

#include <string>

namespace d2m::test::nec_frames {

/// A frame as the manual lays it out, made without the driver's code. A test holds it against captured bytes.
inline std::string framed(std::string_view route, char type, std::string_view body) {
  const auto checked = fmt::format("0{}{}{:02X}\x02{}\x03", route, type, body.size() + 2, body);
  char check = 0;
  for (const char byte : checked) check = static_cast<char>(check ^ byte);
  return '\x01' + checked + check + '\r';
}

inline std::string to_monitor(char type, std::string_view body) { return framed("A0", type, body); }
inline std::string from_monitor(char type, std::string_view body) { return framed("0A", type, body); }

inline const std::string null_reply = from_monitor('B', "BE");
inline const std::string is_on = from_monitor('B', "0200D60000040001");

}  // namespace d2m::test::nec_frames
