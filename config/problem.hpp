#pragma once

#include <string>
#include <vector>

namespace d2m {

/// One mistake in a configuration.
struct Problem {
  std::string file;
  int line = 0;     ///< 0 if it has no place in the file
  std::string key;  ///< such as "displays.lobby.address"; may be empty
  std::string message;
  bool warning = false;  ///< the bridge runs all the same

  bool operator==(const Problem&) const = default;
};

using Problems = std::vector<Problem>;

/// "file:line: key: message", leaving out the parts that the problem lacks.
inline std::string to_text(const Problem& problem) {
  const auto place = problem.file + (problem.line > 0 ? ":" + std::to_string(problem.line) : "");
  return (place.empty() ? "" : place + ": ") + (problem.warning ? "warning: " : "") +
         (problem.key.empty() ? "" : problem.key + ": ") + problem.message;
}

/// Thrown for a value that cannot be used. Whoever knows its place makes a Problem of it.
struct BadValue {
  std::string message;
  int line = 0;  ///< set when the value is a whole file
};

}  // namespace d2m
