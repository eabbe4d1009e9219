#pragma once

#include <functional>

#include "bridge/scan/channel.hpp"
#include "bridge/scan/plan.hpp"

namespace d2m::scan {

struct Finding {
  Candidate candidate;
  std::optional<bool> on;
  std::vector<std::pair<std::string, std::string>> identity;  ///< by property
  std::string obstacle;                                       ///< why it turned the scan away, if it did
  std::vector<std::string> alternatives;                      ///< what else it may be
  bool to_the_letter = false;                                 ///< it stated its power exactly as the protocol does
};

/// What a scan of one port came to.
struct Survey {
  std::vector<Finding> displays;  ///< of one protocol, by address
  int baud = 0;
  Symptoms symptoms;
};

struct Progress {
  /// Before each probe. `share` is of the whole plan, from 0 to 1.
  std::function<void(const Candidate&, int baud, double share)> asking;
  /// The protocol is known, and the other addresses are looked at next.
  std::function<void(const Candidate&, int baud)> found;
};

/// Finds the displays on a port with reads alone. Unless the search names its addresses or has baud rates to try,
/// it ends within 45 s.
Survey survey(Wire& wire, const Search& search, const Progress& progress);

}  // namespace d2m::scan
