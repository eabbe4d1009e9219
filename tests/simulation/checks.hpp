#pragma once

#include "tests/simulation/world.hpp"

namespace d2m::test {

// ledger.cpp
/// Nothing happens without a command, nothing that expired or twice, and an `ok` is true.
std::unique_ptr<Check> check_effects(World& world);

// state_checks.cpp
/// Queues stay bounded, and no vendor's timing rule is broken.
std::unique_ptr<Check> check_limits(World& world);
/// Once the faults end, the broker holds the displays' state.
std::unique_ptr<Check> check_retained_state(World& world);

// time_checks.cpp
/// Every command has its result in a bounded time.
std::unique_ptr<Check> check_time_to_result(World& world);
/// An idle, healthy display answers promptly, whatever its neighbours do.
std::unique_ptr<Check> check_hold_up(World& world);
/// A command expires only after `command_timeout`, not counting the display's warm-up.
std::unique_ptr<Check> check_expiry(World& world);

// power_checks.cpp
/// After the last power command is `ok`, the display is and stays as that asked.
std::unique_ptr<Check> check_last_power_command(World& world);
/// The bridge starts displays `power_stagger` apart.
std::unique_ptr<Check> check_stagger(World& world);
/// A power-on that cannot have reached its display raises `problem`.
std::unique_ptr<Check> check_failed_wake(World& world);

}  // namespace d2m::test
