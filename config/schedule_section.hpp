#pragma once

#include <filesystem>

#include "config/section.hpp"
#include "config/wanted_values.hpp"

namespace d2m {

struct ConfiguredSchedules {
  std::map<std::string, Schedule> by_name;
  std::vector<std::string> names;
  std::vector<WantedValue> wanted;  ///< to be checked once the displays are known
};

/// Reads each [schedules.<name>] and its calendars. `zone` is for those that name none.
ConfiguredSchedules read_schedules(const Section& schedules, const Zone& zone, const std::filesystem::path& folder);

}  // namespace d2m
