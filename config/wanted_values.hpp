#pragma once

#include "config/problem.hpp"
#include "config/settings.hpp"

namespace d2m {

/// One value of a schedule's `during` or `otherwise`.
struct WantedValue {
  std::string schedule;
  std::string property;
  std::string text;
  Problem place;  ///< without a message
};

/// Holds each value against the displays that use its schedule, and reports it at most once.
void check_wanted_values(const std::vector<WantedValue>& wanted, const std::vector<LineSettings>& lines,
                         Problems& problems);

}  // namespace d2m
