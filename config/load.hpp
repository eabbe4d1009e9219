#pragma once

#include <map>
#include <string>
#include <string_view>

#include "config/environment.hpp"
#include "config/settings.hpp"

namespace d2m {

/// The settings are usable only if there are no problems.
struct Loaded {
  Settings settings;
  Problems problems;
  Problems warnings;
};

Loaded load_settings(const std::string& file, const Environment& environment);

/// `file` names the content in problems, and its folder anchors relative paths.
Loaded parse_settings(std::string_view content, const std::string& file, const Environment& environment);

/// One display from display keys given on the command line. Problems name the key as an option.
Loaded settings_for_one_display(const std::map<std::string, std::string>& keys);

}  // namespace d2m
