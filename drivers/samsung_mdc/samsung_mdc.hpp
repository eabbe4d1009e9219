#pragma once

#include "drivers/protocol.hpp"

namespace d2m::samsung_mdc {

/// Rows that need more than the usual exchange.
enum class Handling {
  usual,
  gravest_fault,
  ten_minute_ticks,
  signed_byte,
  unknown_at_times,  ///< "not available" does not mean that the model lacks it
  code_by_signal,    ///< which of a token's codes works depends on the signal
};

const Protocol& protocol();
std::unique_ptr<Driver> make_driver(const PropertyTable& table, DriverOptions options);
std::unique_ptr<SimulatedDisplay> make_simulator(const PropertyTable& table, SimulatorOptions options);

}  // namespace d2m::samsung_mdc
