#pragma once

#include "drivers/civil_time.hpp"
#include "drivers/lg/requests.hpp"

namespace d2m::lg {

/// On the wire, years count from here.
inline constexpr int first_year = 2010;

using TakeClock = std::function<Step(const CivilTime&)>;

/// Each fills in only its own part of the clock.
Step read_date(const Requests& display, TakeClock take);
Step read_time(const Requests& display, TakeClock take);

/// The display keeps its year. If it will not state one, it gets that of `today`.
Step write_date(const Requests& display, MonthDay date, const CivilTime& today);
Step write_time(const Requests& display, TimeOfDay time);

/// Sets date and time, and reads both back. `stated` hears what the display then holds.
Step sync_clock(const Requests& display, std::function<std::tm()> local_time,
                std::function<void(const CivilTime&)> stated);

}  // namespace d2m::lg
