#pragma once

#include <functional>
#include <optional>
#include <string>

#include "config/problem.hpp"

namespace d2m {

/// Looks up an environment variable.
using Environment = std::function<std::optional<std::string>(const char* name)>;

/// Hands the variable to `use` if it is set, and records a BadValue that it throws. True if it is set.
inline bool read_variable(const Environment& environment, const char* name, Problems& problems,
                          const std::function<void(const std::string&)>& use) {
  const auto text = environment(name);
  try {
    if (text) use(*text);
  } catch (const BadValue& bad) {
    problems.push_back({{}, 0, name, bad.message});
  }
  return text.has_value();
}

}  // namespace d2m
