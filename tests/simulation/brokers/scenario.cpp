#include "tests/simulation/brokers/scenario.hpp"

#include "tests/simulation/brokers/mischief.hpp"
#include "tests/simulation/check.hpp"

namespace d2m::test::brokers {
namespace {

constexpr int mishaps = 25;
/// Longer than any keep-alive, so that a connection that does not last shows.
constexpr Duration between_looks = 20s;

void let_settle(Stage& stage, const Orders& orders, Truth& truth, Duration limit) {
  stage.pass(std::max<Duration>(stage.disturbed_until - stage.site.now(), 0s));
  stage.tell("the mischief ends");
  const auto end = stage.site.now() + limit;
  std::string difference;
  // Twice in a row, so that agreement is no accident on the way to something else.
  for (int agreements = 0; agreements < 2; agreements = difference.empty() ? agreements + 1 : 0) {
    if (!difference.empty() && stage.site.now() > end) throw BrokenPromise{difference};
    const int connections = stage.site.broker().connections;
    stage.pass(between_looks);
    difference = stage.site.broker().connections != connections ? "no connection lasts" : orders.unsettled();
    for (const auto& bridge : stage.bridges) {
      if (!stage.site.bridge(bridge.number)->connected()) difference = "a bridge is not connected";
    }
    if (difference.empty()) difference = truth.unsettled();
  }
}

}  // namespace

void run_scenario(std::uint64_t seed, Tally& tally) {
  Dice dice{seed};
  Stage stage{dice, seed};
  Orders orders{stage};
  Truth truth{stage};
  Mischief mischief{stage, orders, truth};
  for (int i = 0; i < mishaps; ++i) {
    stage.pass(dice.one_in(5) ? 0ms : dice.one_in(10) ? dice.between(1, 30) * 1000ms : dice.between(1, 2500) * 1ms);
    mischief.act();
  }
  // Breaks that happen to hit one message again and again look like hang-ups, and leave it out for five minutes.
  const auto usual_limit = stage.site.broker().connections > 3 ? 7min : 2min;
  let_settle(stage, orders, truth, mischief.has_withheld_answers() ? 25min : usual_limit);

  tally.commands += orders.count();
  tally.connections += static_cast<std::uint64_t>(stage.site.broker().connections);
}

}  // namespace d2m::test::brokers
