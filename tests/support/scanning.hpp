#pragma once

#include "bridge/scan/report.hpp"
#include "tests/harness/virtual_wire.hpp"
#include "tests/support/catch.hpp"
#include "tests/support/settings.hpp"

namespace d2m::test {

inline scan::Search on_tcp_port(int port) { return {.tcp = HostPort{"192.0.2.10", static_cast<std::uint16_t>(port)}}; }
inline scan::Search on_serial_server() { return on_tcp_port(4001); }

/// A cable to simulated displays that fail the test if anything changes them.
struct UnknownCable : Protocol {
  UnknownCable(const Protocol& protocol, int at_baud, const std::vector<int>& addresses,
               const std::string& password = {})
      : Protocol{protocol}, wire{*this, at_baud} {
    for (const int address : addresses) {
      wire.far_end.add(
          {.address = address, .password = password, .on_change = [this](const auto& changed, const auto&) {
             if (watching) FAIL_CHECK("the scan changed " << changed);
           }});
    }
  }

  scan::Survey scan(const scan::Search& search) {
    watching = true;
    return scan::survey(wire, search, {[](auto&&...) {}, [](auto&&...) {}});
  }

  void switch_off() { wire.far_end.displays().front()->change_at_panel(properties.front(), false, long_ago); }

  VirtualWire wire;
  bool watching = false;
};

inline std::string found_by(const scan::Survey& survey) {
  std::vector<std::string> found;
  found.reserve(survey.displays.size());
  for (const auto& display : survey.displays) {
    found.push_back(fmt::format("{} {}", display.candidate.protocol->name, display.candidate.address));
    for (const auto& other : display.alternatives) found.back() += " or " + other;
  }
  return join(found);
}

inline std::string tables_of(const scan::Survey& survey, const scan::Search& search) {
  REQUIRE(!survey.displays.empty());
  const auto port = search.tcp ? fmt::format("tcp://{}:{}", search.tcp->host, search.tcp->port) : "/dev/a";
  return scan::tables_for(survey, {port, "a:1", search});
}

/// The line that the printed tables configure.
inline LineSettings line_of(const scan::Survey& survey, const scan::Search& search) {
  const auto loaded = load(tables_of(survey, search));
  REQUIRE(loaded.problems.empty());
  return loaded.settings.lines.at(0);
}

/// Every shipped protocol, and the network wiring of those that have one.
inline std::vector<SharedProtocol> shipped_wirings() {
  auto wirings = shipped_protocols();
  for (const auto& protocol : shipped_protocols()) {
    if (protocol->on_lan) wirings.push_back(protocol->on_lan);
  }
  return wirings;
}

}  // namespace d2m::test
