#include "bridge/core/command_queue.hpp"

#include <algorithm>
#include <utility>

namespace d2m {
namespace {

/// Only such commands can replace each other. Key presses, steps and reads each count.
bool sets_value(const Command& command) { return command.verb == Verb::set && command.property->type != Type::action; }

bool sets_block_field(const Command& command) { return sets_value(command) && command.property->field; }

Failure past_own_limit() { return {Error::expired, "it was too old to be started"}; }

}  // namespace

bool are_twins(const Command& one, const Command& other) {
  return one.origin != nullptr && one.origin == other.origin && one.property->name == other.property->name;
}

Result superseded(const Command& command) {
  auto result = result_of(command);
  result.superseded = true;
  return result;
}

void CommandQueue::push(Command command) {
  // What will never run must not replace what would.
  if (command.expires <= command.received) return display_.finish(result_of(command, past_own_limit()));
  for (std::size_t i = 0; i < entries_.size() && sets_value(command); ++i) {
    if (entries_[i].property != command.property || !sets_value(entries_[i])) continue;
    display_.finish(superseded(take(i)));
    break;
  }
  if (entries_.size() >= capacity) {
    display_.finish(
        result_of(command, {Error::overloaded, std::to_string(capacity) + " commands are already waiting"}));
    return;
  }
  entries_.push_back({std::move(command)});
}

void CommandQueue::resume_later(Command command) {
  if (holds_value_for(*command.property)) {
    display_.finish(superseded(command));
  } else {
    entries_.push_back({std::move(command), true});
  }
}

void CommandQueue::put_back(Entry entry, TimePoint now) {
  if (holds_value_for(*entry.property)) return display_.finish(superseded(entry));
  count_from(now);
  entries_.insert(entries_.begin(), std::move(entry));
}

TimePoint CommandQueue::first_ready(TimePoint now) {
  auto& since = entries_[next_index()].first_ready;
  return since = std::min(since, now);
}

std::vector<CommandQueue::Entry> CommandQueue::take_next() {
  std::vector<Entry> batch{take(next_index())};
  if (!sets_block_field(batch.front())) return batch;
  const auto& block = batch.front().property->write_code;
  for (std::size_t i = 0; i < entries_.size();) {
    if (sets_block_field(entries_[i]) && entries_[i].property->write_code == block && !must_wait(entries_[i])) {
      batch.push_back(take(i));
    } else {
      ++i;
    }
  }
  return batch;
}

TimePoint CommandQueue::expire(TimePoint now, TimePoint excused_until) {
  const auto excuse_began = std::exchange(excused_from_, now);
  const auto excuse_ended = std::min(now, std::exchange(excused_until_, excused_until));
  const auto excuse_to_come = std::clamp<Duration>(excused_until - now, 0s, longest_excuse_);
  auto next = never;
  for (std::size_t i = 0; i < entries_.size();) {
    auto& entry = entries_[i];
    entry.excused += std::max<Duration>(excuse_ended - std::max(excuse_began, entry.received), 0s);
    const auto excuse = std::min(entry.excused + excuse_to_come, longest_excuse_);
    const auto end = std::min(std::max(entry.received, counted_from_) + timeout_ + excuse, entry.expires);
    if (entry.continued || end > now) {
      if (!entry.continued) next = std::min(next, end);
      ++i;
    } else {
      const auto failure = entry.expires <= now
                               ? past_own_limit()
                               : Failure{Error::expired, "it could not start within " + to_text(timeout_)};
      display_.finish(result_of(take(i), failure));
    }
  }
  return next;
}

void CommandQueue::fail_all(const Failure& failure) {
  for (const auto& entry : std::exchange(entries_, {})) {
    // `expired` promises that nothing was sent.
    display_.finish(result_of(entry, entry.continued ? Failure{Error::timeout, failure.message} : failure));
  }
}

void CommandQueue::call_off_targets(std::string_view only) {
  for (auto i = entries_.size(); i-- > 0;) {
    if (entries_[i].is_for_a_target() && (only.empty() || entries_[i].property->name == only))
      display_.finish(superseded(take(i)));
  }
}

bool CommandQueue::holds_value_for(const Property& property) const {
  return std::ranges::any_of(entries_,
                             [&](const Entry& entry) { return entry.property == &property && sets_value(entry); });
}

const CommandQueue::Entry* CommandQueue::find_twin(const Command& command) const {
  const auto found = std::ranges::find_if(entries_, [&](const Entry& entry) { return are_twins(entry, command); });
  return found == entries_.end() ? nullptr : &*found;
}

std::size_t CommandQueue::next_index() const {
  auto found = std::ranges::find_if(entries_, [](const Entry& entry) { return entry.sets_power(true); });
  if (found == entries_.end() || must_wait(*found)) {
    found = std::ranges::find_if(entries_, [this](const Entry& entry) { return !must_wait(entry); });
  }
  return found == entries_.end() ? 0 : static_cast<std::size_t>(found - entries_.begin());
}

/// Commands for one property keep their order, and a message's power-off waits for the rest of that message.
bool CommandQueue::must_wait(const Entry& entry) const {
  const bool switches_off = entry.sets_power(false) && entry.origin != nullptr;
  return std::ranges::any_of(entries_, [&](const Entry& other) {
    if (&other == &entry) return false;
    if (other.property != entry.property) return switches_off && other.origin == entry.origin;
    return !entry.continued && (other.continued || &other < &entry);
  });
}

CommandQueue::Entry CommandQueue::take(std::size_t index) {
  auto entry = std::move(entries_[index]);
  entries_.erase(entries_.begin() + static_cast<std::ptrdiff_t>(index));
  return entry;
}

}  // namespace d2m
