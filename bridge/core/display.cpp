#include "bridge/core/display.hpp"

#include "bridge/core/jobs.hpp"

namespace d2m {
namespace {

constexpr int most_attempts = 2;
constexpr int most_interruptions = 3;

std::optional<Step> unless_ended(Step step) { return step.exchange ? std::optional{std::move(step)} : std::nullopt; }

}  // namespace

Display::Display(const LineSettings& line, DisplaySettings settings, Port& port, const Tap& tap,
                 const Surroundings& surroundings)
    : parts_{line, std::move(settings), port, tap, surroundings}, polling_{!surroundings.command_line} {}

void Display::submit(Command command) {
  parts_.now = command.received;
  if (is_kept_by_bridge(*command.property)) {
    auto result = result_of(command);
    result.value = parts_.state.slot(*command.property).value;
    if (result.value) parts_.state.republish(*command.property);
    parts_.state.finish(std::move(result));
    return;
  }
  parts_.queue.push(std::move(command));
  if (stopped_ != nullptr) parts_.queue.fail_all({Error::expired, stopped_});
}

const Command* Display::write_under_way(const Property& property) const {
  const auto writes = [&](const Command& command) {
    return command.property == &property && command.verb == Verb::set;
  };
  if (const auto& held = parts_.power.command(); held && writes(*held)) return &*held;
  const auto found = std::ranges::find_if(parts_.running, writes);
  return found == parts_.running.end() ? nullptr : &*found;
}

TimePoint Display::expire(TimePoint now) {
  auto& power = parts_.power;
  auto& queue = parts_.queue;
  if (stopped_ != nullptr) queue.fail_all({Error::expired, stopped_});
  // Waiting for a turn is what the user asked for, so it does not make a command stale.
  if (needs_power_turn()) queue.count_from(parts_.stagger.next_turn);
  queue.expire(now, power.busy_until());
  if (!job_ && power.command() && queue.holds_value_for(power.property())) power.supersede(now);
  if (!job_ && power.deadline() <= now) {
    power.take(PowerEvent::time_up, now);
    // What the display said during the wait may not have been believed.
    parts_.power_checked = long_ago;
  }
  const auto wake = wake_when_due(now);
  return std::min(
      {wake, queue.expire(now, power.busy_until()), power.watch_for_answer(now), job_ ? never : power.deadline()});
}

Display::Demand Display::demand(TimePoint now) const {
  const auto& pacer = parts_.pacer;
  if (job_ && job_is_command_) return {pacer.ready_for_command(), true, last_served_};
  if (command_can_start(now)) return {ready_for_command(), true, last_served_};
  if (job_) return {pacer.ready_for_command(), false, last_served_};
  if (in_transition()) {
    const auto next_probe = parts_.power.next_probe();
    return {std::max(pacer.ready_for_command(), next_probe), false, next_probe};
  }
  if (needs_power_turn()) return {std::max(ready_for_command(), parts_.stagger.next_turn), true, last_served_};
  if (!polling_) return {};
  if (parts_.presence.needs_preparing()) return {pacer.ready_for_poll(), false, last_served_};
  const auto& entry = next_poll(std::max(now, pacer.ready_for_poll()));
  return {std::max(pacer.ready_for_poll(), parts_.plan.due(entry)), false, entry.deadline};
}

const Exchange* Display::begin_exchange(TimePoint now) {
  parts_.now = now;
  if (std::exchange(needs_greeting_, false)) greeting_ = unless_ended(parts_.driver->greet());
  if (greeting_) return &*greeting_->exchange;
  // A poll is only reads, so it can make way at any point.
  if (!job_ || (!job_is_command_ && command_can_start(now))) start_job(now);
  if (!job_) return nullptr;
  last_served_ = now;
  parts_.pacer.sent(now);
  return &*job_->exchange;
}

void Display::end_exchange(const Frames& frames, Ending ending, TimePoint now) {
  parts_.now = now;
  if (greeting_) {
    const auto then = std::move(greeting_->then);
    greeting_ = unless_ended(then(frames));
    return;
  }
  const auto& exchange = *job_->exchange;
  const bool heard = ending == Ending::answered || ending == Ending::garbled;
  parts_.pacer.ended(now, heard, exchange.quiet_after);
  if (exchange.precedes_write && parts_.power.command() && parts_.power.command()->sets_power(true))
    parts_.stagger.next_turn = std::max(parts_.stagger.next_turn, ready_for_command() + parts_.stagger.interval);
  if (!heard) parts_.left_unanswered(exchange);
  // If this answered the first attempt, the repeat's own answer is as far behind it as the repeat was.
  if (heard && attempts_ > 0 && now < parts_.nameless_answer_until)
    parts_.nameless_answer_until = std::max(parts_.nameless_answer_until, now + settings().reply_timeout + 1s);

  if (ending == Ending::interrupted && ++interruptions_ <= most_interruptions) {
    if (!exchange.repeatable) continue_job({});
    return;
  }
  if (heard) {
    parts_.heard();
    job_is_rare_ = false;  // the model does not ignore it, so the rest gets the usual patience
  } else {
    parts_.presence.missed();
  }
  const bool again = ending != Ending::answered && exchange.repeatable && ++attempts_ < most_attempts &&
                     parts_.presence.worth_repeating() && !in_transition() && (!job_is_rare_ || parts_.answers_late);
  if (!again) continue_job(frames);
}

bool Display::overhear(ByteView frame, TimePoint now) {
  if (!parts_.driver->overhear(frame)) return false;
  parts_.now = now;
  parts_.fell_out_of_step();
  parts_.answers_late = parts_.answers_late || parts_.owes_an_answer;
  if (parts_.nameless_answers_owed > 0 && --parts_.nameless_answers_owed == 0) parts_.nameless_answer_until = long_ago;
  parts_.heard();
  parts_.take_readings();
  return true;
}

void Display::port_opened(TimePoint now) {
  if (parts_.presence.port_opened(now)) parts_.power.probe_at(now);
  parts_.driver->connected();
  greeting_.reset();
  needs_greeting_ = true;
}

void Display::port_failed(Link reason, const std::string& explanation, TimePoint now) {
  parts_.now = now;
  parts_.presence.port_failed(reason, explanation);
  parts_.power.take(PowerEvent::port_down, now);
  parts_.power_checked = now;
  for (expire(now); job_ || command_can_start(now); expire(now)) {
    if (job_) {
      continue_job({});
    } else {
      start_job(now);
    }
  }
}

void Display::stop(const char* reason) {
  polling_ = false;
  stopped_ = reason;
  parts_.queue.fail_all({Error::expired, reason});
}

void Display::abandon(const char* reason) {
  stop(reason);
  job_.reset();
  const Failure failure{Error::timeout, std::string{"the display has not confirmed it, and "} + reason};
  for (const auto& command : std::exchange(parts_.running, {})) parts_.state.finish(result_of(command, failure));
  parts_.power.finish(failure);
}

std::size_t Display::unfinished_commands() const {
  return parts_.queue.size() + parts_.running.size() + (parts_.power.command() ? 1 : 0);
}

const CommandQueue::Entry* Display::next_command() const {
  return has_command_to_start() && !(job_ && job_is_command_) ? &parts_.queue.next() : nullptr;
}

std::optional<Bytes> Display::broadcast_for(const Command& shared) const {
  const auto* own = parts_.queue.find_twin(shared);
  if (own == nullptr || own->verb != Verb::set || own->continued) return std::nullopt;
  // Each display is confirmed by a read, and power-on may have to take turns.
  if (!own->property->readable() || own->property->type == Type::action) return std::nullopt;
  if (own->sets_power(true) && parts_.stagger.interval > 0s) return std::nullopt;
  return parts_.driver->broadcast({own->property, own->value});
}

TimePoint Display::hold_for_neighbours(TimePoint now) {
  constexpr Duration longest_hold = 10s;
  return held_until_ = parts_.queue.first_ready(now) + std::min(longest_hold, settings().command_timeout / 3);
}

bool Display::seems_to_obey() const { return parts_.queue.next().property->switches_power || !parts_.obstacle(); }

void Display::broadcast_sent(TimePoint now) {
  parts_.now = now;
  parts_.pacer.sent(now);
  parts_.pacer.ended(now, true, parts_.queue.next().property->pause_after_write);
  job_is_command_ = true;
  job_is_rare_ = false;
  adopt(confirm_broadcast(parts_));
}

bool Display::power_on_is_next() const { return !parts_.queue.empty() && parts_.queue.next().sets_power(true); }

/// Mains power may have come and gone since the last poll, and whether a turn is needed depends on it.
bool Display::needs_power_check() const {
  return parts_.stagger.interval > 0s && power_on_is_next() && answering() &&
         parts_.power_checked < parts_.queue.next().received;
}

bool Display::needs_power_turn() const {
  if (parts_.stagger.interval == 0s || !power_on_is_next() || needs_power_check()) return false;
  const bool out_of_reach = parts_.presence.port_is_down() && parts_.state.online() == false;
  return !out_of_reach && !(answering() && parts_.power.is(true));
}

void Display::take_power_turn(TimePoint now) {
  if (needs_power_turn()) parts_.stagger.next_turn = now + parts_.stagger.interval;
}

/// Waking need not wait for a connection attempt to time out, nor for the end of a wake that was called off.
TimePoint Display::wake_when_due(TimePoint now) {
  auto& power = parts_.power;
  if (!power_on_is_next() || power.command() || (job_ && job_is_command_)) return never;
  const bool asleep = settings().wake_on_lan && !answering() && parts_.state.online() != false && !power.changing();
  if (!asleep && power.state() != PowerState::recalled) return never;
  if (needs_power_check()) return never;
  if (needs_power_turn() && now < parts_.stagger.next_turn) return parts_.stagger.next_turn;
  take_power_turn(now);
  power.hold(std::move(parts_.queue.take_next().front()));
  power.take(PowerEvent::wake, now);
  return never;
}

bool Display::has_command_to_start() const {
  return !parts_.queue.empty() && !in_transition() && !parts_.power.command();
}

bool Display::command_can_start(TimePoint now) const {
  return has_command_to_start() && now >= held_until_ && (now >= parts_.stagger.next_turn || !needs_power_turn());
}

const PollPlan::Entry& Display::next_poll(TimePoint now) const {
  return answering() ? parts_.plan.next(now, parts_.power.is(false)) : parts_.plan.power();
}

void Display::start_job(TimePoint now) {
  job_is_command_ = command_can_start(now);
  job_is_rare_ = false;
  if (job_is_command_ && needs_power_check()) return adopt(check_power(parts_));
  if (job_is_command_) take_power_turn(now);
  // The command will fail, but the display may well come on.
  if (job_is_command_ && power_on_is_next() && parts_.state.online() == false && parts_.stagger.interval == 0s)
    parts_.power.send_wake(now);
  if (job_is_command_) return adopt(run_next_command(parts_));
  if (in_transition()) return adopt(probe_transition(parts_));
  if (parts_.presence.needs_preparing()) return adopt(prepare(parts_));
  const auto& property = *next_poll(now).property;
  job_is_rare_ = property.poll == Poll::rare;
  adopt(poll(parts_, property));
}

void Display::adopt(Step step) {
  attempts_ = interruptions_ = 0;
  job_ = unless_ended(std::move(step));
  parts_.take_readings();
}

void Display::continue_job(const Frames& frames) {
  const auto then = std::move(job_->then);
  adopt(then(frames));
}

}  // namespace d2m
