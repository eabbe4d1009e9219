#include "tests/simulation/scenario.hpp"

#include "tests/simulation/checks.hpp"
#include "tests/simulation/random_actions.hpp"

namespace d2m::test {
namespace {

constexpr int events = 60;
/// Long enough to step every level across its range, and to try again what seemed to be missing.
constexpr Duration time_to_settle = 30min;

void settle(World& world) {
  world.tell("the faults end");
  for (const auto& member : world.plan.members) world.mend(member);
  std::string difference;
  // Twice in a row, so that agreement is no accident on the way to something else.
  for (int agreements = 0, round = 0; agreements < 2; ++round) {
    if (round * 15s > time_to_settle) throw BrokenPromise{difference};
    world.pass(15s);
    difference = world.unsettled();
    agreements = difference.empty() ? agreements + 1 : 0;
  }
}

}  // namespace

void run_scenario(std::uint64_t seed, Tally& tally) {
  Dice dice{seed};
  World world{make_up_site(dice, seed)};
  for (const auto make : {check_effects, check_limits, check_retained_state, check_time_to_result, check_hold_up,
                          check_expiry, check_last_power_command, check_stagger, check_failed_wake}) {
    world.add(make(world));
  }
  for (int i = 0; i < events; ++i) {
    act_at_random(world, dice);
    world.pass(dice.one_in(3) ? 0ms : dice.one_in(8) ? dice.between(1, 40) * 1000ms : dice.between(1, 1500) * 1ms);
  }
  settle(world);

  tally.commands += static_cast<std::uint64_t>(world.commands());
  for (const auto& cable : world.site.cables()) {
    tally.exchanges += cable.line.counters().exchanges;
    tally.timeouts += cable.line.counters().timeouts;
  }
}

}  // namespace d2m::test
