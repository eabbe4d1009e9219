#include "bridge/core/jobs.hpp"

namespace d2m {
namespace {

/// A power command does not wait longer than this for a vendor's pause to end before it is read back.
constexpr Duration longest_wait_for_read_back = 6s;
constexpr Duration transition_probe_interval = 1s;
/// In low-power standby, the first command may only wake the interface, which can take 10 s.
constexpr Duration patience_with_not_now = 15s;

enum class ReadBack { answered, unanswered, forbidden };

Step finish(JobContext& display, std::optional<Failure> failure = std::nullopt) {
  const bool failed = failure.has_value();
  display.power.finish(std::move(failure));
  if (failed) display.power.take(PowerEvent::refused, display.now);
  return Outcome::ok;
}

/// An answer about power shows that no earlier one is still to come.
Step read_power(JobContext& display, Step question, std::function<Step(const Outcome&)> next) {
  return display.then(std::move(question), [&display, next = std::move(next)](const Outcome& outcome) {
    if (outcome.status == Outcome::ok) display.owes_an_answer = false;
    return next(outcome);
  });
}

Step read_power(JobContext& display, std::function<Step(const Outcome&)> next) {
  return read_power(display, display.driver->read(display.power.property()), std::move(next));
}

/// The display has acknowledged the command, but has not stated what it asked for.
PowerEvent after_acknowledgement(const JobContext& display, bool on, ReadBack read_back) {
  using enum PowerEvent;
  if (read_back == ReadBack::answered) return on ? on_lags : off_lags;
  if (on) return read_back == ReadBack::forbidden ? on_unread : on_deaf;
  return display.settings.protocol->silent_in_standby ? off_silent : off_unread;
}

/// Neither the command nor the read-back was answered.
Step after_silence(JobContext& display, bool on) {
  auto& power = display.power;
  if (power.state() == PowerState::waking) {
    power.probe_at(display.now + transition_probe_interval);
    return Outcome::ok;
  }
  const bool was_offline = display.state.online() == false;
  return display.then(check_power(display), [&display, &power, on, was_offline](const Outcome& read) {
    const bool online = display.state.online() == true;
    if (online && !on && power.answer_is_overdue(display.now)) {
      return finish(display, Failure{Error::unreachable, "the display has not answered since a power-on that failed"});
    }
    // Silence may show standby, but never that a display is on.
    if (online && power.is(on) && (!on || read.status == Outcome::ok)) return finish(display);
    if (on && !power.changing() && (online || !(was_offline || display.presence.port_is_down()))) {
      power.take(PowerEvent::on_unanswered, display.now);
      return Step{Outcome::ok};
    }
    if (on && !online) power.take(PowerEvent::on_hopeless, display.now);
    return finish(display, was_offline && !online ? display.obstacle() : failure_of(display, {Outcome::timeout}));
  });
}

/// Has an ON repeated that was answered with "not now". False once that has gone on for too long.
bool try_on_again(JobContext& display) {
  auto& power = display.power;
  if (power.state() != PowerState::waking && power.changing()) return false;
  if (display.on_put_off < power.command()->received) display.on_put_off = display.now;
  // The result should be the display's own words, so this ends before the wait does.
  const auto limit = std::min<Duration>(patience_with_not_now, display.settings.warmup / 2);
  if (display.now >= display.on_put_off + limit) return false;
  power.take(PowerEvent::on_unanswered, display.now);
  power.heard();
  power.probe_at(display.now + transition_probe_interval);
  return true;
}

Step conclude(JobContext& display, bool on, const Outcome& written, ReadBack read_back) {
  auto& power = display.power;
  const bool stated = read_back == ReadBack::answered;
  if (!power.command()) return Outcome::ok;  // the read-back has confirmed it
  if (stated && power.is(on)) return finish(display);
  if (written.status == Outcome::ok) {
    power.take(after_acknowledgement(display, on, read_back), display.now);
    return Outcome::ok;
  }
  if (written.status == Outcome::timeout && (!stated || power.changing())) return after_silence(display, on);
  if (on && written.status == Outcome::not_now && try_on_again(display)) return Outcome::ok;
  return finish(display, failure_of(display, written));
}

/// The reads that only a display which takes commands will answer.
std::vector<const Property*> everyday_reads(const JobContext& display) {
  std::vector<const Property*> reads;
  for (const auto& slot : display.state.slots()) {
    const auto& property = *slot.property;
    const bool everyday = property.poll == Poll::status && property.readable() && property.writable();
    if (everyday && slot.offered() && !property.polled_in_standby) reads.push_back(&property);
  }
  return reads;
}

Step read_power_back(JobContext& display, bool on, const Outcome& written) {
  return read_power(display, [&display, on, written](const Outcome& read) {
    return conclude(display, on, written, read.status == Outcome::ok ? ReadBack::answered : ReadBack::unanswered);
  });
}

/// From a display that standby had silenced, one such answer shows both that it is on and that it is ready.
Step confirm_on_by(JobContext& display, const Property& everyday) {
  return display.then(display.driver->read(everyday), [&display](const Outcome& read) {
    if (read.status == Outcome::timeout) return conclude(display, true, {}, ReadBack::unanswered);
    if (read.status != Outcome::ok) return read_power_back(display, true, {});
    display.owes_an_answer = false;
    display.power.stated(true, false, display.now);
    auto end = conclude(display, true, {}, ReadBack::answered);
    display.power.take(PowerEvent::ready, display.now);
    return end;
  });
}

/// Many displays say that they are on well before they take commands, so warm-up ends with another answer.
Step probe_readiness(JobContext& display) {
  const auto candidates = everyday_reads(display);
  const auto turn = display.power.readiness_probes();
  display.power.count_readiness_probe();
  auto probe = candidates.empty() ? Step{Outcome::ok} : display.driver->read(*candidates[turn % candidates.size()]);
  return display.then(std::move(probe), [&display](const Outcome& outcome) {
    display.power.probe_at(display.now + transition_probe_interval);
    if (outcome.status == Outcome::ok) display.power.take(PowerEvent::ready, display.now);
    return outcome;
  });
}

Step ask_for_power(JobContext& display, int attempt) {
  // A display that keeps sending other frames, or answers too late, is there and yet never answers this.
  constexpr int most_attempts_at_power = 4;
  auto& power = display.power;
  auto question = display.presence.answering() ? display.driver->read(power.property()) : display.driver->probe();
  return read_power(display, std::move(question), [&display, &power, attempt](const Outcome& outcome) -> Step {
    if (outcome.status != Outcome::ok) {
      display.plan.failed(power.property(), display.now, outcome.status == Outcome::timeout);
      if (outcome.status == Outcome::timeout && display.presence.silence_is_certain()) {
        power.take(PowerEvent::silence, display.now);
      } else if (outcome.status == Outcome::timeout && attempt < most_attempts_at_power && !power.changing()) {
        return ask_for_power(display, attempt + 1);
      }
    }
    display.power_checked = display.now;
    display.refuses_power_reads = outcome.status != Outcome::ok && outcome.status != Outcome::timeout;
    return outcome;
  });
}

}  // namespace

Step check_power(JobContext& display) { return ask_for_power(display, 1); }

Step flush_late_answers(JobContext& display) {
  const auto done = [&display](const Outcome& outcome) {
    display.owes_an_answer = false;
    return outcome;
  };
  return display.then(check_power(display), [&display, done](const Outcome& outcome) -> Step {
    // The refusal may itself have been the late answer.
    return display.refuses_power_reads ? display.then(check_power(display), done) : done(outcome);
  });
}

Step write_power(JobContext& display) {
  const auto& property = display.power.property();
  const bool on = display.power.command()->sets_power(true);
  const bool was_silenced = display.settings.protocol->silent_in_standby && !display.presence.answering();
  return display.then(display.driver->write({{&property, on}}), [&display, on, was_silenced](const Outcome& written) {
    const auto pause_ends = display.pacer.ready_for_command();
    display.power.rest_until(pause_ends);
    // Waiting for the silence that follows OFF would hold up a whole chain, and prove nothing.
    const bool falls_silent = !on && display.settings.protocol->silent_in_standby;
    if (written.status == Outcome::ok && (falls_silent || pause_ends > display.now + longest_wait_for_read_back)) {
      return conclude(display, on, written, ReadBack::forbidden);
    }
    const auto proofs =
        on && was_silenced && written.status == Outcome::ok ? everyday_reads(display) : std::vector<const Property*>{};
    return proofs.empty() ? read_power_back(display, on, written) : confirm_on_by(display, *proofs.front());
  });
}

Step confirm_broadcast_power(JobContext& display) {
  auto& power = display.power;
  const bool on = power.command()->sets_power(true);
  const bool was_answering = display.presence.answering();
  power.rest_until(display.pacer.ready_for_command());
  return read_power(display, [&display, &power, on, was_answering](const Outcome& read) -> Step {
    if (!power.command()) return Outcome::ok;
    if (read.status == Outcome::ok && power.is(on)) return finish(display);
    if (read.status != Outcome::timeout || display.presence.port_is_down()) return write_power(display);
    if (!on && was_answering && display.settings.protocol->silent_in_standby) {
      power.take(PowerEvent::off_silent, display.now);
    } else if (on && display.state.online() == true && !power.changing()) {
      power.take(PowerEvent::on_unanswered, display.now);
    } else {
      return write_power(display);
    }
    return Outcome::ok;
  });
}

Step probe_transition(JobContext& display) {
  using enum PowerState;
  auto& power = display.power;
  if (power.state() == waking) return write_power(display);
  if (power.state() == warming && power.readiness_probes() == 0) return probe_readiness(display);
  return read_power(display, [&display, &power](const Outcome& outcome) -> Step {
    const auto state = power.state();
    const bool answered = outcome.status == Outcome::ok;
    // An ON that came meanwhile has its own first probe, and a statement sets the time of the next.
    if (state == waking || (answered && (state == stated_warming || state == stated_cooling))) return outcome;
    if (answered && state == warming) return probe_readiness(display);
    if (!answered && power.command()) {
      power.take(after_acknowledgement(display, power.command()->sets_power(true), ReadBack::unanswered), display.now);
    }
    power.probe_at(display.now + transition_probe_interval);
    return outcome;
  });
}

}  // namespace d2m
