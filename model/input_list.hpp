#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "model/property.hpp"

namespace d2m {

/// Inputs by priority in their one spelling, "hdmi1,hdmi2". Each must be among `known`, and be listed once.
std::optional<std::string> parse_input_list(std::string_view text, const std::vector<Option>& known, std::size_t fewest,
                                            std::size_t most);

}  // namespace d2m
