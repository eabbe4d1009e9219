#pragma once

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
};

const Protocol& protocol();
std::unique_ptr<Driver> make_driver(const PropertyTable& table, DriverOptions options);
std::unique_ptr<SimulatedDisplay> make_simulator(const PropertyTable& table, SimulatorOptions options);

}  // namespace d2m::nec
