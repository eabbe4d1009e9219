#pragma once

#include "drivers/exchange.hpp"
#include "model/timers.hpp"

namespace d2m {

/// A display's own timers, where each is a block of fields with a request of its own. Slots count from 0.
struct TimerSlots {
  using WithFields = std::function<Step(const Bytes& fields)>;

  std::size_t count;
  std::size_t fewest_fields;
  bool (*is_enabled)(ByteView fields);
  /// When it switches the display. Nothing if the fields make no sense.
  std::optional<std::vector<PowerTimer>> (*edges)(ByteView fields);
  std::function<Step(std::size_t slot, WithFields)> get;
  /// Writes the fields back, changing only what enables the timer.
  std::function<Step(std::size_t slot, const Bytes& fields)> disable;
  /// Takes the value of `timers`.
  std::function<void(std::string)> report;
};

/// Reports only once every slot has been read, and gives up at the first refusal or silence.
Step read_timer_slots(const TimerSlots& slots);

/// Leaves alone the slots that are disabled, and reads each of the others back.
Step disable_timer_slots(const TimerSlots& slots);

}  // namespace d2m
