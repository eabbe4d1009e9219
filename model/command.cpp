#include "model/command.hpp"

#include <array>

namespace d2m {

std::string_view to_text(Error error) {
  constexpr std::array names{"invalid_value", "unknown_property", "read_only",  "not_allowed",
                             "unsupported",   "standby",          "refused",    "timeout",
                             "unreachable",   "expired",          "overloaded", "overridden"};
  return names.at(static_cast<std::size_t>(error));
}

Result result_of(const Command& command) {
  Result result{.property = command.property->name, .origin = command.origin, .received = command.received};
  if (command.verb == Verb::set && command.value != Value{""}) result.value = command.value;
  if (command.is_relative()) {
    const std::string verb = command.verb == Verb::toggle ? "toggle" : command.verb == Verb::up ? "up" : "down";
    result.value = command.step_size() ? verb + " " + to_text(command.value) : verb;
  }
  return result;
}

Result result_of(const Command& command, Failure failure) {
  auto result = result_of(command);
  result.failure = std::move(failure);
  return result;
}

}  // namespace d2m
