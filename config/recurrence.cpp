#include "config/recurrence.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <span>

#include "config/libical.hpp"
#include "config/values.hpp"

namespace d2m {
namespace {

/// Outlook's zones begin in this year. Before it, libical would switch to the Julian calendar.
constexpr int first_recurring_year = 1601;

std::span<const short> listed(std::span<const short> by_part) {
  return {by_part.begin(), std::ranges::find(by_part, ICAL_RECURRENCE_ARRAY_MAX)};
}

/// Refuses what would keep libical busy for hours, and what it gets wrong without a word.
void check_rule(const icalrecurrencetype& rule, const CalendarLine& line) {
  if (rule.freq < ICAL_DAILY_RECURRENCE || listed(rule.by_hour).size() > 1 || listed(rule.by_minute).size() > 1 ||
      listed(rule.by_second).size() > 1)
    throw line.mistake("a rule may repeat daily at most; write FREQ=DAILY, with an event for each time of day");
  const auto refuse = [&](const std::string& what) {
    throw line.mistake(what + " is not supported; list the days instead");
  };
  if (rule.rscale != nullptr) refuse("RSCALE");
  if (rule.freq < ICAL_MONTHLY_RECURRENCE && !listed(rule.by_set_pos).empty()) refuse("BYSETPOS by day or week");
  if (!listed(rule.by_week_no).empty()) refuse("BYWEEKNO");
  if (rule.freq == ICAL_DAILY_RECURRENCE &&
      std::ranges::any_of(listed(rule.by_month_day), [](short day) { return day < 0; }))
    refuse("a negative BYMONTHDAY with FREQ=DAILY");
}

icalrecurrencetype read_rule(const CalendarLine& line) {
  const auto& ical = libical();
  const auto property = parse_ical_property(line.text);
  const auto* value = property ? ical.icalproperty_get_value(property.get()) : nullptr;
  if (value == nullptr || ical.icalvalue_isa(value) != ICAL_RECUR_VALUE)
    throw line.mistake(in_quotes(line.word()) + " is not a rule such as FREQ=YEARLY;BYMONTH=5;BYDAY=-1MO");
  const auto rule = ical.icalvalue_get_recur(value);
  check_rule(rule, line);
  return rule;
}

/// About how many days libical tries, which for a rule that seldom matches is far more than it finds.
std::int64_t days_tried(const icalrecurrencetype& rule, std::chrono::seconds span) {
  const auto days = span / 24h / std::max<short>(rule.interval, 1);
  switch (rule.freq) {
    case ICAL_DAILY_RECURRENCE: return days;
    case ICAL_WEEKLY_RECURRENCE: return days / 7 * std::max<std::int64_t>(std::ssize(listed(rule.by_day)), 1);
    case ICAL_MONTHLY_RECURRENCE: return days / 30;
    default: return days / 365;
  }
}

}  // namespace

std::vector<LocalTime> Recurrences::expand(const CalendarLine& line, LocalTime start, const LocalEnd& local_end) {
  using namespace std::chrono;
  auto rule = read_rule(line);
  if (start < local_days{year{first_recurring_year} / 1 / 1})
    throw line.mistake(fmt::format("a rule cannot begin before the year {}", first_recurring_year));
  auto end = local_days{year{last_year + 1} / 1 / 1} - 1s;
  if (rule.until.year != 0) end = std::min(end, local_end(from_ical(rule.until, line)));
  if (end < start) return {};
  rule.until = to_ical(end);

  const auto& ical = libical();
  const std::unique_ptr<icalrecur_iterator, decltype(&icalrecur_iterator_free)> iterator{
      ical.icalrecur_iterator_new(rule, to_ical(start)), ical.icalrecur_iterator_free};
  std::vector<LocalTime> starts;
  while (iterator) {
    const auto next = ical.icalrecur_iterator_next(iterator.get());
    if (next.year == 0) break;
    spend(1, line);
    starts.push_back(from_ical(next, line).local);
  }
  // libical has searched thousands of years for this answer, so a file gets only one such rule.
  if (starts.empty()) throw line.mistake(in_quotes(line.word()) + " matches no day; correct or remove the rule");
  if (std::ssize(starts) == rule.count) end = starts.back();
  spend(std::max<std::int64_t>(days_tried(rule, end - start) - std::ssize(starts), 0), line);
  return starts;
}

void Recurrences::spend(std::int64_t count, const CalendarLine& line) {
  left_ -= count;
  if (left_ >= 0) return;
  throw line.mistake(fmt::format(
      "the calendar has more than {} recurrences until {}; give its rules an end, or export only the holidays", most,
      last_year));
}

}  // namespace d2m
