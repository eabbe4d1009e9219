#include "config/port.hpp"

#include <fmt/core.h>

#include <array>

#include "config/problem.hpp"
#include "config/redaction.hpp"
#include "config/values.hpp"
#include "model/text.hpp"

namespace d2m {
namespace {

constexpr std::array<std::string_view, 3> port_schemes{"tcp", "telnet", "rfc2217"};
constexpr std::array<std::string_view, 3> parity_names{"none", "even", "odd"};

bool is_windows_port(std::string_view text) {
  if (text.ends_with(':')) text.remove_suffix(1);
  const auto name = fold(text);
  return text.find(':') == std::string_view::npos && name.size() > 3 && name.starts_with("com") &&
         std::ranges::all_of(name.substr(3), is_digit);
}

/// A name alone is not taken for a host, because "ttyUSB0" would be one.
bool is_address_without_scheme(std::string_view text) {
  const bool numeric = lists(text, '.') && text.find_first_not_of("0123456789.") == std::string_view::npos;
  return numeric || (lists(text, ':') && !lists(text, '/'));
}

LineSettings::Telnet parse_port_scheme(std::string_view text) {
  const auto scheme = lower(text);
  if (scheme == "socket") return LineSettings::raw;
  const auto* known = std::ranges::find(port_schemes, scheme);
  if (known != port_schemes.end()) return static_cast<LineSettings::Telnet>(known - port_schemes.begin());
  throw BadValue{in_quotes(start_of_address(text)) + " is not tcp, telnet or rfc2217; write one of those before ://, " +
                 "or a device path such as /dev/ttyUSB0"};
}

}  // namespace

std::optional<NetworkPort> parse_network_port(std::string_view text, std::optional<int> usual_port) {
  if (text.starts_with('/') || text.starts_with("./") || text.starts_with("../")) return std::nullopt;
  refuse_login(text);
  if (is_windows_port(text)) {
    throw BadValue{in_quotes(text) + " is a name from Windows, and neither a device path such as /dev/ttyUSB0 nor " +
                   "tcp://host:port; `display2mqtt scan` lists the serial ports"};
  }
  auto mode = LineSettings::raw;
  if (const auto separator = text.find("://"); separator != std::string_view::npos) {
    mode = parse_port_scheme(text.substr(0, separator));
    text.remove_prefix(separator + 3);
  } else if (!is_address_without_scheme(text)) {
    throw BadValue{in_quotes(start_of_address(text)) +
                   " is neither a device path such as /dev/ttyUSB0 nor tcp://host:port"};
  }
  if (lists(text, '?'))
    throw BadValue{"a port takes no options after ?; baud, parity and the like are keys of their own"};
  if (text.ends_with('/')) text.remove_suffix(1);
  if (lists(text, '/')) throw BadValue{"a port has no path; write only host:port after ://"};
  return NetworkPort{parse_host_port(text, mode == LineSettings::raw ? usual_port : std::nullopt), mode};
}

std::string to_text(const NetworkPort& port) {
  return std::string{port_schemes.at(port.mode)} + "://" + to_text(port.peer);
}

CharacterFormat::Parity parse_parity(std::string_view text) {
  const auto word = lower(text);
  for (const auto parity : {CharacterFormat::none, CharacterFormat::even, CharacterFormat::odd}) {
    if (word == parity_names.at(parity) || word == parity_names.at(parity).substr(0, 1)) return parity;
  }
  throw BadValue{in_quotes(text) + R"( is not "none", "even" or "odd")"};
}

std::string to_text(CharacterFormat::Parity parity) { return std::string{parity_names.at(parity)}; }

std::string to_text(const CharacterFormat& format) {
  return fmt::format("{}{}{}", format.data_bits, upper(to_text(format.parity)).front(), format.stop_bits);
}

std::string parse_pin(std::string_view text) {
  const auto pin = trim(text);
  if ((pin.size() != 4 && pin.size() != 6) || !std::ranges::all_of(pin, is_digit))
    throw BadValue{"the PIN of secured mode has 4 or 6 digits, counting any leading zeros"};
  return std::string{pin};
}

}  // namespace d2m
