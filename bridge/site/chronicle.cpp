#include "bridge/site/chronicle.hpp"

#include "model/link.hpp"
#include "model/text.hpp"
#include "model/wanted.hpp"

namespace d2m {
namespace {

/// Longer than a poll of the settings, and than most displays take to come on.
constexpr Duration time_for_a_late_effect = 90s;

Cause cause_in(const std::shared_ptr<const Origin>& origin) { return origin ? origin->cause : Cause::command; }

}  // namespace

void Chronicle::value_replaced(const DisplayState& display, const Property& property,
                               const std::optional<Value>& before) {
  const bool is_problem = &property == &problem_cause_property();
  // Readings and clocks change all the time, and nobody has done that.
  if (!is_problem && (!property.writable() || property.drifts)) return;
  const auto member = fleet_.members().find(display.id());
  if (member == fleet_.members().end()) return;
  const auto& value = *display.slot(property).value;
  const auto cause = is_problem ? Cause::display : cause_of(*member->second.display, property, value);
  // What is read for the first time has not changed.
  if (!before && (is_problem ? value == Value{"ok"} : cause == Cause::display)) return;
  using enum Event::Kind;
  const auto kind = !is_problem ? changed : value == Value{"ok"} ? recovered : problem;
  listener_.happened({kind, cause, agenda_.wall_time(), display.id(), property.name, before, value});
}

Cause Chronicle::cause_of(const Display& display, const Property& property, const Value& value) {
  std::optional<Doubt> doubt;
  if (const auto doubts = in_doubt_.find(display.state().id()); doubts != in_doubt_.end()) {
    if (auto node = doubts->second.extract(property.name)) doubt = std::move(node.mapped());
    if (doubts->second.empty()) in_doubt_.erase(doubts);
  }
  const auto* command = display.write_under_way(property);
  // A level that is reached by steps passes through others.
  if (command != nullptr && (property.type == Type::level || bears_out(property, command->value, value, true)))
    return cause_in(command->origin);
  return doubt && agenda_.now() < doubt->until && doubt->value == value ? doubt->cause : Cause::display;
}

void Chronicle::finished(const DisplayState& display, Result result) {
  // With a flood of commands, an event for each refusal would double it.
  if (!result.failure || result.failure->error == Error::overloaded) return;
  const auto cause = cause_in(result.origin);
  const auto error = result.failure->error;
  if (result.value && (error == Error::timeout || error == Error::unreachable || error == Error::refused))
    in_doubt_[display.id()][result.property] = {*result.value, cause, agenda_.now() + time_for_a_late_effect};
  result.failure->message = printable(result.failure->message, 200);
  listener_.happened({Event::Kind::failed, cause, agenda_.wall_time(), display.id(), std::move(result.property),
                      std::nullopt, std::move(result.value), std::move(result.failure)});
}

}  // namespace d2m
