#include "model/link.hpp"

namespace d2m {
namespace {

Property kept_by_bridge(std::string name, std::initializer_list<const char*> tokens) {
  std::vector<Option> options;
  for (const auto* token : tokens) options.push_back({token, token});
  return choice(std::move(name), std::move(options));
}

}  // namespace

std::string_view to_text(Link link) { return link_property().options.at(static_cast<std::size_t>(link)).token; }

const Property& link_property() {
  static const auto property = kept_by_bridge(
      "link", {"ok", "silent", "no_reply", "port_missing", "port_busy", "connect_failed", "auth_failed"});
  return property;
}

const Property& power_status_property() {
  static const auto property = kept_by_bridge("power_status", {"off", "on", "warming", "cooling"});
  return property;
}

const Property& problem_property() {
  static const auto property = on_off("problem", {}, {});
  return property;
}

const Property& problem_cause_property() {
  static const auto property =
      kept_by_bridge("problem_cause", {"ok", "unreachable", "too_hot", "fault", "no_signal", "off_target"});
  return property;
}

const Property& on_hours_property() {
  static const auto property = count("on_hours", "h");
  return property;
}

const Property& estimated_energy_property() {
  static const auto property = count("estimated_energy", "kWh");
  return property;
}

const Property& next_edge_property() {
  static const auto property = text("next_edge");
  return property;
}

}  // namespace d2m
