#pragma once

#include "drivers/protocol.hpp"

namespace d2m::adnotam {

/// Rows that need more than the usual exchange.
enum class Handling {
  usual,
  minutes_spelt_two_ways,
  left_or_right,
};

const Protocol& protocol();

std::unique_ptr<Driver> make_driver(const PropertyTable& table, DriverOptions options);
std::unique_ptr<SimulatedDisplay> make_simulator(const PropertyTable& table, SimulatorOptions options);

}  // namespace d2m::adnotam
