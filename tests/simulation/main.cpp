// Usage: simulation [targets] FIRST_SEED [COUNT]. Without a count it tells the one seed's whole story.
// Odd seeds have rude displays and cables, and even ones a rude broker, reloads and restarts. With
// `targets`, every seed is some weeks of schedules and desired states.
#include <spdlog/spdlog.h>

#include "model/text.hpp"
#include "tests/simulation/brokers/scenario.hpp"
#include "tests/simulation/targets/scenario.hpp"

int main(int argc, char** argv) {
  const bool targets = argc > 1 && argv[1] == std::string_view{"targets"};
  if (targets) {
    --argc;
    ++argv;
  }
  const auto first = argc > 1 ? d2m::parse_integer(argv[1]) : std::nullopt;
  const auto count = argc > 2 ? d2m::parse_integer(argv[2]) : 1;
  if (!first || !count || *count < 1) {
    fmt::print(stderr, "usage: simulation [targets] FIRST_SEED [COUNT]\n");
    return 2;
  }
  spdlog::set_level(argc > 2 ? spdlog::level::off : spdlog::level::trace);
  spdlog::set_pattern("%v");

  d2m::test::Tally tally;
  int failures = 0;
  for (auto seed = *first; seed < *first + *count; ++seed) {
    try {
      const auto run = targets         ? d2m::test::targets::run_scenario
                       : seed % 2 == 0 ? d2m::test::brokers::run_scenario
                                       : d2m::test::run_scenario;
      run(static_cast<std::uint64_t>(seed), tally);
    } catch (const std::exception& error) {
      fmt::print("seed {} failed: {}\n", seed, error.what());
      ++failures;
    }
  }
  fmt::print("{} seeds, {} failed; {} commands, {} exchanges, {} of them unanswered, {} connections\n", *count,
             failures, tally.commands, tally.exchanges, tally.timeouts, tally.connections);
  return failures == 0 ? 0 : 1;
}
