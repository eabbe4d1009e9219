#pragma once

#include <ctime>

#include "drivers/exchange.hpp"
#include "model/clock.hpp"

namespace d2m {

/// All that a display's clock holds, for those that keep a year.
struct WallClock {
  int year = 0;
  MonthDay date;
  TimeOfDay time;
};

WallClock wall_clock(const std::tm& local);

/// `ok` if the display's year has this day.
Outcome check_date(int year, MonthDay date);

using WithClock = std::function<Step(const WallClock&)>;

/// Reads the clock back with `get`, and is `ok` only if it is the one that was written.
Step confirm_clock(const WallClock& written, const std::function<Step(WithClock)>& get);

}  // namespace d2m
