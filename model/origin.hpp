#pragma once

#include <functional>
#include <string>
#include <string_view>

namespace d2m {

class DisplayState;
struct Result;

/// Where a message came from, and the way back. The commands of one message share it.
struct Origin {
  std::string id;           ///< as JSON; empty if the message had none
  std::string_view source;  ///< the front end, by a name that outlives the command
  /// Gets each result, after the listeners. May be empty.
  std::function<void(const DisplayState&, const Result&)> answer;
};

}  // namespace d2m
