#pragma once

#include <vector>

#include "bridge/scan/wire.hpp"
#include "config/library.hpp"
#include "config/settings.hpp"

namespace d2m::scan {

/// Where to look, and for what.
struct Search {
  std::optional<HostPort> tcp;  ///< absent for a serial port
  std::vector<SharedProtocol> protocols = shipped_protocols();
  std::map<SharedProtocol, std::string> files;  ///< of those that are not shipped
  std::vector<int> addresses;                   ///< empty: the low ones, and as far beyond them as a chain goes
  std::vector<int> bauds;                       ///< empty: the common ones
  LineSettings::Telnet server_mode = LineSettings::raw;
  bool named = false;          ///< the user has chosen the protocols
  bool own_port_only = false;  ///< the port is taken for a display's own, and not for a serial server's

  /// The peer may be a display's own network port.
  bool is_direct() const { return tcp && server_mode == LineSettings::raw; }
  /// The scan sets the baud rate, and so has several to try.
  bool sets_baud() const { return !tcp || server_mode == LineSettings::rfc2217; }
};

/// A display that might be there.
struct Candidate {
  SharedProtocol protocol;  ///< with one of its wirings
  Dialect dialect;
  int address = 1;

  bool operator==(const Candidate&) const = default;
};

/// Candidates that are asked one after the other, with a rest at the end.
struct Round {
  PortSetting setting;
  std::vector<Candidate> candidates;
  bool on_new_connection = false;
};

/// The likeliest first. A wiring that is known by its greeting is in none of them.
std::vector<Round> plan_rounds(const Search& search);

/// The protocols that the search leaves out, since their probe is not safe on this port.
std::vector<std::string> withheld_protocols(const Search& search);

/// The addresses of the search that the protocol has.
std::vector<int> addresses_for(const Protocol& protocol, const Search& search);

/// The protocol's own, then those of its older or larger models.
std::vector<Dialect> dialects_of(const Protocol& protocol);

/// The protocol and its shipped profiles.
std::vector<const Protocol*> models_of(const Protocol& protocol);

/// The TCP ports on which the protocol or one of its profiles is at home.
std::vector<int> usual_tcp_ports(const Protocol& protocol);

/// "3", "1-16", "1,5,10-12" or "all". Throws BadValue.
std::vector<int> parse_addresses(std::string_view text);

}  // namespace d2m::scan
