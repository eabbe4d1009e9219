#include <spdlog/spdlog.h>

#include "bridge/core/jobs.hpp"

namespace d2m {
namespace {

constexpr Duration longest_wait_for_second_try = 5s;
constexpr Duration first_retry_of_refused = 15s;
/// For displays that are never switched off, and refused a read only because of the input or mode that they were in.
constexpr Duration retry_of_missing = 10min;

Duration doubling(Duration first, int failures, Duration longest) {
  return std::min(first * (1 << std::clamp(failures - 2, 0, 10)), longest);
}

/// A refusal is cheap and may be over soon. Silence costs the whole line a timeout.
Duration time_to_retry(const Outcome& outcome, int failures) {
  const bool may_pass = outcome.status == Outcome::refused || outcome.status == Outcome::not_now;
  return may_pass ? doubling(first_retry_of_refused, failures, retry_of_missing) : retry_of_missing;
}

bool seems_missing(const JobContext& display, const Property& property, const Outcome& outcome, int failures) {
  // A display that will not even state its power is busy, whatever its words.
  if (outcome.status == Outcome::not_now || display.refuses_power_reads || display.plan.takes_writes(property))
    return false;
  if (display.plan.was_stated(property) && outcome.status != Outcome::unsupported) return false;
  const bool needs_third_try =
      outcome.status == Outcome::timeout && (property.poll != Poll::rare || display.answers_late);
  return failures >= (needs_third_try ? 3 : 2) && display.power.is(true);
}

/// Some displays refuse to state a choice that has no code, such as a television's tuner.
bool has_unspeakable_value(const JobContext& display, const Property& property, const Outcome& outcome, int failures) {
  return property.type == Type::choice && outcome.status == Outcome::refused && failures >= 3 &&
         display.power.is(true) && !display.refuses_power_reads && !display.plan.takes_writes(property);
}

/// One failure proves nothing, since the display may just have gone into standby. So power is read between the tries.
void learn_from_failure(JobContext& display, const Property& property, const Outcome& outcome) {
  auto& plan = display.plan;
  const auto failures = plan.failed(property, display.now, outcome.status == Outcome::timeout);
  const auto& slot = display.state.slot(property);
  if (slot.offered() && seems_missing(display, property, outcome, failures)) {
    spdlog::info("{}: this model seems to lack {}: {}", display.settings.id, property.name,
                 outcome.message.empty() ? "it does not answer" : outcome.message);
    display.state.mark_missing(property);
  }
  if (has_unspeakable_value(display, property, outcome, failures)) display.state.forget(property);

  const bool may_state_again = plan.was_stated(property) && outcome.status != Outcome::timeout;
  const bool unreadable = !slot.offered() || (failures >= 3 && plan.takes_writes(property) && !may_state_again);
  if (unreadable && outcome.status == Outcome::timeout && property.poll == Poll::rare) {
    plan.spare_until(property, display.now + doubling(retry_of_missing, failures, 6h));
  } else if (unreadable) {
    plan.read_at(property, display.now + time_to_retry(outcome, failures));
  } else if (failures < 3) {
    plan.read_at(display.power.property(), long_ago);
    plan.read_at(property, display.now + std::min(display.settings.poll_status, longest_wait_for_second_try));
  } else {
    plan.read_by(property, display.now + time_to_retry(outcome, failures));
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
