#pragma once

#include "config/environment.hpp"
#include "model/zone.hpp"

namespace d2m {

/// A name of the system's database, in any letter case. Throws BadValue.
Zone parse_zone(const std::string& text);

/// The zone that TZ or /etc/localtime names. If that cannot be read, it is UTC, with a warning.
Zone zone_of_machine(const Environment& environment, Problems& problems);

}  // namespace d2m
