#pragma once

#include <string_view>

#include "model/opening_hours.hpp"

// Each of these throws BadValue for text that it cannot use.
namespace d2m {

/// "2027-03-26". The year comes first, since the other orders differ by country.
Day parse_date(std::string_view text);

/// A date, or a range such as "2026-12-28..2026-12-31", which includes both.
Interval<Day> parse_dates(std::string_view text);

}  // namespace d2m
