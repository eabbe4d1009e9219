#include "bridge/core/power.hpp"

#include "bridge/core/command_queue.hpp"
#include "model/spread.hpp"

namespace d2m {
namespace {

constexpr Duration longest_cool_down = 10s;
constexpr Duration between_stated_probes = 2s;
constexpr Duration between_wakes = 5s;
/// A display that answers from standby may still be about to obey what was sent.
constexpr Duration time_to_obey = 5s;

}  // namespace

Power::Power(const DisplaySettings& settings, DisplayState& display, PollPlan& plan, Presence& presence, Port& port)
    : settings_{settings},
      display_{display},
      plan_{plan},
      presence_{presence},
      port_{port},
      property_{settings.protocol->properties.front()} {}

void Power::stated(bool on, bool changing, TimePoint now) {
  using enum PowerEvent;
  take(on ? (changing ? says_warming : says_on) : (changing ? says_cooling : says_off), now);
}

void Power::heard() {
  woken_ = long_ago;
  answer_due_ = never;
  display_.set_wake_failed(false);
}

TimePoint Power::watch_for_answer(TimePoint now) {
  if (!answer_is_overdue(now)) return answer_due_;
  if (presence_.out_of_contact()) display_.set_wake_failed(true);
  return never;
}

void Power::send_wake(TimePoint now) {
  if (!settings_.wake_on_lan || now < woken_ + between_wakes) return;
  woken_ = now;
  port_.wake(*settings_.wake_on_lan);
}

void Power::finish(std::optional<Failure> failure) {
  if (!command_) return;
  auto result = result_of(*std::exchange(command_, std::nullopt));
  result.failure = std::move(failure);
  display_.finish(std::move(result));
}

void Power::supersede(TimePoint now) {
  display_.finish(superseded(*std::exchange(command_, std::nullopt)));
  take(PowerEvent::superseded, now);
}

void Power::take(PowerEvent event, TimePoint now) {
  const auto step = power_step(state_, event);
  const auto perform_between = [&](PowerAction first, PowerAction end) {
    for (auto index = static_cast<int>(first); index < static_cast<int>(end); ++index) {
      if (step.actions.has(static_cast<PowerAction>(index))) perform(static_cast<PowerAction>(index), now);
    }
  };
  // The state is published before the result that rests on it.
  perform_between(PowerAction{}, PowerAction::succeed);
  state_ = step.next;
  if (state_ == PowerState::settled)
    state_ = is(true) ? PowerState::on : is(false) ? PowerState::off : PowerState::unknown;
  publish_status();
  perform_between(PowerAction::succeed, PowerAction::count);
}

void Power::perform(PowerAction action, TimePoint now) {
  switch (action) {
    case PowerAction::show_on:
      if (is(false)) reread(now);
      return display_.confirm(property_, true);
    case PowerAction::show_off: return show_off(now);
    case PowerAction::reread: return reread(now);
    case PowerAction::send_wake: return send_wake(now);
    case PowerAction::time_wake:
      return wait_for(std::max(settings_.warmup, settings_.wake_on_lan ? settings_.command_timeout : 0s), now);
    case PowerAction::time_warm_up: return wait_for(settings_.warmup, now);
    case PowerAction::time_cool_down: return wait_for(std::min(settings_.warmup, longest_cool_down), now);
    case PowerAction::time_statement:
      next_probe_ = now + between_stated_probes;
      deadline_ = next_probe_ + settings_.warmup;
      return;
    case PowerAction::hurry: deadline_ = std::min(deadline_, now + time_to_obey); return;
    case PowerAction::probe_now: return probe_at(now);
    case PowerAction::expect_answer: answer_due_ = std::min(answer_due_, deadline_); return;
    case PowerAction::doubt_silence: answer_due_ = std::min(answer_due_, now); return;
    case PowerAction::recheck: return plan_.read_at(property_, now);
    case PowerAction::end_wait:
      presence_.forget_misses();
      // Without an availability, nothing has been heard since the start.
      if (presence_.port_is_down() || !display_.online()) conclude_silence(now);
      return;
    case PowerAction::note_link:
      // Availability must not stay unknown for as long as a wake takes.
      return display_.online() ? presence_.show_port_fault() : conclude_silence(now);
    case PowerAction::conclude_silence: return conclude_silence(now);
    case PowerAction::succeed:
      if (command_ && command_->value == display_.slot(property_).value) finish();
      return;
    case PowerAction::fail_unanswered:
      return finish(
          Failure{presence_.port_is_down() ? Error::unreachable : Error::timeout, "the display did not come on"});
    case PowerAction::fail_unchanged:
      return finish(Failure{Error::refused, "the display acknowledged, but its power state did not change"});
    case PowerAction::count: return;
  }
}

void Power::show_off(TimePoint now) {
  if (is(false)) return;
  display_.confirm(property_, false);
  for (const auto& slot : display_.slots()) {
    const auto& row = *slot.property;
    if (!slot.offered() || row.switches_power) continue;
    if (row.polled_in_standby) plan_.read_at(row, now);
    if (!row.cleared_in_standby || !row.stale_in_standby) continue;
    // Even without a value here, an earlier run may have left one on the broker.
    slot.value ? display_.forget(row) : display_.republish(row);
  }
}

void Power::wait_for(Duration limit, TimePoint now) {
  deadline_ = now + limit;
  next_probe_ = now + std::min<Duration>(1s, limit / 4);
  readiness_probes_ = 0;
}

/// A whole building is switched on at once, and its confirmations go before the reading of every setting.
void Power::reread(TimePoint now) { presence_.start_afresh(now, 1s + share_for(settings_.id, 4s)); }

void Power::conclude_silence(TimePoint now) {
  if (presence_.silence_means_standby()) show_off(now);
  presence_.fell_silent(now);
}

void Power::publish_status() {
  using enum PowerState;
  if (state_ == starting || state_ == warming || state_ == stated_warming) {
    display_.confirm(power_status_property(), "warming");
  } else if (state_ == stopping || state_ == stated_cooling) {
    display_.confirm(power_status_property(), "cooling");
  } else if (const auto& value = display_.slot(property_).value; value && std::holds_alternative<bool>(*value)) {
    display_.confirm(power_status_property(), std::get<bool>(*value) ? "on" : "off");
  } else {
    display_.forget(power_status_property());
  }
}

}  // namespace d2m
