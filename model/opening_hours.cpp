#include "model/opening_hours.hpp"

#include <algorithm>

#include "model/time.hpp"

namespace d2m {
namespace {

constexpr std::chrono::days one_day{1};

/// Sorts the intervals, drops empty ones, and joins those that touch.
template <typename Point>
void merge_intervals(std::vector<Interval<Point>>& intervals) {
  std::ranges::sort(intervals, {}, &Interval<Point>::begin);
  std::vector<Interval<Point>> merged;
  for (const auto& next : intervals) {
    if (next.end <= next.begin) continue;
    if (merged.empty() || merged.back().end < next.begin) merged.push_back(next);
    merged.back().end = std::max(merged.back().end, next.end);
  }
  merged.shrink_to_fit();
  intervals = std::move(merged);
}

/// The interval that holds the point, or else the next one.
template <typename Point>
const Interval<Point>* interval_from(const std::vector<Interval<Point>>& merged, Point point) {
  const auto found = std::ranges::upper_bound(merged, point, {}, &Interval<Point>::end);
  return found == merged.end() ? nullptr : &*found;
}

bool is_gapless(const Week& week) {
  std::vector<DaySpan> all;
  // The Sunday before may reach into Monday.
  for (int day = -1; day < 7; ++day) {
    for (const auto& span : week.at(static_cast<std::size_t>((day + 7) % 7)))
      all.push_back({span.begin + day * one_day, span.end + day * one_day});
  }
  merge_intervals(all);
  return std::ranges::any_of(all, [](const DaySpan& span) { return span.begin <= 0s && span.end >= 7 * one_day; });
}

/// The earliest day whose spans may reach the time.
Day day_before(UnixTime time, const Zone& zone) {
  return std::chrono::floor<std::chrono::days>(zone.local(time)) - one_day;
}

}  // namespace

OpeningHours::OpeningHours(Week week, Holidays holidays)
    : week_{std::move(week)}, holidays_{std::move(holidays)}, gapless_{is_gapless(week_)} {
  for (auto& spans : week_) merge_intervals(spans);
  merge_intervals(holidays_.days);
  merge_intervals(holidays_.times);
}

OpeningHours::State OpeningHours::at(UnixTime time, const Zone& zone) const {
  auto opens = next_within_spans(time, zone);
  const Interval<UnixTime>* cut = nullptr;
  while (opens) {
    cut = interval_from(holidays_.times, *opens);
    if (cut == nullptr || cut->begin > *opens) break;
    opens = next_within_spans(cut->end, zone);
  }
  if (opens != time) return {false, opens};
  const auto closes = next_outside_spans(time, zone);
  return {true, cut != nullptr ? std::min(cut->begin, closes.value_or(cut->begin)) : closes};
}

std::optional<UnixTime> OpeningHours::next_within_spans(UnixTime time, const Zone& zone) const {
  if (std::ranges::all_of(week_, [](const auto& spans) { return spans.empty(); })) return std::nullopt;
  for (auto day = day_before(time, zone);; day += one_day) {
    if (const auto* off = interval_from(holidays_.days, day); off != nullptr && off->begin <= day) day = off->end;
    for (const auto& span : spans_of(day)) {
      const auto end = zone.when(day + span.end);
      if (end <= time) continue;
      if (const auto begin = zone.when(day + span.begin); begin < end) return std::max(begin, time);
    }
  }
}

std::optional<UnixTime> OpeningHours::next_outside_spans(UnixTime time, const Zone& zone) const {
  auto reach = time;
  for (auto day = day_before(time, zone); zone.when(day) <= reach; day += one_day) {
    const auto* off = interval_from(holidays_.days, day - one_day);
    if (gapless_ && off == nullptr) return std::nullopt;
    if (gapless_ && off->begin > day) {
      // Only a holiday ends such hours, so the days until then need no visit.
      day = off->begin - one_day;
      reach = std::max(reach, zone.when(off->begin));
    }
    if (off = interval_from(holidays_.days, day); off != nullptr && off->begin <= day) continue;
    for (const auto& span : spans_of(day)) {
      if (zone.when(day + span.begin) <= reach) reach = std::max(reach, zone.when(day + span.end));
    }
  }
  return reach;
}

const std::vector<DaySpan>& OpeningHours::spans_of(Day day) const {
  return week_.at(std::chrono::weekday{day}.iso_encoding() - 1);
}

}  // namespace d2m
