#pragma once

#include "config/environment.hpp"
#include "config/section.hpp"
#include "config/settings.hpp"

namespace d2m {

/// Nothing unless the file has a [bacnet] table.
std::optional<BacnetSettings> read_bacnet(Section& root, const std::string& bridge_name,
                                          const Environment& environment);

}  // namespace d2m
