#pragma once

#include <optional>
#include <string>
#include <string_view>

#include "config/settings.hpp"

// Each of these throws BadValue for text that it cannot use.
namespace d2m {

/// "250ms", "5s", "2m", "1h" or a number of seconds, up to a week.
Duration parse_duration(std::string_view text);
/// The same, from 1 ms.
Duration parse_positive_duration(std::string_view text);
/// Zero for never, or from 1 s.
Duration parse_interval(std::string_view text);
int parse_whole_number(std::string_view text, int lowest, int highest);
bool parse_flag(std::string_view text);
int parse_baud(std::string_view text);
/// "140", "140 W", "0,5" or "1.2 kW".
double parse_watts(std::string_view text);
Booleans parse_booleans(std::string_view text);

/// One line of text for people.
std::string parse_label(std::string_view text);
/// A name that is one level of a topic.
std::string parse_name(std::string_view text);
/// The name of a display or group.
std::string parse_id(std::string_view text);
std::string parse_topic_prefix(std::string_view text);
/// One topic of another program, exactly as it is written.
std::string parse_topic(std::string_view text);

const Property& parse_property(const Protocol& protocol, std::string_view name);
/// For an address that holds "user:password@".
void refuse_login(std::string_view address);
HostPort parse_host_port(std::string_view text, std::optional<int> default_port, int lowest_port = 1);
BrokerUrl parse_broker_url(std::string_view text);
std::array<std::uint8_t, 6> parse_mac(std::string_view text);

/// An IP address in its one usual spelling, or nothing for any other text. It does not throw.
std::optional<std::string> numeric_address(const std::string& text);

/// The text in quotes, safe to show, and without the password of a URL.
std::string in_quotes(std::string_view text);

}  // namespace d2m
