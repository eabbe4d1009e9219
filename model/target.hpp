#pragma once

#include <vector>

#include "model/origin.hpp"
#include "model/schedule.hpp"
#include "model/value.hpp"

namespace d2m {

/// What one source, such as a schedule or a desired state, says that displays should be like.
struct Demand {
  Cause cause;
  std::string source;  ///< "schedule:office", "desired:lobby"
  WantedValues values;
  Zone zone;  ///< in which `until` is shown
  std::optional<UnixTime> until;
  std::optional<Duration> restore_after;
  bool locked = false;
};

/// What a display should be like, property by property from the source that wins, and how far it has got.
struct Target {
  struct Part {
    std::string property;
    Value value;
    const Demand* demand;
  };

  std::vector<Part> parts;
  const Demand* leading;       ///< the first in rank
  const Demand* first_to_end;  ///< null if none of them ends
  bool reached;
  std::vector<std::string> changed;  ///< since then, by somebody whose change stands
  std::vector<std::string> waiting;  ///< for the display to be switched on
  std::vector<std::string> lacks;    ///< what the model turned out not to have

  /// Whether the display is, for whatever reason, not as the target says.
  bool is_off() const { return !reached || !changed.empty(); }
};

/// What an earlier run recorded of a target.
struct PastTarget {
  std::string bridge;
  std::string boot;  ///< of the machine
  WantedValues values;
  std::string source;
  std::optional<UnixTime> until;
  bool reached = false;
  std::vector<std::string> changed;
  std::vector<std::string> waiting;
};

}  // namespace d2m
