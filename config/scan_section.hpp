#pragma once

#include "config/section.hpp"
#include "drivers/protocol.hpp"

namespace d2m {

/// Reads [scan]. The properties must have been read.
void read_scan_rules(Section section, Protocol& protocol);

}  // namespace d2m
