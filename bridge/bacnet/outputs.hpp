#pragma once

#include "bridge/bacnet/alarm_clock.hpp"
#include "bridge/bacnet/directory.hpp"
#include "bridge/site/site.hpp"

namespace d2m::bacnet {

/// The priority arrays of the Outputs that have been written to. It makes each one's winner a target of the site, and
/// knows which of those are failing. All goes by id, and so outlasts a reload and a change of number.
class Outputs {
 public:
  using Slots = std::map<std::uint32_t, Value>;  ///< by priority

  /// `changed` gets the id of a display or group whose Outputs may read differently now.
  Outputs(Site& site, std::function<void(const std::string&)> changed);

  /// Without a value, the slot is relinquished.
  void write(const Object& output, std::uint32_t priority, std::optional<Value> value);
  /// Null if none is filled.
  const Slots* slots_of(const Object& output) const;
  bool is_failing(const Object& output) const;

  /// Lets go of the Outputs and states that a new configuration lacks.
  void keep_only(const Directory& directory);
  void attempt_failed(const std::string& display, const std::string& property);
  /// Looks whether what has failed on the display is still failing.
  void review(const DisplayState& display);

 private:
  using Key = std::pair<std::string, std::size_t>;  ///< an id, and a place in `points`
  struct Commanded {
    Slots slots;
    std::set<std::string> failing;  ///< ids of displays
  };

  void hand_over_soon(const Key& key);
  void hand_over();

  Site& site_;
  std::function<void(const std::string&)> changed_;
  std::map<Key, Commanded> commanded_;
  std::map<Key, std::string> blamed_;    ///< for a display's point that is failing: whose Output is in command
  std::map<Key, std::uint64_t> untold_;  ///< with the turn of its last write
  std::uint64_t turns_ = 0;
  TimePoint next_handover_ = long_ago;
  AlarmClock alarm_;
};

}  // namespace d2m::bacnet
