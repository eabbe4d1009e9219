#pragma once

#include "tests/simulation/scenario.hpp"

namespace d2m::test::targets {

/// Some weeks of schedules and desired states, with outages, restarts and people. Most seeds step the clock over the
/// uneventful hours, and every hundredth lives through them. Throws if a promise is broken.
void run_scenario(std::uint64_t seed, Tally& tally);

}  // namespace d2m::test::targets
