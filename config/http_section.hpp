#pragma once

#include <filesystem>

#include "config/environment.hpp"
#include "config/section.hpp"
#include "config/settings.hpp"

namespace d2m {

/// Nothing unless the file has an [http] table, or the environment names an address to listen on.
std::optional<HttpSettings> read_http(Section& root, const std::filesystem::path& folder,
                                      const Environment& environment);

}  // namespace d2m
