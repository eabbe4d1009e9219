#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "model/property.hpp"

namespace d2m {

/// Bit 0 is Monday and bit 6 Sunday. Without any, a timer runs once.
using Weekdays = unsigned;
inline constexpr Weekdays every_day = 0x7F;

struct WeeklyTime {
  Weekdays days = every_day;
  int hour = 0;
  int minute = 0;
};

/// One edge of a display's own timer.
struct PowerTimer {
  bool on = true;
  WeeklyTime at;
};

/// "daily 03:00", "mon-fri 06:30", "mon,sat-sun 22:00" or "once 08:00".
std::string to_text(const WeeklyTime& time);
/// The reverse, but for "once". Without days it is daily.
std::optional<WeeklyTime> parse_weekly_time(std::string_view text);
/// The value of `timers`: "on mon-fri 06:30; off daily 22:00", or "none". It is cut to fit a Home Assistant state.
std::string to_text(const std::vector<PowerTimer>& timers);

// The rows, without their codes.
Property timers_row();
Property disable_timers_row();
/// Its value is a WeeklyTime, or "off".
Property restart_schedule_row();

}  // namespace d2m
