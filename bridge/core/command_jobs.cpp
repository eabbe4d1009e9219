#include <fmt/core.h>

#include <algorithm>

#include "bridge/core/jobs.hpp"
#include "model/wanted.hpp"

namespace d2m {
namespace {

/// Some displays acknowledge at once and take a moment to switch.
constexpr int most_read_backs = 3;
constexpr Duration pause_between_read_backs = 500ms;
/// Long enough to outlast a vendor's pause between two steps.
constexpr Duration read_back_stays_fresh = 6s;

Step fail(JobContext& display, const Failure& failure) {
  for (const auto& command : std::exchange(display.running, {})) display.state.finish(result_of(command, failure));
  return Outcome::ok;
}

/// Standby is the usual reason for a refusal or silence, and the one that a user can act on.
Step explain_and_fail(JobContext& display, const Outcome& outcome) {
  if (display.running.front().property->command_line_only) return fail(display, failure_of(display, outcome));
  return display.then(check_power(display), [&display, outcome](const Outcome&) {
    const auto obstacle = display.obstacle();
    if (obstacle && obstacle->error == Error::standby) return fail(display, *obstacle);
    const auto& slot = display.state.slot(*display.running.front().property);
    // From a display that is asleep or busy, "no such command" may be all that it can say.
    const bool awake = display.power.is(true) && !display.refuses_power_reads;
    if (outcome.status == Outcome::unsupported && !awake && slot.offered())
      return fail(display, {Error::refused, outcome.message + ", and does not say that it is on"});
    const bool lacking = !slot.offered() && !obstacle && outcome.status != Outcome::not_now;
    return fail(display, lacking ? Failure{Error::unsupported, "this model lacks " + slot.property->name}
                                 : failure_of(display, outcome));
  });
}

/// Ends the running commands whose value is now the state.
void finish_those_confirmed(JobContext& display, const std::function<bool(const Command&)>& confirmed) {
  std::erase_if(display.running, [&](const Command& command) {
    if (!confirmed(command)) return false;
    auto result = result_of(command);
    if (command.property->type != Type::action) result.value = display.state.slot(*command.property).value;
    display.state.finish(std::move(result));
    return true;
  });
}

Step succeed(JobContext& display) {
  finish_those_confirmed(display, [](const Command&) { return true; });
  return Outcome::ok;
}

/// Nothing says what an action changes, so whatever it might have is read again.
void follow_up_action(JobContext& display, const Property& action) {
  if (action.changes == Reach::status) {
    display.plan.refresh(display.now, [](const Property& property) { return property.poll == Poll::status; });
    return;
  }
  display.plan.refresh(display.now,
                       [](const Property& property) { return property.poll != Poll::identity || property.drifts; });
  if (action.changes != Reach::everything) return;
  display.presence.start_afresh(display.now, {});
  for (const auto& slot : display.state.slots()) {
    if (slot.property->writable() && !slot.property->readable()) display.state.forget(*slot.property);
  }
}

Step trust_acknowledgement(JobContext& display) {
  for (const auto& command : display.running) {
    if (command.property->type == Type::action) {
      follow_up_action(display, *command.property);
    } else {
      display.state.confirm(*command.property, command.value);
      display.plan.note_that_it_takes_writes(*command.property);
    }
  }
  return succeed(display);
}

bool state_bears_out(const JobContext& display, const Command& command, bool acknowledged) {
  const auto& stated = display.state.slot(*command.property).value;
  return stated && bears_out(*command.property, command.value, *stated, acknowledged);
}

Step read_back(JobContext& display, const Outcome& written, int round) {
  const auto& first = *display.running.front().property;
  const bool stated_already = written.read_back && round == 1;
  auto question = stated_already ? Step{Outcome::ok} : display.driver->read(first);
  return display.then(std::move(question), [&display, &first, written, round](const Outcome& read) -> Step {
    const bool acknowledged = written.status == Outcome::ok;
    if (read.status != Outcome::ok && acknowledged && round == 1) return trust_acknowledgement(display);
    if (read.status == Outcome::ok || read.status == Outcome::unsupported) {
      finish_those_confirmed(display, [&](const Command& command) {
        const bool was_read = read.status == Outcome::ok || &command != &display.running.front();
        return was_read && state_bears_out(display, command, acknowledged);
      });
    }
    if (display.running.empty()) {
      display.last_read_back = &first;
      display.last_read_back_at = display.now;
      return Outcome::ok;
    }
    if (!acknowledged) return explain_and_fail(display, written);

    const auto& property = *display.running.front().property;
    if (round < most_read_backs && !display.queue.holds_value_for(property)) {
      display.pacer.hold_until(display.now + pause_between_read_backs);
      return read_back(display, written, round + 1);
    }
    const auto stated = to_text(display.state.slot(property).value.value_or("nothing"));
    return explain_and_fail(display, {Outcome::refused, "the display acknowledged, but then reported " + stated});
  });
}

/// `present` is what the display has just stated for the first running command.
Step write(JobContext& display, std::optional<Value> present = std::nullopt) {
  if (display.running.front().property->switches_power) {
    display.power.hold(std::move(std::exchange(display.running, {}).front()));
    return write_power(display);
  }
  std::vector<Change> changes;
  changes.reserve(display.running.size());
  for (const auto& command : display.running) changes.push_back({command.property, command.value, command.continued});
  changes.front().present = std::move(present);
  display.last_read_back = nullptr;
  return display.then(display.driver->write(changes), [&display](const Outcome& written) -> Step {
    if (written.status == Outcome::unfinished) {
      for (auto& command : std::exchange(display.running, {})) display.queue.resume_later(std::move(command));
      return written;
    }
    if (display.running.front().property->readable()) return read_back(display, written, 1);
    if (written.status == Outcome::ok) return trust_acknowledgement(display);
    // Only the acknowledgement may have been lost, and there is no way to ask.
    if (written.status == Outcome::timeout) display.state.forget(*display.running.front().property);
    return explain_and_fail(display, written);
  });
}

/// A step ends at the edge of the range. It never goes the other way, even from a value beyond that edge.
std::int64_t level_after_step(const Property& property, std::int64_t present, const Command& step) {
  const auto size = std::max(step.step_size().value_or(property.step), property.rounding);
  const auto from = std::clamp(present, property.min - size, property.max + size);
  const auto rungs =
      std::clamp(from + (step.verb == Verb::up ? size : -size), property.min, property.max) - property.min;
  const auto next = property.min + rungs - rungs % property.step;
  return step.verb == Verb::up ? std::max(next, present) : std::min(next, present);
}

/// Turns toggle, up or down into the value that follows the present one.
Step write_relative(JobContext& display) {
  auto& command = display.running.front();
  const auto& property = display.state.slot(*command.property).described();
  const auto& present = display.state.slot(*command.property).value;
  if (!present || std::holds_alternative<std::string>(*present)) {
    return fail(display, {Error::invalid_value, "the present " + property.name + " is not known; send a value"});
  }
  if (const auto* level = std::get_if<std::int64_t>(&*present)) {
    const auto next = level_after_step(property, *level, command);
    if (next == *level) return succeed(display);
    command.value = next;
  } else {
    command.value = !std::get<bool>(*present);
  }
  command.verb = Verb::set;
  if (command.sets_power(true) && display.stagger.interval > 0s) {
    // Only now is it known that this toggle needs a turn.
    display.queue.put_back(std::move(std::exchange(display.running, {}).front()), display.now);
    return Outcome::ok;
  }
  return write(display, present);
}

/// Reads the first running command's property, and goes on only if that works.
Step after_fresh_read(JobContext& display, Step (*next)(JobContext&)) {
  const auto& property = *display.running.front().property;
  if (property.switches_power) {
    const bool was_offline = display.state.online() == false;
    return display.then(check_power(display), [&display, next, was_offline](const Outcome& read) {
      const bool silent_standby = display.presence.out_of_contact() && display.state.online() == true;
      if (read.status == Outcome::ok || silent_standby) return next(display);
      const bool still_offline = was_offline && display.state.online() == false;
      return fail(display, still_offline ? *display.obstacle() : failure_of(display, read));
    });
  }
  return display.then(display.driver->read(property), [&display, &property, next](const Outcome& read) {
    // Of a value that the display takes but will not state, the last that it took is all there is to step from.
    const bool only_written =
        display.running.front().is_relative() && display.plan.takes_writes(property) && read.status != Outcome::timeout;
    return read.status == Outcome::ok || only_written ? next(display) : explain_and_fail(display, read);
  });
}

/// Of several steps that were sent at once, each can start from the read-back of the one before.
bool was_just_read_back(const JobContext& display, const Command& command) {
  const auto at = display.last_read_back_at;
  return display.last_read_back == command.property && at >= command.received && at > display.out_of_step &&
         display.now < at + read_back_stays_fresh;
}

Step read_after_broadcast(JobContext& display) {
  return display.then(display.driver->read(*display.running.front().property), [&display](const Outcome& read) -> Step {
    finish_those_confirmed(display, [&](const Command& command) {
      return read.status == Outcome::ok && state_bears_out(display, command, false);
    });
    return display.running.empty() ? Outcome::ok : write(display);
  });
}

Step republish(JobContext& display) {
  const auto& command = display.running.front();
  if (!command.is_for_a_target()) display.state.republish(*command.property);
  return succeed(display);
}

/// A silent display takes a whole timeout to check, which on a shared line it may not claim for every command.
bool power_check_is_recent(const JobContext& display, const Command& command) {
  const bool costly = display.presence.out_of_contact() && display.line.chain;
  return display.power_checked + (costly ? 4 * display.settings.reply_timeout : 0s) >= command.received;
}

}  // namespace

Failure failure_of(const JobContext& display, const Outcome& outcome) {
  if (outcome.status == Outcome::unsupported) return {Error::unsupported, outcome.message};
  if (outcome.status == Outcome::refused || outcome.status == Outcome::not_now)
    return {Error::refused, outcome.message};
  if (display.presence.port_is_down())
    return {Error::unreachable, display.line.port + ": " + display.presence.port_problem()};
  return {Error::timeout, "the display did not answer within " + to_text(display.settings.reply_timeout)};
}

Step run_next_command(JobContext& display) {
  const auto& next = display.queue.next();
  const auto& property = *next.property;
  const bool read_in_standby = next.verb == Verb::get && property.polled_in_standby && display.presence.answering();
  const bool needs_display_on = !property.switches_power && !property.command_line_only && !read_in_standby;
  const auto obstacle = needs_display_on ? display.obstacle() : std::nullopt;
  // The display may have come back since it was last asked.
  if (obstacle && !power_check_is_recent(display, next)) return check_power(display);
  // An ON has had its turn by now, and is confirmed by more than its acknowledgement.
  const bool needs_clean_line = next.verb != Verb::get && !next.sets_power(true) && !property.command_line_only;
  if (!obstacle && needs_clean_line && display.owes_an_answer && display.presence.answering())
    return flush_late_answers(display);

  display.running = display.queue.take_next();
  if (obstacle) return fail(display, *obstacle);
  const auto& command = display.running.front();
  if (command.verb == Verb::get) return after_fresh_read(display, republish);
  if (!command.is_relative()) return write(display);
  const bool needs_read = property.readable() && !was_just_read_back(display, command);
  return needs_read ? after_fresh_read(display, write_relative) : write_relative(display);
}

Step confirm_broadcast(JobContext& display) {
  display.running = display.queue.take_next();
  if (display.running.front().property->switches_power) {
    display.power.hold(std::move(std::exchange(display.running, {}).front()));
    return confirm_broadcast_power(display);
  }
  if (!display.obstacle()) return read_after_broadcast(display);
  return display.then(check_power(display), [&display](const Outcome&) {
    const auto obstacle = display.obstacle();
    return obstacle ? fail(display, *obstacle) : read_after_broadcast(display);
  });
}

}  // namespace d2m
