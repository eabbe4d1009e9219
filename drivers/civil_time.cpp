#include "drivers/civil_time.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <chrono>

namespace d2m {
namespace {

std::chrono::year_month_day calendar_day(const CivilTime& time) {
  return std::chrono::year{time.year} / time.date.month / time.date.day;
}

}  // namespace

bool CivilTime::has_real_date() const { return calendar_day(*this).ok(); }

bool CivilTime::has_real_time() const { return time.hour < 24 && time.minute < 60 && time.second < 60; }

bool CivilTime::is_same_day(const CivilTime& other) const { return calendar_day(*this) == calendar_day(other); }

int CivilTime::weekday() const { return static_cast<int>(std::chrono::weekday{calendar_day(*this)}.c_encoding()); }

CivilTime civil_time(const std::tm& local) {
  return {local.tm_year + 1900,
          {local.tm_mon + 1, local.tm_mday},
          {local.tm_hour, local.tm_min, std::min(local.tm_sec, 59)}};
}

std::optional<Outcome> objection_to_day(const CivilTime& wanted, int first_year, int last_year) {
  if (wanted.year < first_year || wanted.year > last_year) {
    return Outcome{Outcome::refused, fmt::format("the year would be {}, but the display counts from {} to {}",
                                                 wanted.year, first_year, last_year)};
  }
  if (wanted.has_real_date()) return std::nullopt;
  return Outcome{Outcome::refused, fmt::format("the display's year {} has no {}", wanted.year, to_text(wanted.date))};
}

Outcome judge_clock(const CivilTime& written, const CivilTime& stated) {
  const auto days_on =
      (std::chrono::sys_days{calendar_day(stated)} - std::chrono::sys_days{calendar_day(written)}).count();
  // The date may have been read on either side of midnight.
  const bool past_midnight = stated.time.hour < written.time.hour;
  if ((days_on == 0 || (days_on == 1 && past_midnight)) && clock_agrees(to_text(written.time), to_text(stated.time)))
    return {};
  return {Outcome::refused, fmt::format("the display acknowledged, but then reported {}-{} {}", stated.year,
                                        to_text(stated.date), to_text(stated.time))};
}

}  // namespace d2m
