#pragma once

#include <string>
#include <string_view>

namespace d2m::file_protocol {

/// Turns bytes as a manual prints them, "21 'PW' ?? {value:2} ..", into a template of hex digits. Throws
/// std::invalid_argument with the reason.
std::string hex_template(std::string_view notation);

}  // namespace d2m::file_protocol
