#pragma once

#include <cstdint>

namespace d2m::test {

struct Tally {
  std::uint64_t commands = 0;
  std::uint64_t exchanges = 0;
  std::uint64_t timeouts = 0;
  std::uint64_t connections = 0;  ///< to rude brokers
};

/// Makes up a site, commands and faults from the seed, and runs them. Throws if a promise is broken.
void run_scenario(std::uint64_t seed, Tally& tally);

}  // namespace d2m::test
