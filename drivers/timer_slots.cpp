#include "drivers/timer_slots.hpp"

#include <fmt/core.h>

#include <memory>

namespace d2m {
namespace {

Outcome about_slot(std::size_t slot, Outcome outcome) {
  if (!outcome.message.empty()) outcome.message = fmt::format("timer {}: {}", slot + 1, outcome.message);
  return outcome;
}

Outcome fields_make_no_sense(ByteView fields) {
  return {Outcome::refused, "the display's answer is not understood: " + to_hex(fields)};
}

Step get_slot(const TimerSlots& slots, std::size_t slot, TimerSlots::WithFields next) {
  return slots.get(slot, [fewest = slots.fewest_fields, next = std::move(next)](const Bytes& fields) {
    return fields.size() < fewest ? Step{fields_make_no_sense(fields)} : next(fields);
  });
}

/// Visits the slots from this one on, then runs `finish`.
Step visit_slots(const TimerSlots& slots, std::size_t slot,
                 const std::function<Step(std::size_t slot, const Bytes& fields)>& visit,
                 const std::function<void()>& finish) {
  if (slot == slots.count) {
    finish();
    return Outcome::ok;
  }
  return after(get_slot(slots, slot, std::bind_front(visit, slot)), [=](const Outcome& outcome) -> Step {
    if (outcome.status != Outcome::ok) return about_slot(slot, outcome);
    return visit_slots(slots, slot + 1, visit, finish);
  });
}

}  // namespace

Step read_timer_slots(const TimerSlots& slots) {
  const auto found = std::make_shared<std::vector<PowerTimer>>();
  const auto collect = [found, edges_of = slots.edges](std::size_t /*slot*/, const Bytes& fields) -> Step {
    const auto edges = edges_of(fields);
    if (!edges) return fields_make_no_sense(fields);
    found->insert(found->end(), edges->begin(), edges->end());
    return Outcome::ok;
  };
  return visit_slots(slots, 0, collect, [found, report = slots.report] { report(to_text(*found)); });
}

Step disable_timer_slots(const TimerSlots& slots) {
  const auto confirm = [is_enabled = slots.is_enabled](const Bytes& fields) -> Step {
    if (!is_enabled(fields)) return Outcome::ok;
    return Outcome{Outcome::refused, "the display acknowledged, but it is still enabled"};
  };
  const auto disable = [slots, confirm](std::size_t slot, const Bytes& fields) -> Step {
    if (!slots.is_enabled(fields)) return Outcome::ok;
    return if_ok(slots.disable(slot, fields), [=] { return get_slot(slots, slot, confirm); });
  };
  return visit_slots(slots, 0, disable, [report = slots.report] { report(to_text(std::vector<PowerTimer>{})); });
}

}  // namespace d2m
