#pragma once

#include <array>
#include <cstdint>
#include <functional>
#include <string>
#include <string_view>

namespace d2m {

class DisplayState;
struct Result;

/// Who or what changed a value.
enum class Cause : std::uint8_t { command, schedule, desired, bacnet, display };

inline std::string_view to_text(Cause cause) {
  constexpr std::array names{"command", "schedule", "desired", "bacnet", "display"};
  return names.at(static_cast<std::size_t>(cause));
}

/// Where a message came from, and the way back. The commands of one message share it.
struct Origin {
  std::string id;           ///< as JSON; empty if the message had none
  std::string_view source;  ///< the front end, by a name that outlives the command
  /// Gets each result, after the listeners. May be empty.
  std::function<void(const DisplayState&, const Result&)> answer;
  Cause cause = Cause::command;

  /// Then nobody has asked, and only `answer` hears of the result.
  bool is_a_target() const { return cause != Cause::command; }
};

}  // namespace d2m
