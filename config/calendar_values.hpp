#pragma once

#include "config/calendar_outline.hpp"
#include "model/opening_hours.hpp"
#include "model/time.hpp"

// Each of these throws BadValue for a line that it cannot use.
namespace d2m {

struct CalendarTime {
  LocalTime local;
  enum Kind { date, floating, utc, zoned } kind;
  std::string zone;  ///< the TZID of one that is `zoned`

  Day day() const { return std::chrono::floor<std::chrono::days>(local); }
};

/// Days follow the clock on the wall, and the rest is exact.
struct CalendarLength {
  std::chrono::days days{};
  std::chrono::seconds rest{};
};

/// A time of EXDATE or RDATE. The latter may bring an end or a length of its own.
struct CalendarPeriod {
  CalendarTime start;
  std::optional<CalendarTime> end;
  std::optional<CalendarLength> length;
};

CalendarTime read_calendar_time(const CalendarLine& line);
std::vector<CalendarPeriod> read_calendar_periods(const CalendarLine& line);
CalendarLength read_calendar_length(const CalendarLine& line);
std::chrono::seconds read_utc_offset(const CalendarLine& line);
std::string read_zone_id(const CalendarLine& line);

}  // namespace d2m
