#pragma once

#include "drivers/civil_time.hpp"

namespace d2m {

using WithClock = std::function<Step(const CivilTime&)>;

/// Reads the clock back with `get`, and is `ok` only if it is the one that was written.
Step confirm_clock(const CivilTime& written, const std::function<Step(WithClock)>& get);

}  // namespace d2m
