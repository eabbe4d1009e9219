#pragma once

#include <optional>
#include <string>
#include <string_view>

#include "config/settings.hpp"

// A display's `port`, and the keys that belong to its line. What parses throws BadValue.
namespace d2m {

struct NetworkPort {
  HostPort peer;
  LineSettings::Telnet mode = LineSettings::raw;
};

/// What a `port` names, or nothing if that is a device path. `usual_port` serves only a display's own TCP port.
std::optional<NetworkPort> parse_network_port(std::string_view text, std::optional<int> usual_port);
/// In its one usual spelling.
std::string to_text(const NetworkPort& port);

/// Whether the bridge sets the baud rate and the character format, rather than a serial server.
inline bool sets_serial_port(const LineSettings& line) {
  return !line.tcp || line.server_mode == LineSettings::rfc2217;
}

CharacterFormat::Parity parse_parity(std::string_view text);
std::string to_text(CharacterFormat::Parity parity);
/// Such as "8N1".
std::string to_text(const CharacterFormat& format);

/// Four or six digits. The message does not quote it.
std::string parse_pin(std::string_view text);

}  // namespace d2m
