#include "bridge/core/job_context.hpp"

#include "bridge/core/initial_state.hpp"
#include "model/text.hpp"

namespace d2m {
namespace {

constexpr Duration latest_reply = 15s;

}  // namespace

JobContext::JobContext(const LineSettings& on_line, DisplaySettings own, Port& line_port, const Tap& line_tap,
                       const Surroundings& around)
    : line{on_line},
      settings{std::move(own)},
      port{line_port},
      tap{line_tap},
      driver{settings.protocol->make_driver(
          settings.protocol->properties,
          {settings.address, !line.chain, settings.auto_notification && !lists(settings.exclude, "auto_notification"),
           around.local_time, settings.dialect, settings.password})},
      state{initial_state(settings, around.listener, around.command_line)},
      plan{settings},
      presence{line, settings, state, plan},
      queue{state, settings.command_timeout},
      pacer{settings.protocol->pacing} {
  plan.reserve(state.slots().size());
  for (const auto& slot : state.slots()) {
    if (slot.offered() && slot.property->readable()) plan.add(*slot.property);
  }
}

Step JobContext::then(Step operation, std::function<Step(const Outcome&)> next) {
  return after(std::move(operation), [this, next = std::move(next)](const Outcome& outcome) {
    take_readings();
    return next(outcome);
  });
}

void JobContext::take_readings() {
  for (auto& [property, value, kind, shape] : driver->take_readings()) {
    if (tap && kind == Reading::stated) tap(OnWire::understood, property->name + " = " + to_text(value));
    if (property == &presence.power()) {
      presence.power_stated(value, now, kind == Reading::changing);
      power_checked = now;
    } else if (kind == Reading::missing) {
      state.mark_missing(*property);
    } else if (kind == Reading::unknown) {
      state.forget(*property);
    } else if (kind == Reading::reshaped) {
      state.reshape(*property, std::move(shape));
      continue;
    } else {
      state.confirm(*property, std::move(value));
    }
    plan.confirmed(*property, now);
  }
}

void JobContext::fell_out_of_step() {
  out_of_step = now;
  if (last_identity != nullptr && now < last_identity_read + latest_reply)
    plan.read_at(*last_identity, now + 2 * latest_reply);
}

void JobContext::identity_read(const Property& property) {
  last_identity = &property;
  last_identity_read = now;
  if (now < out_of_step + latest_reply) plan.read_at(property, now + 2 * latest_reply);
}

void JobContext::wake() {
  if (!settings.wake_on_lan || now < woken + 5s) return;
  woken = now;
  port.wake(*settings.wake_on_lan);
}

}  // namespace d2m
