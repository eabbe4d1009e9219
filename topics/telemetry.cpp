#include "topics/telemetry.hpp"

#include <cmath>

#include "model/vocabulary.hpp"
#include "topics/json.hpp"

namespace d2m {
namespace {

std::optional<std::int64_t> as_number(const Property& property, const Value& value) {
  if (const auto* on = std::get_if<bool>(&value)) return *on ? 1 : 0;
  if (const auto* amount = std::get_if<std::int64_t>(&value)) return *amount;
  return property.type == Type::choice ? choice_number(property.name, to_text(value)) : std::nullopt;
}

double in_milliseconds(Duration duration) { return static_cast<double>(duration / 1us) / 1000; }

}  // namespace

std::string telemetry_payload(const DisplayState& display, std::int64_t unix_time) {
  Json json{{"timestamp", unix_time}, {"up", display.online() == true ? 1 : 0}};
  for (const auto& slot : display.slots()) {
    if (!present_value(display, slot)) continue;
    if (const auto* count = std::get_if<double>(&*slot.value)) json[slot.property->name] = *count;
    if (const auto amount = as_number(*slot.property, *slot.value)) json[slot.property->name] = *amount;
  }
  return dump(json);
}

std::string health_payload(const Health& health, std::int64_t unix_time) {
  Json json{{"timestamp", unix_time},
            {"uptime_seconds", health.uptime / 1s},
            {"displays", health.displays},
            {"displays_online", health.displays_online},
            {"exchanges", health.exchanges},
            {"timeouts", health.timeouts},
            {"bad_frames", health.bad_frames},
            {"commands", health.commands},
            {"command_errors", health.command_errors},
            {"queue_depth", health.queue_depth},
            {"line_use", std::round(health.line_use * 1000) / 1000}};
  if (health.mean_latency) {
    json["command_latency_mean_ms"] = in_milliseconds(*health.mean_latency);
    json["command_latency_max_ms"] = in_milliseconds(health.longest_latency);
  }
  return dump(json);
}

}  // namespace d2m
