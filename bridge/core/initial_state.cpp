#include "bridge/core/initial_state.hpp"

#include "model/link.hpp"
#include "model/text.hpp"

namespace d2m {
namespace {

DisplayState::Offer offer_of(const Property& property, const DisplaySettings& settings, bool command_line) {
  using Offer = DisplayState::Offer;
  const bool unwanted = lists(settings.exclude, property.name) || lists(settings.protocol->removed, property.name);
  if (unwanted || (property.command_line_only && !command_line)) return Offer::excluded;
  return property.needs_allow && !lists(settings.allow, property.name) ? Offer::not_allowed : Offer::offered;
}

std::vector<const Property*> kept_for(const DisplaySettings& settings, bool command_line) {
  std::vector kept{&power_status_property(), &link_property(), &problem_property(), &problem_cause_property()};
  if (command_line) return kept;
  const auto& table = settings.protocol->properties;
  const auto add = [&](const Property& property) {
    // A profile that is older than these may have a row of the same name.
    if (find_property(table, property.name) == nullptr) kept.push_back(&property);
  };
  add(on_hours_property());
  if (settings.watts > 0 || std::ranges::any_of(table, measures_power)) add(estimated_energy_property());
  if (!settings.schedules.empty()) add(next_edge_property());
  return kept;
}

}  // namespace

DisplayState initial_state(const DisplaySettings& settings, DisplayListener& listener, bool command_line) {
  DisplayState state{{settings.id, settings.name, settings.area, settings.protocol->name, settings.groups,
                      settings.input_names, settings.max_temperature, settings.protocol->profile},
                     listener};
  const auto kept_by_bridge = kept_for(settings, command_line);
  state.reserve(settings.protocol->properties.size() + kept_by_bridge.size());
  for (const auto& property : settings.protocol->properties)
    state.add(property, offer_of(property, settings, command_line));
  for (const auto* kept : kept_by_bridge) state.add(*kept);
  return state;
}

}  // namespace d2m
