#pragma once

#include <optional>
#include <string>
#include <string_view>

#include "model/property.hpp"

namespace d2m {

/// A display's clock has one spelling on every protocol. The year is written only by `sync_clock`.
struct MonthDay {
  int month = 1;
  int day = 1;
};

struct TimeOfDay {
  int hour = 0;
  int minute = 0;
  int second = 0;
};

/// "MM-DD", or with a year before it, which is dropped.
std::optional<MonthDay> parse_month_day(std::string_view text);
/// "HH:MM" or "HH:MM:SS".
std::optional<TimeOfDay> parse_time_of_day(std::string_view text);
std::string to_text(MonthDay date);
std::string to_text(TimeOfDay time);

/// Whether a clock that was set to `written` may state this a moment later. Some keep no seconds.
bool clock_agrees(const Value& written, const Value& stated);

// The rows, without their codes.
Property date_row();
Property time_row();
Property sync_clock_row();

}  // namespace d2m
