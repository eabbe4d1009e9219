#pragma once

#include <optional>
#include <string_view>

#include "model/opening_hours.hpp"

namespace d2m {

/// A time of day as it was typed, before it is known which clock was meant.
struct TypedTime {
  std::chrono::seconds time;  ///< on the 24-hour clock, unless it is not `certain`
  bool certain;               ///< "07", "19" and "7pm" are; "7" is not
  bool has_minutes;
  bool has_am_or_pm;
};

/// Takes a time from the start of lower-case text: "07:00", "7.30", "0700", "7h30", "7 p.m." or "noon". Throws BadValue
/// for digits that are no time.
std::optional<TypedTime> take_time(std::string_view& text);

/// The span between two times. `earlier_end` is that of the span which was typed just before it for the same days.
/// Throws BadValue if a person may have meant another.
DaySpan span_between(const TypedTime& from, const TypedTime& to, std::chrono::seconds earlier_end);

}  // namespace d2m
