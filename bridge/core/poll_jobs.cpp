#include <spdlog/spdlog.h>

#include "bridge/core/jobs.hpp"

namespace d2m {
namespace {

constexpr Duration longest_wait_for_second_try = 5s;
/// For displays that are never switched off, and refused a read only because of the input or mode that they were in.
constexpr Duration retry_of_missing = 10min;

/// One failure proves nothing, since the display may just have gone into standby. So power is read between the tries.
void learn_from_failure(JobContext& display, const Property& property, const Outcome& outcome) {
  const auto failures = display.plan.failed(property, display.now);
  const auto& slot = display.state.slot(property);
  const bool may_be_missing = !slot.value || outcome.status == Outcome::unsupported;
  const bool convinced = failures >= (outcome.status == Outcome::timeout ? 3 : 2) && display.power.is(true);

  if (!slot.offered() || (may_be_missing && convinced)) {
    if (slot.offered()) {
      spdlog::info("{}: this model seems to lack {}: {}", display.settings.id, property.name,
                   outcome.message.empty() ? "it does not answer" : outcome.message);
    }
    display.state.mark_missing(property);
    display.plan.read_at(property, display.now + retry_of_missing);
  } else if (failures < 3) {
    display.plan.read_at(display.power.property(), long_ago);
    display.plan.read_at(property, display.now + std::min(display.settings.poll_status, longest_wait_for_second_try));
  } else if (property.poll == Poll::identity) {
    display.plan.read_at(property, display.now + retry_of_missing);
  }
}

}  // namespace

Step poll(JobContext& display, const Property& property) {
  if (property.switches_power) return check_power(display);
  return display.then(display.driver->poll(property), [&display, &property](const Outcome& outcome) {
    if (outcome.status == Outcome::ok) {
      display.plan.confirmed(property, display.now);
      if (property.poll == Poll::identity) display.identity_read(property);
    } else if (!display.presence.port_is_down()) {
      learn_from_failure(display, property, outcome);
    }
    return outcome;
  });
}

Step prepare(JobContext& display) {
  return display.then(display.driver->prepare(), [&display](const Outcome& outcome) {
    display.presence.prepared();
    return outcome;
  });
}

}  // namespace d2m
