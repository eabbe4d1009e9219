#include "bridge/core/job_context.hpp"

#include "bridge/core/initial_state.hpp"
#include "model/text.hpp"

namespace d2m {
namespace {

constexpr Duration latest_reply = 15s;
/// Or on a protocol with a long reply timeout, one lost answer would let the next command expire.
constexpr Duration longest_wait_for_nameless = 12s;
/// Beyond `warmup`: a projector that says so may cool down and warm up again, but not for ever.
constexpr Duration longest_change_of_power = 2min;

}  // namespace

JobContext::JobContext(const LineSettings& on_line, DisplaySettings own, Port& line_port, const Tap& line_tap,
                       const Surroundings& around)
    : line{on_line},
      settings{std::move(own)},
      tap{line_tap},
      stagger{around.stagger},
      driver{settings.protocol->make_driver(
          settings.protocol->properties,
          {settings.address, !line.chain, settings.auto_notification && !lists(settings.exclude, "auto_notification"),
           around.local_time, settings.dialect, settings.password, settings.username})},
      state{initial_state(settings, around.listener, around.command_line)},
      plan{settings},
      presence{line, settings, state, plan},
      power{settings, state, plan, presence, line_port},
      queue{state, settings.command_timeout, settings.warmup + longest_change_of_power},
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
  if (const auto pause = driver->take_pause(); pause > 0s) {
    pacer.hold_until(now + pause);
    power.rest_until(now + pause);
  }
  for (auto& [property, value, kind, shape] : driver->take_readings()) {
    if (tap && kind == Reading::stated) tap(OnWire::understood, property->name + " = " + to_text(value));
    if (property->switches_power) {
      if (kind > Reading::changing || !std::holds_alternative<bool>(value)) continue;
      power.stated(std::get<bool>(value), kind == Reading::changing, now);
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

void JobContext::left_unanswered(const Exchange& exchange) {
  fell_out_of_step();
  owes_an_answer = true;
  if (!exchange.anonymous || !presence.answering()) return;
  nameless_answers_owed = now < nameless_answer_until ? nameless_answers_owed + 1 : 1;
  // Long enough for the answer to a repeat that is as late as the first was.
  nameless_answer_until = now + exchange.quiet_after + std::min(3 * settings.reply_timeout, longest_wait_for_nameless);
}

void JobContext::identity_read(const Property& property) {
  last_identity = &property;
  last_identity_read = now;
  if (now < out_of_step + latest_reply) plan.read_at(property, now + 2 * latest_reply);
}

void JobContext::heard() {
  presence.heard(now);
  power.heard();
}

std::optional<Failure> JobContext::obstacle() const {
  if (state.online() == false) {
    const auto cause = presence.port_is_down() ? presence.port_problem() : "it does not answer";
    return Failure{Error::unreachable, "the display on " + line.port + " is offline: " + cause};
  }
  if (power.is(false)) return Failure{Error::standby, "the display is in standby; switch it on first"};
  return std::nullopt;
}

}  // namespace d2m
