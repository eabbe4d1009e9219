#include "bridge/core/poll_plan.hpp"

#include "drivers/catalogue.hpp"
#include "tests/support/catch.hpp"

namespace d2m::test {

TEST_CASE("a fleet's polls fall due together on a beat, and keep their interval") {
  const auto& power = protocols().front()->properties.front();
  std::set<TimePoint> wake_ups;
  for (int i = 0; i < 2000; ++i) {
    const DisplaySettings settings{.id = "d" + std::to_string(i)};
    PollPlan plan{settings};
    plan.add(power);
    const auto start = long_ago + 1h + i * 7us;
    plan.confirmed(power, start);
    const auto due = plan.next(start, true).due;
    wake_ups.insert(due);
    plan.confirmed(power, due + 3ms);
    REQUIRE(plan.next(due, true).due == due + settings.poll_status);
  }
  CHECK(wake_ups.size() <= 101);
  CHECK(wake_ups.size() >= 90);
}

}  // namespace d2m::test
