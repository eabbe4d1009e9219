#pragma once

#include "config/problem.hpp"
#include "model/opening_hours.hpp"

namespace d2m {

inline constexpr std::size_t largest_calendar = std::size_t{4} << 20U;

/// The events of an iCalendar file, with `zone` for times that name none. Its first mistake goes to `problems`, as do
/// warnings.
Holidays read_calendar(std::string_view bytes, const std::string& file, const Zone& zone, Problems& problems);

}  // namespace d2m
