#pragma once

#include "drivers/protocol.hpp"

namespace d2m::pjlink {

/// Rows that need more than the usual exchange.
enum class Handling {
  usual,
  from_resolution,
  blank_without_signal,
  oldest_lamp,
  about_present_input,
  listed_by_device,
};

const Protocol& protocol();
std::unique_ptr<Driver> make_driver(const PropertyTable& table, DriverOptions options);
std::unique_ptr<SimulatedDisplay> make_simulator(const PropertyTable& table, SimulatorOptions options);

}  // namespace d2m::pjlink
