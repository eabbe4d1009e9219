#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "config/problem.hpp"

namespace d2m {

/// One property of an iCalendar file, unfolded.
struct CalendarLine {
  int number = 0;
  std::string name;  ///< in upper case
  std::string text;  ///< with the name

  /// In upper case. Only for a value that cannot hold a colon.
  std::string word() const;
  BadValue mistake(const std::string& message) const;
};

/// What stands between a BEGIN and its END.
struct CalendarPart {
  std::string name;
  int number = 0;
  std::vector<CalendarLine> lines;
  std::vector<CalendarPart> parts;

  const CalendarLine* find(std::string_view property) const;
  /// Throws BadValue if it is missing.
  const CalendarLine& require(std::string_view property) const;
  bool says(std::string_view property, std::string_view word) const;
};

/// The events, zones and other parts of the file's calendars. libical would do this too, but it knows no line numbers
/// and passes over a missing end. Throws BadValue.
std::vector<CalendarPart> outline_calendar(std::string_view bytes);

}  // namespace d2m
