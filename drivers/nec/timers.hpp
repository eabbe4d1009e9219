#pragma once

#include "drivers/nec/requests.hpp"

namespace d2m::nec {

/// Newer models have ten or more slots of one event each. Older ones have seven, with a time for on and one for off.
enum class TimerKind { events, spans };

/// The places in a slot of events.
struct Event {
  enum Field : std::size_t { slot, edge, hour, minute, input, days, type, count = 15 };
  enum Edge { on = 1, off = 2 };
};

/// The bit of a slot's type that enables it.
inline constexpr int enabled_bit = 0x04;
/// The hour and minute of an empty slot.
inline constexpr int no_hour = 24;
inline constexpr int no_minute = 60;
/// Every model with events has this many.
inline constexpr int usual_event_slots = 10;
inline constexpr int span_slots = 7;

/// The value of `timers` for these slots.
std::string timers_text(TimerKind kind, const std::vector<Fields>& slots);

/// `take` is called only if every slot could be read.
Step read_timers(const Requests& display, TimerKind kind, std::function<void(std::string timers)> take);

/// Disables each slot that is enabled, and reads it back. A model that does not know events is tried with spans.
Step disable_timers(const Requests& display, TimerKind kind);

}  // namespace d2m::nec
