#pragma once

#include <filesystem>

#include "config/inventory.hpp"
#include "config/numbers.hpp"
#include "config/section.hpp"
#include "config/settings.hpp"

namespace d2m {

/// Reads every display, puts those that name one port on one line, and checks that they fit together.
std::vector<LineSettings> read_lines(const Section& displays, const Inventory& inventory, Section defaults,
                                     const std::filesystem::path& folder, NumberReader& numbers,
                                     const std::vector<std::string>& schedules = {});

}  // namespace d2m
