#pragma once

#include <array>

#include "drivers/protocol.hpp"

namespace d2m::nec {

/// Rows that need more than the usual exchange.
enum class Handling {
  usual,
  hottest_sensor,  ///< in signed half degrees
  worst_fan,
  half_hours,
  lock_block,  ///< one field of several
  plain_text,  ///< other texts come in hex
  timing_report,
  remote_key,
  on_or_seconds,  ///< older models take a duration in place of on
  input_list,
  date,
  time,
  local_time,
  timers,
};

/// The parameters that hold `failover_inputs`, by priority.
inline constexpr std::array failover_parameters{"102E", "102F", "1030"};

const Protocol& protocol();
/// The inputs that `failover_inputs` can list.
const Property& failover_choices();
std::unique_ptr<Driver> make_driver(const PropertyTable& table, DriverOptions options);
std::unique_ptr<SimulatedDisplay> make_simulator(const PropertyTable& table, SimulatorOptions options);

}  // namespace d2m::nec
