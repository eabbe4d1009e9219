#pragma once

#include <functional>

#include "config/calendar_values.hpp"

namespace d2m {

/// Expands the rules of one calendar, within a budget for all of them. Each call may throw BadValue.
class Recurrences {
 public:
  static constexpr std::int64_t most = 250'000;

  /// Turns a rule's UNTIL into the last time on the event's own clock.
  using LocalEnd = std::function<LocalTime(const CalendarTime& until)>;

  /// The starts that an RRULE gives until the end of `last_year`, on the same clock as `start`.
  std::vector<LocalTime> expand(const CalendarLine& line, LocalTime start, const LocalEnd& local_end);
  /// Counts recurrences that a line lists.
  void spend(std::int64_t count, const CalendarLine& line);

 private:
  std::int64_t left_ = most;
};

}  // namespace d2m
