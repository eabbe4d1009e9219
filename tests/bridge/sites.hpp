#pragma once

#include <spdlog/spdlog.h>

#include "config/library.hpp"
#include "drivers/catalogue.hpp"
#include "tests/harness/virtual_site.hpp"
#include "tests/support/catch.hpp"
#include "tests/support/shipped.hpp"
#include "topics/json.hpp"

namespace d2m::test {

/// The protocols with a driver of their own, and one for the driver of files.
inline std::vector<std::string> driver_names() {
  std::vector<std::string> names(protocols().size());
  std::ranges::transform(protocols(), names.begin(), &Protocol::name);
  names.emplace_back("panoramic");
  return names;
}

using Texts = std::vector<std::string>;

inline const bool log_silenced = (spdlog::set_level(spdlog::level::off), true);

inline constexpr const char* serial = "/dev/ttyUSB0";
inline constexpr const char* tcp = "tcp://192.0.2.1:4001";

/// Long enough for the slowest protocol to read everything once.
inline constexpr Duration first_poll = 40s;

inline std::string display_table(std::string_view id, std::string_view protocol, std::string_view port = serial,
                                 std::string_view more = {}) {
  if (const auto known = shipped_protocol(protocol); known != nullptr && known->network_only && port == serial)
    port = tcp;
  return fmt::format("[displays.{}]\nprotocol = '{}'\nport = '{}'\n{}\n", id, protocol, port, more);
}

/// Displays d1, d2 and so on, on one serial line.
inline std::string chain(const std::string& protocol, int displays, const std::string& more = {}) {
  std::string text;
  for (int i = 1; i <= displays; ++i) {
    text += display_table(fmt::format("d{}", i), protocol, serial, fmt::format("address = {}\n{}", i, more));
  }
  return text;
}

inline std::vector<std::string> protocols_where(bool (*fits)(const Protocol&), Texts names = driver_names()) {
  std::erase_if(names, [&](const std::string& name) { return !fits(shipped(name)); });
  return names;
}

/// A result's error code, or else its status.
inline std::string outcome(const std::string& result) {
  const auto json = Json::parse(result);
  return json.value("error", json.at("status"));
}

/// "volume ok" for each result of a display.
inline Texts outcomes(const VirtualSite& site, const std::string& id) {
  Texts found;
  for (const auto& result : site.history(id + "/result")) {
    found.push_back(Json::parse(result).at("property").get<std::string>() + " " + outcome(result));
  }
  return found;
}

/// A snapshot without what grows by itself.
inline std::string timeless(const std::string& snapshot) {
  return snapshot.substr(0, snapshot.find(R"(,"on_hours":)"));
}

/// One display, `d`, after its first poll.
struct OneDisplay : VirtualSite {
  explicit OneDisplay(const std::string& protocol_name, std::string_view port = serial, std::string_view more = {},
                      const SiteOptions& options = {})
      : VirtualSite{display_table("d", protocol_name, port, more), options}, protocol{shipped(protocol_name)} {
    run(first_poll);
  }

  VirtualCable& wire() { return cable("d"); }
  std::string holds(std::string_view property) { return to_text(display("d").value(property)); }
  /// The display starts on input 0.
  std::string input(std::size_t index) const { return find_property(protocol.properties, "input")->tokens().at(index); }
  bool offers(const std::string& property) const {
    return Json::parse(retained("d/info")).at("properties").contains(property);
  }

  /// Answers these very bytes in place of the simulator.
  void answer(const Bytes& request, const Bytes& reply) {
    wire().script = [request, reply, earlier = wire().script](ByteView sent) {
      return sent == request ? reply : earlier ? earlier(sent) : std::nullopt;
    };
  }

  /// Checks that a command is carried out, published and answered.
  void check_it_obeys(std::size_t index = 1) {
    CHECK(outcome(command("d/input/set", input(index))) == "ok");
    CHECK(holds("input") == input(index));
    CHECK(retained("d/input/state") == input(index));
    CHECK(retained("d/availability") == "online");
    CHECK(display("d").timing_violations() == 0);
  }

  const Protocol& protocol;
};

}  // namespace d2m::test

#define FOR_EVERY_PROTOCOL                                    \
  const auto protocol = GENERATE(from_range(driver_names())); \
  CAPTURE(protocol)

#define FOR_EVERY_SHIPPED_PROTOCOL                                      \
  const auto protocol = GENERATE(from_range(shipped_protocol_names())); \
  CAPTURE(protocol)

#define FOR_EVERY_PROTOCOL_THAT_CHAINS                                                                               \
  const auto protocol = GENERATE(from_range(protocols_where([](const Protocol& p) { return !p.addressing.none; }))); \
  CAPTURE(protocol)

#define FOR_EVERY_PROTOCOL_AND_PORT                                  \
  FOR_EVERY_PROTOCOL;                                                \
  const auto* const port = GENERATE(as<const char*>{}, serial, tcp); \
  CAPTURE(port)
