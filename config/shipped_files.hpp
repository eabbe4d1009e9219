#pragma once

#include <map>
#include <string>
#include <string_view>

namespace d2m {

/// The files that the build puts into the program from config/: "profiles/orion.toml" -> text.
const std::map<std::string, std::string_view>& shipped_files();

}  // namespace d2m
