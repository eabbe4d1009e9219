#include "bridge/core/poll_plan.hpp"

#include <algorithm>

#include "model/spread.hpp"

namespace d2m {
namespace {

constexpr Duration longest_beat = 50ms;
constexpr Duration slack_of_rare_reads = 10min;

/// Waking up costs more than a poll does, so polls that fall due at nearly the same time are made together.
TimePoint on_the_beat(TimePoint time, Duration interval, TimePoint now) {
  const auto beat = std::clamp<Duration>(interval / 100, 1ns, longest_beat);
  const auto before = time - time.time_since_epoch() % beat;
  return before > now ? before : before + beat;
}

}  // namespace

const PollPlan::Entry& PollPlan::next(TimePoint now, bool in_standby) const {
  return *std::ranges::min_element(entries_, {}, [this, now, in_standby](const Entry& entry) {
    if (in_standby && !entry.property->polled_in_standby) return std::pair{never, never};
    return std::pair{std::max(due(entry), now), entry.deadline};
  });
}

TimePoint PollPlan::due(const Entry& entry) const {
  return entry.property->poll == Poll::rare ? std::max(entry.due, rare_reads_from_) : entry.due;
}

void PollPlan::confirmed(const Property& property, TimePoint now) {
  auto* entry = find(property);
  if (entry == nullptr) return;
  entry->failures = entry->silences = 0;
  entry->spared = entry->takes_writes = false;
  entry->was_stated = true;
  plan_as_usual(*entry, now);
}

int PollPlan::failed(const Property& property, TimePoint now, bool silent) {
  auto* entry = find(property);
  if (entry == nullptr) return 0;
  plan_as_usual(*entry, now);
  ++entry->failures;
  entry->silences = silent ? entry->silences + 1 : 0;
  return silent ? entry->silences : entry->failures;
}

void PollPlan::read_at(const Property& property, TimePoint due) {
  auto* entry = find(property);
  if (entry == nullptr) return;
  entry->due = due;
  entry->deadline = due + (property.poll == Poll::rare ? slack_of_rare_reads : 0s);
}

void PollPlan::read_by(const Property& property, TimePoint due) {
  if (const auto* entry = find(property); entry != nullptr && due < entry->due) read_at(property, due);
}

void PollPlan::spare_until(const Property& property, TimePoint due) {
  read_at(property, due);
  if (auto* entry = find(property)) entry->spared = true;
}

void PollPlan::note_that_it_takes_writes(const Property& property) {
  if (auto* entry = find(property)) entry->takes_writes = true;
}

bool PollPlan::has(const Property& property, bool Entry::*mark) const {
  const auto found = std::ranges::find(entries_, &property, &Entry::property);
  return found != entries_.end() && (*found).*mark;
}

void PollPlan::refresh(TimePoint now, bool (*chosen)(const Property&), Duration wait) {
  for (auto& entry : entries_) {
    if (entry.spared || !chosen(*entry.property)) continue;
    const auto poll = entry.property->poll;
    const auto slack = &entry == &entries_.front() ? 0ms
                       : poll == Poll::status      ? 1ms
                       : poll == Poll::rare        ? slack_of_rare_reads
                                                   : std::min<Duration>(settings_.poll_status, 5s);
    entry.due = poll == Poll::status ? now : now + wait;
    entry.deadline = entry.due + slack;
    entry.failures = entry.silences = 0;
    entry.first_read = never;
  }
}

PollPlan::Entry* PollPlan::find(const Property& property) {
  const auto found = std::ranges::find(entries_, &property, &Entry::property);
  return found == entries_.end() ? nullptr : &*found;
}

Duration PollPlan::interval(const Property& property) const {
  switch (property.poll) {
    case Poll::status: return settings_.poll_status;
    case Poll::settings: return settings_.poll_settings;
    case Poll::diagnostics: return settings_.poll_diagnostics;
    case Poll::rare: return 10 * settings_.poll_settings;
    case Poll::identity: break;
  }
  return Duration::zero();
}

void PollPlan::plan_as_usual(Entry& entry, TimePoint now) const {
  const auto wait = interval(*entry.property);

  entry.first_read = std::min(entry.first_read, now);
  const auto head_start = entry.first_read == now ? share_for(settings_.id, wait) : 0s;
  entry.due = wait == Duration::zero() ? never : on_the_beat(now + wait - head_start, wait, now);
  entry.deadline = wait == Duration::zero() ? never : entry.due + wait;
}

}  // namespace d2m
