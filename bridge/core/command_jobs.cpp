#include <fmt/core.h>

#include <algorithm>

#include "bridge/core/jobs.hpp"

namespace d2m {
namespace {

/// Some displays acknowledge at once and take a moment to switch.
constexpr int most_read_backs = 3;
constexpr Duration pause_between_read_backs = 500ms;

using Entry = CommandQueue::Entry;

Step fail(JobContext& display, const Failure& failure) {
  for (const auto& command : std::exchange(display.running, {})) display.state.finish(result_of(command, failure));
  return Outcome::ok;
}

/// Standby is the usual reason for a refusal or silence, and the one that a user can act on.
Step explain_and_fail(JobContext& display, const Outcome& outcome) {
  if (display.running.front().property->command_line_only) return fail(display, failure_of(display, outcome));
  return display.then(check_power(display), [&display, outcome](const Outcome&) {
    const auto obstacle = display.obstacle();
    return fail(display, obstacle && obstacle->error == Error::standby ? *obstacle : failure_of(display, outcome));
  });
}

/// Ends the running commands whose value is now the state.
void finish_those_confirmed(JobContext& display, const std::function<bool(const Entry&)>& confirmed) {
  std::erase_if(display.running, [&](const Entry& command) {
    if (!confirmed(command)) return false;
    auto result = result_of(command);
    if (command.property->type != Type::action) result.value = display.state.slot(*command.property).value;
    display.state.finish(std::move(result));
    return true;
  });
}

Step succeed(JobContext& display) {
  finish_those_confirmed(display, [](const Entry&) { return true; });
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
    }
  }
  return succeed(display);
}

Step read_back(JobContext& display, const Outcome& written, int round) {
  const auto& first = *display.running.front().property;
  return display.then(display.driver->read(first), [&display, written, round](const Outcome& read) -> Step {
    const bool acknowledged = written.status == Outcome::ok;
    if (read.status != Outcome::ok && acknowledged && round == 1) return trust_acknowledgement(display);
    if (read.status == Outcome::ok || read.status == Outcome::unsupported) {
      finish_those_confirmed(display, [&](const Entry& command) {
        const bool was_read = read.status == Outcome::ok || &command != &display.running.front();
        const bool equal = display.state.slot(*command.property).value == command.value;
        return was_read && (equal || (acknowledged && command.property->drifts));
      });
    }
    if (display.running.empty()) return Outcome::ok;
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

Step write(JobContext& display) {
  if (display.running.front().property->switches_power) {
    display.power.hold(std::move(std::exchange(display.running, {}).front()));
    return write_power(display);
  }
  std::vector<Change> changes;
  changes.reserve(display.running.size());
  for (const auto& command : display.running) changes.push_back({command.property, command.value, command.continued});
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

/// Turns toggle, up or down into the value that follows the present one.
Step write_relative(JobContext& display) {
  auto& command = display.running.front();
  const auto& property = display.state.slot(*command.property).described();
  const auto& present = display.state.slot(*command.property).value;
  if (!present || std::holds_alternative<std::string>(*present)) {
    return fail(display, {Error::invalid_value, "the present " + property.name + " is not known; send a value"});
  }
  if (const auto* level = std::get_if<std::int64_t>(&*present)) {
    const auto next = *level + (command.verb == Verb::up ? property.step : -property.step);
    if (next < property.min || next > property.max) return succeed(display);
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
  return write(display);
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
  return display.then(display.driver->read(property), [&display, &property, next](Outcome read) {
    if (read.status == Outcome::ok) return next(display);
    if (!display.state.slot(property).offered()) read = {Outcome::unsupported, "this model lacks " + property.name};
    return explain_and_fail(display, read);
  });
}

Step republish(JobContext& display) {
  display.state.republish(*display.running.front().property);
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

  display.running = display.queue.take_next();
  if (obstacle) return fail(display, *obstacle);
  const auto& command = display.running.front();
  if (command.verb == Verb::get) return after_fresh_read(display, republish);
  if (command.is_relative())
    return property.readable() ? after_fresh_read(display, write_relative) : write_relative(display);
  const bool thought_missing = !display.state.slot(property).offered() && display.running.size() == 1;
  return thought_missing ? after_fresh_read(display, write) : write(display);
}

}  // namespace d2m
