#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "drivers/protocol.hpp"

namespace d2m {

const std::vector<const Protocol*>& protocols();

/// Ignores letter case and punctuation: "K_ASCII" finds k-ascii.
const Protocol* find_protocol(std::string_view name);

}  // namespace d2m
