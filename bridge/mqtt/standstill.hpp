#pragma once

#include <algorithm>
#include <utility>

#include "bridge/site/agenda.hpp"

namespace d2m {

/// Notices that the process has stood still: stopped, swapped out, or on a machine that was suspended.
class Standstill {
 public:
  /// It must be asked at least this often.
  static constexpr Duration beat = 500ms;

  explicit Standstill(const Agenda& agenda) : agenda_{agenda} {}

  /// For how long the process has stood still since the last call, or zero.
  Duration length() {
    const auto by_steady_clock = agenda_.now() - std::exchange(last_, agenda_.now());
    // Only the wall clock goes on during a suspension.
    const auto wall = agenda_.unix_milliseconds();
    const auto gap = std::max<Duration>(by_steady_clock, (wall - std::exchange(last_by_wall_, wall)) * 1ms);
    return gap > 3 * beat ? gap : 0s;
  }

 private:
  const Agenda& agenda_;
  TimePoint last_ = agenda_.now();
  std::int64_t last_by_wall_ = agenda_.unix_milliseconds();
};

}  // namespace d2m
