#include "drivers/wall_clock.hpp"

#include <fmt/core.h>

namespace d2m {
namespace {

std::chrono::year_month_day calendar_day(int year, MonthDay date) {
  return std::chrono::year{year} / date.month / date.day;
}

bool wall_clocks_agree(const WallClock& written, const WallClock& stated) {
  const auto day = calendar_day(stated.year, stated.date);
  const std::chrono::days past_midnight{stated.time.hour < written.time.hour ? 1 : 0};
  return clock_agrees(to_text(written.time), to_text(stated.time)) && day.ok() &&
         std::chrono::sys_days{day} == std::chrono::sys_days{calendar_day(written.year, written.date)} + past_midnight;
}

}  // namespace

WallClock wall_clock(const std::tm& local) {
  // No display takes a leap second.
  return {local.tm_year + 1900,
          {local.tm_mon + 1, local.tm_mday},
          {local.tm_hour, local.tm_min, std::min(local.tm_sec, 59)}};
}

Outcome check_date(int year, MonthDay date) {
  if (calendar_day(year, date).ok()) return {};
  return {Outcome::refused,
          fmt::format("the display's year, {}, has no {}; sync_clock sets the year", year, to_text(date))};
}

Step confirm_clock(const WallClock& written, const std::function<Step(WithClock)>& get) {
  const auto compare = [written](const WallClock& stated) -> Step {
    if (wall_clocks_agree(written, stated)) return Outcome::ok;
    return Outcome{Outcome::refused,
                   fmt::format("the display stated {}-{} {}", stated.year, to_text(stated.date), to_text(stated.time))};
  };
  return after(get(compare), [](const Outcome& read) {
    if (read.status == Outcome::ok || read.status == Outcome::timeout) return read;
    return Outcome{Outcome::refused, "the clock was acknowledged, but on reading it back " + read.message};
  });
}

}  // namespace d2m
