#include "config/bacnet_section.hpp"

#include <arpa/inet.h>
#include <fmt/core.h>

#include "config/values.hpp"
#include "model/text.hpp"

namespace d2m {
namespace {

std::uint32_t parse_ipv4(std::string_view text) {
  in_addr address{};
  if (lists(text, '\0') || inet_pton(AF_INET, std::string{text}.c_str(), &address) != 1)
    throw BadValue{in_quotes(text) + " is not an IPv4 address such as 192.0.2.1"};
  return ntohl(address.s_addr);
}

Ipv4Endpoint parse_bacnet_endpoint(std::string_view text, int lowest_port) {
  const auto address = parse_host_port(text, BacnetSettings{}.listen.port, lowest_port);
  return {parse_ipv4(address.host), address.port};
}

Ipv4Endpoint parse_bacnet_listen(const std::string& text) {
  if (text.starts_with(':'))
    throw BadValue{in_quotes(text) + " needs an address: this machine's on the building's network, or 0.0.0.0 for all"};
  const auto listen = parse_bacnet_endpoint(parse_integer(text) ? "127.0.0.1:" + text : text, 0);
  if (listen.host != 0 && !listen.is_one_host()) throw BadValue{in_quotes(text) + " cannot be this machine's address"};
  return listen;
}

Ipv4Network parse_writer(std::string_view text) {
  const auto slash = text.find('/');
  Ipv4Network network{parse_ipv4(trim(text.substr(0, slash)))};
  if (slash == std::string_view::npos) {
    if (network.base == 0) throw BadValue{"0.0.0.0 is nobody's address; 0.0.0.0/0 lets everybody write"};
    return network;
  }
  const auto prefix = parse_integer(trim(text.substr(slash + 1))).value_or(-1);
  if (prefix < 0 || prefix > 32)
    throw BadValue{in_quotes(text) + " needs a length from 0 to 32 after the slash, as in 192.0.2.0/28"};
  network.prefix = static_cast<unsigned>(prefix);
  // That is how a host's own address is often written, and taking it for the network would admit all its neighbours.
  if (!network.contains(network.base)) {
    throw BadValue{fmt::format("{} could mean the host {} or the network {}; write one of those", in_quotes(text),
                               dotted(network.base),
                               to_text(Ipv4Network{network.base & network.mask(), network.prefix}))};
  }
  return network;
}

}  // namespace

std::optional<BacnetSettings> read_bacnet(Section& root, const std::string& bridge_name,
                                          const Environment& environment) {
  auto section = root.child("bacnet");
  if (!root.has("bacnet")) return std::nullopt;
  BacnetSettings bacnet{.device_name = "display2mqtt " + bridge_name};
  bool listen_valid = section.read("listen", bacnet.listen, parse_bacnet_listen) || !section.has("listen");
  read_variable(environment, "DISPLAY2MQTT_BACNET_LISTEN", root.problems(), [&](const std::string& text) {
    listen_valid = false;
    bacnet.listen = parse_bacnet_listen(text);
    listen_valid = true;
  });
  section.value("device_instance", [&](const std::string& text) {
    bacnet.device_instance = static_cast<std::uint32_t>(parse_whole_number(text, 0, BacnetSettings::highest_instance));
  });
  if (!section.has("device_instance"))
    section.report("device_instance",
                   "missing; a number from 0 to 4194302 that no other BACnet device on the site has");
  section.value("device_name", [&](const std::string& text) {
    if (text.empty()) throw BadValue{"must not be empty"};
    bacnet.device_name = parse_label(text);
  });
  section.values("writers", [&](const std::string& text) { bacnet.writers.push_back(parse_writer(text)); });
  section.value("vendor_id", [&](const std::string& text) {
    bacnet.vendor_id = static_cast<std::uint16_t>(parse_whole_number(text, 0, 65535));
  });
  section.value("bbmd", [&](const std::string& text) {
    bacnet.bbmd = parse_bacnet_endpoint(text, 1);
    if (!bacnet.bbmd->is_one_host()) throw BadValue{in_quotes(text) + " is not the address of one host"};
    if (listen_valid && bacnet.listen.is_loopback() && !bacnet.bbmd->is_loopback())
      throw BadValue{"cannot be reached from " + to_text(bacnet.listen) + "; set listen to this machine's address"};
  });
  section.report_unknown_keys();
  return bacnet;
}

}  // namespace d2m
