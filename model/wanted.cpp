#include "model/wanted.hpp"

#include "model/clock.hpp"

namespace d2m {

std::variant<Value, Failure> check_wanted(const DisplayState& display, const Request& request) {
  auto checked = check_request(display, request, nullptr, long_ago);
  if (auto* refusal = std::get_if<Result>(&checked)) return std::move(*refusal->failure);
  auto& command = std::get<Command>(checked);
  const auto& property = *command.property;
  if (property.type == Type::action || property.drifts)
    return Failure{Error::invalid_value, property.name + " is no state that lasts; send it as a command"};
  if (command.is_relative())
    return Failure{Error::invalid_value, "a target needs a value for " + property.name + ", not a step or toggle"};
  return std::move(command.value);
}

bool bears_out(const Property& property, const Value& asked, const Value& stated, bool acknowledged) {
  if (stated == asked) return true;
  if (property.drifts) return clock_agrees(asked, stated);
  const auto* level = std::get_if<std::int64_t>(&stated);
  if (level != nullptr && acknowledged) return std::abs(*level - std::get<std::int64_t>(asked)) <= property.rounding;
  // A model may report in another numbering than it is set in, and such a code contradicts nothing.
  return acknowledged && is_unknown_code(stated);
}

}  // namespace d2m
