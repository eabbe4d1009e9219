#pragma once

#include "drivers/file_protocol/rows.hpp"

namespace d2m::file_protocol {

/// Whether requests start with the id and differ only by a code, which says little to a reader of the trace.
bool has_wording(const Syntax& syntax);

/// Such a frame in words, as in "id 001: get power". Nothing if it fits no row.
std::optional<std::string> in_words(const Syntax& syntax, const PropertyTable& table, ByteView frame);

}  // namespace d2m::file_protocol
