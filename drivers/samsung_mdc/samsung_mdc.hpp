#pragma once

#include "drivers/protocol.hpp"

namespace d2m::samsung_mdc {

/// Rows that need more than the usual exchange.
enum class Handling {
  usual,
  gravest_fault,
  ten_minute_ticks,
  signed_byte,
  two_bytes,
  needs_audio,       ///< "not available" means that the model lacks it
  unknown_at_times,  ///< "not available" means that it has no value at present
  code_by_signal,    ///< likewise, and which of a token's codes works depends on the signal
  date,
  time,
  local_time,
  timers,
  disable_timers,
  weekly_time,
  input_pair,
  wall_size,
};

const Protocol& protocol();
std::unique_ptr<Driver> make_driver(const PropertyTable& table, DriverOptions options);
std::unique_ptr<SimulatedDisplay> make_simulator(const PropertyTable& table, SimulatorOptions options);

}  // namespace d2m::samsung_mdc
