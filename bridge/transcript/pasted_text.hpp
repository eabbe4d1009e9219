#pragma once

#include "config/entry.hpp"

namespace d2m::transcript {

/// Parses TOML that has been through mail or a forum: between code fences, quoted with `>`, or with no-break spaces
/// and typographic quotes. Lines keep their numbers. Throws BadValue.
Entry parse_pasted_toml(std::string_view text);

}  // namespace d2m::transcript
