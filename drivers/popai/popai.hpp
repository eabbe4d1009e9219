#pragma once

#include "drivers/protocol.hpp"

namespace d2m::popai {

/// Rows that need more than the usual exchange.
enum class Handling {
  usual,
  diagnostic_group,
  renewed_at_start,  ///< the bridge sets it again after each power-on
};

const Protocol& protocol();

std::unique_ptr<Driver> make_driver(const PropertyTable& table, DriverOptions options);
std::unique_ptr<SimulatedDisplay> make_simulator(const PropertyTable& table, SimulatorOptions options);

}  // namespace d2m::popai
