#pragma once

#include <array>

#include "drivers/lg/requests.hpp"
#include "model/timers.hpp"

namespace d2m::lg {

/// The timers that switch on are one list, and those that switch off another.
struct TimerList {
  bool on;
  const char* slots;        ///< the command for its entries
  const char* main_switch;  ///< the command that enables them all, which only some models have
};

inline constexpr std::array<TimerList, 2> timer_lists{{{true, "fd", "fb"}, {false, "fe", "fc"}}};
/// Every model with timers has this many in each list.
inline constexpr int usual_slots = 7;

/// The days of a repeat code.
std::optional<Weekdays> days_of(int repeat);

/// `take` gets those that are enabled, and is called only if all could be read.
Step read_timers(const Requests& display, std::function<void(const std::vector<PowerTimer>&)> take);

/// Switches each list off, or erases it on a model without the switch, and reads that back.
Step disable_timers(const Requests& display);

}  // namespace d2m::lg
