#pragma once

#include "config/section.hpp"
#include "drivers/protocol.hpp"

namespace d2m {

/// Reads `read`, `write` and `reply` of a row whose protocol is a file's.
void read_templates(Section& section, const Protocol& protocol, Property& property);
/// Reads the keys that say how such a row's value is found in a reply. They come after its codes and range.
void read_details(Section& section, const Protocol& protocol, Property& property);

}  // namespace d2m
