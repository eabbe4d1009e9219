#pragma once

#include "config/section.hpp"
#include "drivers/protocol.hpp"

namespace d2m {

/// Changes or adds a row of the protocol's table for each [properties.<name>]. In a `built_in` table, a row
/// that is not among the first names gives way to what the file defines.
void read_properties(const Section& properties, Protocol& protocol, bool built_in);

/// [lowest, highest], within the limits given. Throws BadValue.
std::pair<int, int> parse_range(const Entry& entry, int lowest, int highest);

}  // namespace d2m
