#pragma once

#include <filesystem>

#include "config/section.hpp"

namespace d2m {

/// From `<key>`, or the first line of `<key>_file`. No problem that it records quotes the secret.
std::string read_secret(Section& section, const std::string& key, const std::filesystem::path& folder,
                        bool overridden = false);

}  // namespace d2m
