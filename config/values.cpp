#include "config/values.hpp"

#include <arpa/inet.h>
#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "config/redaction.hpp"
#include "config/section.hpp"
#include "config/typed_text.hpp"
#include "model/text.hpp"

namespace d2m {
namespace {

std::string address_in_quotes(std::string_view text) { return in_quotes(start_of_address(text)); }

std::string parse_host(std::string_view text) {
  const auto host = lower(text);
  const auto address = host.substr(0, host.find('%'));  // an IPv6 address may name its interface
  in6_addr ignored{};
  const bool plain = host.find_first_not_of("abcdefghijklmnopqrstuvwxyz0123456789_-.:%") == std::string::npos;
  bool valid = plain && !host.empty() && host.size() < 254;
  if (host.find(':') != std::string::npos) {
    valid = valid && inet_pton(AF_INET6, address.c_str(), &ignored) == 1;
  } else if (host.find_first_not_of("0123456789.") == std::string::npos) {
    // This also refuses leading zeros, which a resolver would read as octal.
    valid = valid && inet_pton(AF_INET, host.c_str(), &ignored) == 1;
  }
  if (!valid) throw BadValue{address_in_quotes(text) + " is not a host name or IP address"};
  return address + std::string{text.substr(address.size())};
}

/// Where it cannot be the decimal one: "1 250", "1,250.5" or "1.250,5".
std::string without_thousands_separator(std::string number) {
  const auto first = number.find_first_of(" ',.");
  if (first == std::string::npos) return number;
  const auto group_end = std::min(number.find_first_not_of("0123456789", first + 1), number.size());
  const bool before_decimals = group_end < number.size() && lists(std::string_view{",."}, number[group_end]) &&
                               number[group_end] != number[first];
  if (group_end == first + 4 && (before_decimals || lists(std::string_view{" '"}, number[first])))
    number.erase(first, 1);
  return number;
}

}  // namespace

std::string in_quotes(std::string_view text) { return "\"" + printable(without_login(text)) + "\""; }

std::optional<std::string> numeric_address(const std::string& text) {
  const int family = text.find(':') == std::string::npos ? AF_INET : AF_INET6;
  in6_addr address{};
  std::array<char, INET6_ADDRSTRLEN> spelled{};
  if (inet_pton(family, text.c_str(), &address) != 1) return std::nullopt;
  return inet_ntop(family, &address, spelled.data(), spelled.size());
}

Duration parse_duration(std::string_view text) {
  const auto unit_at = std::min(text.find_first_not_of("0123456789."), text.size());
  const auto amount = parse_decimal(text.substr(0, unit_at));
  const auto unit = lower(trim(text.substr(unit_at)));
  const double milliseconds = unit == "ms"                   ? 1
                              : unit.empty() || unit == "s"  ? 1e3
                              : unit == "m" || unit == "min" ? 6e4
                              : unit == "h"                  ? 3.6e6
                                                             : 0;
  if (!amount || milliseconds == 0) {
    throw BadValue{in_quotes(text) + R"( is not a duration such as "250ms", "5s" or "2m", or a number of seconds)"};
  }
  if (*amount * milliseconds > 7 * 24 * 3.6e6) throw BadValue{in_quotes(text) + " is longer than a week"};
  return std::chrono::milliseconds{std::llround(*amount * milliseconds)};
}

Duration parse_positive_duration(std::string_view text) {
  const auto duration = parse_duration(text);
  if (duration < 1ms) throw BadValue{"must be at least 1ms"};
  return duration;
}

Duration parse_interval(std::string_view text) {
  const auto interval = parse_duration(text);
  if (interval > 0s && interval < 1s) throw BadValue{"must be 0s, or 1s or more"};
  return interval;
}

int parse_whole_number(std::string_view text, int lowest, int highest) {
  const auto value = parse_integer(text.ends_with(".0") ? text.substr(0, text.size() - 2) : text);
  if (!value || *value < lowest || *value > highest) {
    throw BadValue{fmt::format("{} is not a whole number from {} to {}", in_quotes(text), lowest, highest)};
  }
  return static_cast<int>(*value);
}

bool parse_flag(std::string_view text) {
  const auto word = lower(text);
  if (word == "true" || word == "yes" || word == "on" || word == "1") return true;
  if (word == "false" || word == "no" || word == "off" || word == "0") return false;
  throw BadValue{in_quotes(text) + " is neither true nor false"};
}

int parse_baud(std::string_view text) {
  static const std::vector<std::string> rates{"300",   "600",   "1200",  "2400",   "4800",   "9600",   "14400", "19200",
                                              "28800", "38400", "57600", "115200", "230400", "460800", "921600"};
  // A spreadsheet may have made "9600.0", "9,600" or "9.600" of it.
  std::string digits{text.ends_with(".0") ? text.substr(0, text.size() - 2) : text};
  if (digits.size() > 4 && lists(std::string_view{",. '"}, digits[digits.size() - 4]))
    digits.erase(digits.size() - 4, 1);
  if (!lists(rates, digits)) {
    throw BadValue{in_quotes(text) + " is not one of the baud rates " + join(rates)};
  }
  return static_cast<int>(*parse_integer(digits));
}

double parse_watts(std::string_view text) {
  const auto plain = plainly_typed(text);
  const auto unit_at = std::min(plain.find_first_of("kw"), plain.size());
  const auto unit = plain.substr(unit_at);
  auto digits = without_thousands_separator(std::string{trim(plain.substr(0, unit_at))});
  std::ranges::replace(digits, ',', '.');
  const auto amount = parse_decimal(digits);
  const double watts = amount.value_or(0) * (unit == "kw" ? 1000 : 1);
  if (!amount || !is_one_of(unit, {"", "w", "watt", "watts", "kw"}) || watts < 0 || watts > 100'000)
    throw BadValue{in_quotes(text) + R"( is not a power from 0 to 100000 watts, such as 140, 0.5 or "140 W")"};
  if (*amount >= 1 && unit != "kw" && digits.size() > 4 && digits[digits.size() - 4] == '.') {
    throw BadValue{fmt::format("{} may have a decimal or a thousands separator; write {:.0f} or {:.2f}",
                               in_quotes(text), watts * 1000, watts)};
  }
  return watts;
}

Booleans parse_booleans(std::string_view text) {
  if (fold(text) == "onoff") return Booleans::on_off;
  if (fold(text) == "truefalse") return Booleans::true_false;
  if (fold(text) == "10") return Booleans::one_zero;
  throw BadValue{in_quotes(text) + R"( is not "ON/OFF", "true/false" or "1/0")"};
}

std::string parse_label(std::string_view text) {
  constexpr std::size_t longest = 255;
  if (text.size() > longest) throw BadValue{fmt::format("is longer than {} bytes", longest)};
  // Not quoted: a quote that was closed too late has swallowed whatever stood between.
  if (printable(text, longest) != text) throw BadValue{"holds a line break or control character"};
  return std::string{text};
}

std::string parse_name(std::string_view text) {
  if (!is_name(text)) {
    throw BadValue{in_quotes(text) + " is not a name of 1 to 64 letters, digits, _ and -"};
  }
  return std::string{text};
}

std::string parse_id(std::string_view text) {
  if (text == "bridge" || text == "all") throw BadValue{in_quotes(text) + " is a reserved name"};
  return parse_name(text);
}

std::string parse_topic_prefix(std::string_view text) {
  if (text.ends_with('/')) text.remove_suffix(1);
  const bool empty_level = std::ranges::any_of(split(text, '/'), &std::string_view::empty);
  if (empty_level || text.starts_with('$') || text.find_first_of("+#") != std::string_view::npos) {
    throw BadValue{in_quotes(text) + " cannot start a topic: it must have no empty level, no + or #, and no leading $"};
  }
  return parse_label(text);
}

std::string parse_topic(std::string_view text) {
  if (text.empty() || text.starts_with('$') || text.find_first_of("+#") != std::string_view::npos)
    throw BadValue{in_quotes(text) + " is not one topic: it must not be empty, and have no + or #, and no leading $"};
  return parse_label(text);
}

const Property& parse_property(const Protocol& protocol, std::string_view name) {
  if (const auto* property = find_property(protocol.properties, name)) return *property;
  std::vector<std::string> names(protocol.properties.size());
  std::ranges::transform(protocol.properties, names.begin(), &Property::name);
  throw BadValue{protocol.name + " has no property " + in_quotes(name) + suggestion(name, names)};
}

void refuse_login(std::string_view address) {
  if (address.find('@') != std::string_view::npos)
    throw BadValue{"put credentials in username and password, not in the URL"};
}

/// No message quotes what follows the host: in "user:password" without a host, that is the password.
HostPort parse_host_port(std::string_view text, std::optional<int> default_port, int lowest_port) {
  refuse_login(text);
  const bool bracketed = text.starts_with('[') && text.find(']') != std::string_view::npos;
  if (!bracketed && std::ranges::count(text, ':') > 1) {
    throw BadValue{address_in_quotes(text) +
                   " has several colons; an IPv6 address goes in brackets, as in [2001:db8::1]:5000"};
  }
  const auto host_end = bracketed ? text.find(']') + 1 : std::min(text.find(':'), text.size());
  const auto host = parse_host(bracketed ? text.substr(1, host_end - 2) : text.substr(0, host_end));
  const auto rest = text.substr(host_end);
  if (rest.empty() && default_port) return {host, static_cast<std::uint16_t>(*default_port)};
  if (!rest.starts_with(':')) throw BadValue{address_in_quotes(text) + " needs a port number, as in host:4001"};
  try {
    return {host, static_cast<std::uint16_t>(parse_whole_number(rest.substr(1), lowest_port, 65535))};
  } catch (const BadValue&) {
    throw BadValue{fmt::format("the port of {} is not a whole number from {} to 65535", in_quotes(host), lowest_port)};
  }
}

BrokerUrl parse_broker_url(std::string_view text) {
  refuse_login(text);
  const auto separator = text.find("://");
  const auto scheme = separator == std::string_view::npos ? "mqtt" : lower(text.substr(0, separator));
  if (separator != std::string_view::npos) text.remove_prefix(separator + 3);

  static const std::map<std::string, std::pair<BrokerUrl::Scheme, int>> schemes{
      {"mqtt", {BrokerUrl::mqtt, 1883}}, {"tcp", {BrokerUrl::mqtt, 1883}}, {"mqtts", {BrokerUrl::mqtts, 8883}},
      {"ssl", {BrokerUrl::mqtts, 8883}}, {"ws", {BrokerUrl::ws, 80}},      {"wss", {BrokerUrl::wss, 443}}};
  const auto found = schemes.find(scheme);
  if (found == schemes.end()) throw BadValue{address_in_quotes(scheme) + " is not mqtt, mqtts, ws or wss"};

  const auto slash = std::min(text.find('/'), text.size());
  BrokerUrl url{found->second.first, parse_host_port(text.substr(0, slash), found->second.second)};
  if (scheme.starts_with("ws")) {
    url.path = parse_label(text.substr(slash));
  } else if (text.size() > slash + 1) {
    throw BadValue{"only ws and wss URLs have a path; topics start with base_topic"};
  }
  return url;
}

std::array<std::uint8_t, 6> parse_mac(std::string_view text) {
  const auto digits = fold(text);
  std::array<std::uint8_t, 6> mac{};
  if (digits.size() != 12 || digits.find_first_not_of("0123456789abcdef") != std::string::npos) {
    throw BadValue{in_quotes(text) + " is not a MAC address such as 00:11:22:aa:bb:cc"};
  }
  std::ranges::copy(from_hex(digits), mac.begin());
  return mac;
}

}  // namespace d2m
