#pragma once

#include <functional>
#include <string>
#include <string_view>
#include <vector>

namespace d2m::test {

/// What must hold for any input to one of our parsers. libFuzzer and the seeded tests share these.
struct FuzzTarget {
  std::string name;
  /// Throws std::logic_error if something does not hold.
  std::function<void(std::string_view input)> check;
  /// Valid inputs to start from.
  std::function<std::vector<std::string>()> examples;
};

/// One for each protocol, and one for each other parser.
std::vector<FuzzTarget> fuzz_targets();

}  // namespace d2m::test
