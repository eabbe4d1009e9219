#pragma once

#include "config/section.hpp"
#include "drivers/protocol.hpp"
#include "drivers/text_protocol/template.hpp"

namespace d2m {

/// Changes or adds a row of the protocol's table for each [properties.<name>]. In a `built_in` table, a row
/// that is not among the first names gives way to what the file defines.
void read_properties(const Section& properties, Protocol& protocol, bool built_in);

// These throw BadValue.
text_protocol::Template checked_template(const std::string& text);
/// [lowest, highest], within the limits given.
std::pair<int, int> parse_range(const Entry& entry, int lowest, int highest);

}  // namespace d2m
