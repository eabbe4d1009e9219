#include "bridge/site/journal.hpp"

#include <spdlog/spdlog.h>

#include <utility>

#include "model/link.hpp"
#include "model/text.hpp"

namespace d2m {
namespace {

constexpr Duration between_like_failures = 1min;
constexpr Duration period_of_flapping = 10min;
constexpr int most_changes_in_a_period = 6;

/// Anything else is the sender's mistake, which the display does not recover from.
bool is_the_displays_fault(Error error) {
  return error == Error::refused || error == Error::timeout || error == Error::unreachable || error == Error::expired ||
         error == Error::overloaded;
}

}  // namespace

void Journal::display_removed(const Display& display) {
  setbacks_.erase(display.state().id());
  problems_.erase(display.state().id());
}

void Journal::value_changed(const DisplayState& display, const Property& property) {
  if (&property != &problem_cause_property()) return;
  const auto& id = display.id();
  const auto cause = to_text(display.slot(property).value.value_or("ok"));
  if (cause == "ok" && !problems_.contains(id)) return;
  auto& problem = problems_[id];
  if (std::exchange(problem.cause, cause) == cause) return;

  if (++problem.changes == 1) agenda_.after(period_of_flapping, [this, id] { end_period(id); });
  if (problem.changes <= most_changes_in_a_period) log_problem(id, problem);
  if (problem.changes == most_changes_in_a_period + 1 && of_problems_.allows()) {
    spdlog::warn("{}: its problem keeps coming and going; further changes are left out for some minutes", id);
    problem.logged = "flapping";
  }
}

void Journal::log_problem(const std::string& id, Problem& problem) {
  const auto before = std::exchange(problem.logged, problem.cause);
  if (before == problem.cause) return;
  if (problem.cause != "ok") {
    if (of_problems_.allows()) spdlog::warn("{}: has a problem: {}", id, problem.cause);
  } else if (of_recoveries_.allows()) {
    spdlog::info("{}: recovered from {}", id, before);
  }
}

void Journal::end_period(const std::string& id) {
  const auto found = problems_.find(id);
  if (found == problems_.end()) return;
  log_problem(id, found->second);
  found->second.changes = 0;
  if (found->second.cause == "ok") problems_.erase(found);
}

/// Problems and failed commands have their own ways into the log, which know of repetition.
void Journal::happened(const Event& event) {
  const auto shown = [](const std::optional<Value>& value) { return to_text(value.value_or("unknown")); };
  if (event.kind == Event::Kind::changed && of_changes_.allows()) {
    spdlog::info("{}: {} changed from {} to {}; cause: {}", event.display, event.property, shown(event.from),
                 shown(event.to), to_text(event.cause));
  } else if (event.failure && event.cause != Cause::command && of_attempts_.allows()) {
    spdlog::warn("{}: could not bring {} to its target ({}): {}: {}", event.display, event.property,
                 to_text(event.cause), to_text(event.failure->error), event.failure->message);
  }
}

void Journal::finished(const DisplayState& display, Result result) {
  const auto& id = display.id();
  if (!result.failure) {
    const auto found = setbacks_.find(id);
    if (result.superseded || found == setbacks_.end()) return;
    const auto over = found->second.extract(result.property);
    if (found->second.empty()) setbacks_.erase(found);
    if (over && is_the_displays_fault(over.mapped().error) && of_recoveries_.allows())
      spdlog::info("{}: commands for {} work again", id, result.property);
    return;
  }

  const auto& [error, message] = *result.failure;
  // A sender can make up any number of names.
  const auto key = display.find(result.property) != nullptr ? result.property : "";
  auto& setback = setbacks_[id].try_emplace(key, Setback{error, long_ago}).first->second;
  const bool told = setback.logged_at != long_ago && agenda_.now() < setback.logged_at + between_like_failures;
  if ((told && setback.error == error) || !of_commands_.allows()) return;
  setback = {error, agenda_.now()};
  spdlog::warn("{}: a command{} failed with {}: {}", id, result.property.empty() ? "" : " for " + result.property,
               to_text(error), printable(message, 200));
}

}  // namespace d2m
