#include "model/timers.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>

#include "model/clock.hpp"
#include "model/text.hpp"

namespace d2m {
namespace {

constexpr std::array<std::string_view, 7> day_names{"monday", "tuesday",  "wednesday", "thursday",
                                                    "friday", "saturday", "sunday"};
constexpr std::size_t longest_timers_text = 250;

std::string short_name(std::size_t day) { return std::string{day_names.at(day).substr(0, 3)}; }

std::string days_in_words(Weekdays days) {
  if (days == 0) return "once";
  if (days == every_day) return "daily";
  const auto has = [days](std::size_t day) { return day < day_names.size() && (days >> day & 1U) != 0; };
  std::vector<std::string> runs;
  for (std::size_t day = 0; day < day_names.size(); ++day) {
    if (!has(day)) continue;
    const auto first = day;
    while (has(day + 1)) ++day;
    runs.push_back(short_name(first) + (day > first ? "-" + short_name(day) : ""));
  }
  return join(runs, ",");
}

std::optional<std::size_t> parse_day(std::string_view word) {
  word = trim(word);
  const auto* found = std::ranges::find_if(day_names, [word](auto name) { return name.starts_with(word); });
  if (word.size() < 3 || found == day_names.end()) return std::nullopt;
  return static_cast<std::size_t>(found - day_names.begin());
}

std::optional<Weekdays> parse_days(std::string_view text) {
  if (text.empty() || text == "daily") return every_day;
  Weekdays days = 0;
  for (const auto run : split(text, ',')) {
    const auto ends = split(run, '-');
    if (ends.empty() || ends.size() > 2) return std::nullopt;
    const auto first = parse_day(ends.front());
    const auto last = parse_day(ends.back());
    if (!first || !last) return std::nullopt;
    for (auto day = *first; day != *last; day = (day + 1) % day_names.size()) days |= 1U << day;
    days |= 1U << *last;
  }
  return days;
}

std::optional<std::string> parse_restart_schedule(std::string_view text) {
  if (lower(text) == "off") return "off";
  const auto time = parse_weekly_time(text);
  return time ? std::optional{to_text(*time)} : std::nullopt;
}

}  // namespace

std::string to_text(const WeeklyTime& time) {
  return fmt::format("{} {:02}:{:02}", days_in_words(time.days & every_day), time.hour, time.minute);
}

std::optional<WeeklyTime> parse_weekly_time(std::string_view text) {
  const auto space = text.rfind(' ');
  const bool has_days = space != std::string_view::npos;
  const auto days = parse_days(has_days ? lower(trim(text.substr(0, space))) : "");
  const auto time = parse_time_of_day(has_days ? text.substr(space + 1) : text);
  if (!days || !time || time->second != 0) return std::nullopt;
  return WeeklyTime{*days, time->hour, time->minute};
}

std::string to_text(const std::vector<PowerTimer>& timers) {
  std::vector<std::string> edges;
  edges.reserve(timers.size());
  for (const auto& timer : timers) edges.push_back((timer.on ? "on " : "off ") + to_text(timer.at));
  return edges.empty() ? "none" : printable(join(edges, "; "), longest_timers_text);
}

Property timers_row() {
  return text("timers").polled(Poll::rare).noted("The display's own timers that are enabled, or `none`");
}

Property disable_timers_row() { return action("disable_timers").noted("Stops all of the display's own timers"); }

Property restart_schedule_row() {
  return text("restart_schedule")
      .polled(Poll::rare)
      .typed_as("days and a time, such as mon-fri 03:00 or daily 03:00, or off", parse_restart_schedule);
}

}  // namespace d2m
