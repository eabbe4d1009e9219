#pragma once

#include <ctime>
#include <optional>

#include "drivers/exchange.hpp"
#include "model/clock.hpp"

namespace d2m {

/// What a display's clock holds, where that includes the year.
struct CivilTime {
  int year = 0;
  MonthDay date;
  TimeOfDay time;

  bool has_real_date() const;
  bool has_real_time() const;
  bool is_same_day(const CivilTime& other) const;
  /// 0 is Sunday.
  int weekday() const;
};

CivilTime civil_time(const std::tm& local);

/// Why a clock that counts these years cannot be set to this day, if it cannot.
std::optional<Outcome> objection_to_day(const CivilTime& wanted, int first_year, int last_year);

/// Whether a clock took what was `written`, judged by what it `stated` a moment later.
Outcome judge_clock(const CivilTime& written, const CivilTime& stated);

}  // namespace d2m
