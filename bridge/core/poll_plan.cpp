#include "bridge/core/poll_plan.hpp"

#include <algorithm>

#include "model/spread.hpp"

namespace d2m {
namespace {

constexpr Duration longest_beat = 50ms;

/// Waking up costs more than a poll does, so polls that fall due at nearly the same time are made together.
TimePoint on_the_beat(TimePoint time, Duration interval, TimePoint now) {
  const auto beat = std::clamp<Duration>(interval / 100, 1ns, longest_beat);
  const auto before = time - time.time_since_epoch() % beat;
  return before > now ? before : before + beat;
}

}  // namespace

const PollPlan::Entry& PollPlan::next(TimePoint now, bool in_standby) const {
  return *std::ranges::min_element(entries_, {}, [now, in_standby](const Entry& entry) {
    if (in_standby && !entry.property->polled_in_standby) return std::pair{never, never};
    return std::pair{std::max(entry.due, now), entry.deadline};
  });
}

void PollPlan::confirmed(const Property& property, TimePoint now) {
  auto* entry = find(property);
  if (entry == nullptr) return;
  entry->failures = 0;
  plan_as_usual(*entry, now);
}

int PollPlan::failed(const Property& property, TimePoint now) {
  auto* entry = find(property);
  if (entry == nullptr) return 0;
  plan_as_usual(*entry, now);
  return ++entry->failures;
}

void PollPlan::read_at(const Property& property, TimePoint due) {
  if (auto* entry = find(property)) entry->due = entry->deadline = due;
}

void PollPlan::refresh(TimePoint now, bool (*chosen)(const Property&), Duration wait) {
  for (auto& entry : entries_) {
    if (!chosen(*entry.property)) continue;
    const bool status = entry.property->poll == Poll::status;
    const auto slack = &entry == &entries_.front() ? 0ms : status ? 1ms : std::min<Duration>(settings_.poll_status, 5s);
    const auto due = status ? now : now + wait;
    entry = {entry.property, due, due + slack};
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
