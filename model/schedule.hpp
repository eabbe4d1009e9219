#pragma once

#include <map>
#include <span>

#include "model/time.hpp"
#include "model/zone.hpp"

namespace d2m {

/// By property, as they would be written to `set`.
using WantedValues = std::map<std::string, std::string>;

class OpeningHours;

struct Schedule {
  std::string name;
  Zone zone;
  std::shared_ptr<const OpeningHours> hours;  ///< with the holidays taken out
  WantedValues during;
  WantedValues otherwise;
  std::optional<Duration> restore_after;
};

/// What a display's schedules say at one time.
struct Shift {
  const Schedule* schedule;
  bool during;
  std::optional<UnixTime> until;  ///< when `schedule` or `during` next differs

  const WantedValues& values() const { return during ? schedule->during : schedule->otherwise; }
};

/// The first that is in its hours wins. If none is, the first with an `otherwise` does, or else the first.
Shift shift_at(std::span<const Schedule* const> schedules, UnixTime time);

}  // namespace d2m
