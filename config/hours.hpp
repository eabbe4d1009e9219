#pragma once

#include <string_view>

#include "model/opening_hours.hpp"

namespace d2m {

/// Adds hours as people type them: "Mon-Fri 07:00-19:00", "sat, sun 9am-noon & 2pm-6pm". Throws BadValue.
void add_hours(Week& week, std::string_view text);

}  // namespace d2m
