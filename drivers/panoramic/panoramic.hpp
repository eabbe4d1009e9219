#pragma once

#include "drivers/protocol.hpp"

namespace d2m::panoramic {

/// Rows that need more than the usual exchange.
enum class Handling {
  usual,
  to_any_id,
  answered_by_any_id,
};

const Protocol& protocol();

std::unique_ptr<Driver> make_driver(const PropertyTable& table, DriverOptions options);
std::unique_ptr<SimulatedDisplay> make_simulator(const PropertyTable& table, SimulatorOptions options);

}  // namespace d2m::panoramic
