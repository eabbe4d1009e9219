#pragma once

#include "drivers/protocol.hpp"

namespace d2m::k_ascii {

/// Rows that need more than the usual exchange.
enum class Handling {
  usual,
  date,  ///< a command for each field
  time,  ///< likewise
  local_time,
};

const Protocol& protocol();

std::unique_ptr<Driver> make_driver(const PropertyTable& table, DriverOptions options);
std::unique_ptr<SimulatedDisplay> make_simulator(const PropertyTable& table, SimulatorOptions options);

}  // namespace d2m::k_ascii
