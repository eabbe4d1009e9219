#pragma once

#include "tests/simulation/scenario.hpp"

namespace d2m::test::brokers {

/// Makes up a broker, bridges and what befalls them from the seed, and runs them. Throws if a promise is broken.
void run_scenario(std::uint64_t seed, Tally& tally);

}  // namespace d2m::test::brokers
