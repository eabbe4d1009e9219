#pragma once

#include "model/text.hpp"
#include "tests/bridge/sites.hpp"

namespace d2m::test {

inline constexpr Ipv4Endpoint workstation{0xC0000205, 47808};  // 192.0.2.5, a writer
inline constexpr Ipv4Endpoint visitor{0xC0000263, 50000};      // 192.0.2.99

// Object ids of device 1000 and of number 1.
inline constexpr const char* the_device = "020003e8";
inline constexpr const char* power_in = "00c00065";
inline constexpr const char* power_out = "01000065";
inline constexpr const char* input_in = "03400066";
inline constexpr const char* input_out = "03800066";
inline constexpr const char* volume_in = "00000067";
inline constexpr const char* volume_out = "00400067";

// Tagged REALs.
inline constexpr const char* real_20 = "4441a00000";
inline constexpr const char* real_30 = "4441f00000";
inline constexpr const char* real_40 = "4442200000";

/// Hex digits without the spaces that make them legible.
inline std::string tight(std::string hex) {
  std::erase(hex, ' ');
  return hex;
}

inline std::string bacnet_table(std::string_view more = {}) {
  return fmt::format("[bacnet]\ndevice_instance = 1000\nwriters = ['192.0.2.0/28']\n{}\n", more);
}

inline std::string numbered_display(std::string_view id = "d", int number = 1, std::string_view more = {},
                                    std::string_view protocol = "philips-sicp") {
  return display_table(id, protocol, "/dev/" + std::string{id}, fmt::format("number = {}\n{}", number, more));
}

/// A site and a building management system that talks to it in hex. Display `d` is on, at volume 20.
struct Bms : VirtualSite {
  explicit Bms(const std::string& text = bacnet_table() + numbered_display(), const SiteOptions& options = {})
      : VirtualSite{text, options} {
    if (bridge()->site().has("d") && !options.absent.contains("d")) change_at_panel("d", "volume", number(20));
    run(15s);
  }

  /// The datagrams that it has sent since the last look.
  Texts heard() {
    Texts found;
    for (const auto& datagram : std::exchange(bridge()->datagrams, {})) {
      found.push_back(lower(to_hex(datagram.bytes, "")));
      last_receiver = to_text(datagram.to);
    }
    return found;
  }
  /// The same without the six bytes before a local APDU.
  Texts heard_apdus() {
    auto found = heard();
    for (auto& datagram : found) datagram.erase(0, 12);
    return found;
  }

  /// Sends a datagram, and returns those that it is answered with at once.
  std::string exchange(const std::string& datagram, const Ipv4Endpoint& from = workstation) {
    bridge()->bacnet().receive(from, from_hex(datagram));
    return join(heard(), " ");
  }
  /// The same for APDUs.
  std::string ask(const std::string& apdu, const Ipv4Endpoint& from = workstation) {
    bridge()->bacnet().receive(from, from_hex(fmt::format("810a{:04x}0104", 6 + tight(apdu).size() / 2) + apdu));
    return join(heard_apdus(), " ");
  }

  /// The value, or else the whole answer. `what` is the tagged property, and any index.
  std::string read(const std::string& object, const std::string& what = "1955") {
    const auto answer = ask("0005010c 0c" + object + what);
    const auto head = tight("30010c 0c" + object + what + "3e");
    return answer.starts_with(head) ? answer.substr(head.size(), answer.size() - head.size() - 2) : answer;
  }
  std::string reliability(const std::string& object) { return read(object, "1967"); }
  std::string try_write(const std::string& object, const std::string& value, int priority = 8,
                        const Ipv4Endpoint& from = workstation) {
    return ask(fmt::format("0005010f 0c{} 1955 3e {} 3f 49{:02x}", object, value, priority), from);
  }
  /// Then the display has time to follow.
  void write(const std::string& object, const std::string& value, int priority = 8) {
    REQUIRE(try_write(object, value, priority) == "20010f");
    run(10s);
  }

  std::string holds(std::string_view property, const std::string& id = "d") {
    return to_text(display(id).value(property));
  }

  std::string last_receiver;
};

}  // namespace d2m::test
