#pragma once

#include <string_view>

#include "model/property.hpp"

namespace d2m {

/// Why a display is or is not answering.
enum class Link { ok, silent, no_reply, port_missing, port_busy, connect_failed, auth_failed };

std::string_view to_text(Link link);

// The properties that the bridge keeps for every display.
const Property& link_property();
const Property& power_status_property();
const Property& problem_property();
const Property& problem_cause_property();
const Property& on_hours_property();
/// For one whose power is configured or measured.
const Property& estimated_energy_property();
/// For one with a schedule.
const Property& next_edge_property();

inline bool is_counted_by_bridge(const Property& property) {
  return &property == &on_hours_property() || &property == &estimated_energy_property();
}
// A display's own meters are known by their units.
inline bool measures_power(const Property& property) { return property.readable() && property.unit == "W"; }
inline bool measures_energy(const Property& property) {
  return property.readable() && (property.unit == "kWh" || property.unit == "Wh");
}

/// A row of a protocol file that can be neither read nor written is one that the display only announces.
inline bool is_kept_by_bridge(const Property& property) {
  return !property.readable() && !property.writable() && !property.details;
}

}  // namespace d2m
