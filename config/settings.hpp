#pragma once

#include <array>
#include <cstdint>
#include <map>
#include <optional>
#include <set>
#include <string>
#include <vector>

#include "drivers/protocol.hpp"
#include "model/booleans.hpp"
#include "model/ipv4.hpp"
#include "model/schedule.hpp"

namespace d2m {

struct HostPort {
  std::string host;  ///< a name or an address; IPv6 without brackets
  std::uint16_t port = 0;

  bool operator==(const HostPort&) const = default;
};

/// "host:port", with brackets around an IPv6 address.
inline std::string to_text(const HostPort& address) {
  const bool ipv6 = address.host.find(':') != std::string::npos;
  return (ipv6 ? "[" + address.host + "]" : address.host) + ":" + std::to_string(address.port);
}

struct WakeOnLan {
  std::array<std::uint8_t, 6> mac{};
  std::string address = "255.255.255.255";  ///< a numeric address
  std::vector<std::uint16_t> ports{9, 7};

  bool operator==(const WakeOnLan&) const = default;
};

struct DisplaySettings {
  std::string id;
  std::string name;  ///< the id unless configured
  std::string area;
  std::vector<std::string> groups;
  std::shared_ptr<const Protocol> protocol;  ///< with its profile, if it has one
  int address = 1;
  Dialect dialect;
  std::string username;
  std::string password;
  Duration reply_timeout = 1s;  ///< the protocol's for this kind of port unless configured

  Duration warmup = 20s;  ///< likewise
  Duration command_timeout = 30s;
  Duration poll_status = 5s;
  Duration poll_settings = 60s;     ///< zero: once per connection and power-on
  Duration poll_diagnostics = 60s;  ///< likewise
  int max_temperature = 70;         ///< in °C; above it, `problem` is ON
  bool auto_notification = true;
  std::optional<WakeOnLan> wake_on_lan;
  std::map<std::string, std::string> input_names;  ///< token of the table -> the user's name
  std::vector<std::string> exclude;                ///< names of the table
  std::vector<std::string> allow;                  ///< names of the table
  std::vector<std::string> schedules;              ///< until the site has taken them over
  double watts = 0;                                ///< while on; zero: not known
  double standby_watts = 0.5;

  bool operator==(const DisplaySettings&) const = default;
};

/// One port and the displays on it, which all speak one protocol.
struct LineSettings {
  std::string port;                                        ///< a device path, or "tcp://host:port"
  std::optional<HostPort> tcp;                             ///< absent for a serial port
  enum Telnet { raw, telnet, rfc2217 } server_mode = raw;  ///< what a serial server speaks on `tcp`
  int baud = 9600;
  CharacterFormat format;
  bool broadcast = false;  ///< the chain holds no other displays, so a command for all of them may go out once
  std::shared_ptr<const Protocol> protocol;  ///< the first display's; profiles do not change the framing
  bool chain = false;                        ///< it has several displays
  std::vector<DisplaySettings> displays;     ///< until a running line has taken them over
};

struct BrokerUrl {
  enum Scheme { mqtt, mqtts, ws, wss };
  Scheme scheme = mqtt;
  HostPort address{"127.0.0.1", 1883};
  std::string path;  ///< for WebSockets: empty, or starting with a slash

  bool operator==(const BrokerUrl&) const = default;
  bool uses_tls() const { return scheme == mqtts || scheme == wss; }
};

inline std::string to_text(const BrokerUrl& url) {
  constexpr std::array schemes{"mqtt://", "mqtts://", "ws://", "wss://"};
  return schemes.at(url.scheme) + to_text(url.address) + url.path;
}

struct MqttSettings {
  bool enabled = true;
  std::vector<BrokerUrl> urls{BrokerUrl{}};  ///< tried in turn
  std::string base_topic = "display2mqtt";
  std::string client_id = "display2mqtt-main";  ///< "display2mqtt-<bridge name>" unless configured
  std::string username;
  std::string password;
  int qos = 1;
  Duration keepalive = 10s;
  Duration republish_interval{};  ///< zero: only on connecting
  bool low_latency = true;        ///< keeps the client's receive thread awake with a small packet every 500 ms
  bool retain = true;
  bool verify_hostname = true;
  std::string ca_file;
  std::string cert_file;
  std::string key_file;
  Booleans booleans = Booleans::on_off;

  bool operator==(const MqttSettings&) const = default;
};

struct HttpSettings {
  HostPort listen{"127.0.0.1", 8080};
  std::string token;
  std::vector<std::string> hosts;  ///< further names that the bridge answers to
  std::string trusted_proxy;       ///< the address of one that has checked its users itself

  bool operator==(const HttpSettings&) const = default;
};

struct BacnetSettings {
  static constexpr int highest_instance = 4194302;

  Ipv4Endpoint listen{0x7F000001, 47808};
  std::uint32_t device_instance = 0;
  std::string device_name;
  std::vector<Ipv4Network> writers;
  std::uint16_t vendor_id = 999;
  std::optional<Ipv4Endpoint> bbmd;

  bool operator==(const BacnetSettings&) const = default;
};

/// What displays and groups are known by in BACnet, by id.
using Numbers = std::map<std::string, std::uint32_t, std::less<>>;

/// What a reload cannot change.
struct BridgeSettings {
  std::string bridge_name = "main";
  MqttSettings mqtt;
  std::optional<HttpSettings> http;
  std::optional<BacnetSettings> bacnet;
  bool home_assistant = true;
  std::string discovery_prefix = "homeassistant";
  std::string home_assistant_status_topic = "homeassistant/status";
  Duration telemetry_interval = 60s;  ///< zero: off
  bool passing = false;               ///< for the demo: it claims no group, and leaves nothing on the broker

  bool operator==(const BridgeSettings&) const = default;
};

/// What a shard knows of its fellows, from the configuration that they share.
struct OtherShards {
  std::set<std::string> ids;  ///< of their displays, and of the groups that one of them wholly owns
  std::set<std::string> split_groups;
};

/// A configuration that has passed every check.
struct Settings : BridgeSettings {
  Duration power_stagger{};
  Zone zone;
  std::map<std::string, Schedule> schedules;  ///< by name
  std::vector<LineSettings> lines;
  Numbers numbers;
  std::optional<OtherShards> other_shards;
};

}  // namespace d2m
