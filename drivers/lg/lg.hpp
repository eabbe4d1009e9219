#pragma once

#include "drivers/protocol.hpp"

namespace d2m::lg {

/// Rows that need more than the usual exchange.
enum class Handling {
  usual,
  dotted_version,
  wide_number,  ///< it may take more than one byte
  asked_by_part,
  tile_state,  ///< the first of three bytes
  fastest_fan,
  input_list,
  date,
  time,
  local_time,
  timers,
};

const Protocol& protocol();
/// The inputs that `failover_inputs` can list.
const Property& failover_choices();
std::unique_ptr<Driver> make_driver(const PropertyTable& table, DriverOptions options);
std::unique_ptr<SimulatedDisplay> make_simulator(const PropertyTable& table, SimulatorOptions options);

}  // namespace d2m::lg
