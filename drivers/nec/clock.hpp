#pragma once

#include "drivers/civil_time.hpp"
#include "drivers/nec/requests.hpp"

namespace d2m::nec {

/// The one block that holds date and time. It has no seconds.
struct ClockBlock : CivilTime {
  int summer_time = 0;
};

/// Year, month, day, weekday, hour, minute and summer time.
ClockBlock clock_in(const Fields& fields);
Fields fields_of(const ClockBlock& clock);

using TakeClock = std::function<void(const CivilTime&)>;

Step read_clock(const Requests& display, TakeClock take);
/// Reads the block afresh, and writes it back with a change.
Step change_clock(const Requests& display, std::function<void(CivilTime&)> change);
/// Sets date and time, and reads them back. `take` hears what the display then holds.
Step sync_clock(const Requests& display, std::function<std::tm()> local_time, TakeClock take);

}  // namespace d2m::nec
