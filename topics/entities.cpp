#include "topics/entities.hpp"

#include <fmt/core.h>

#include "model/labels.hpp"
#include "model/link.hpp"
#include "model/text.hpp"
#include "topics/payloads.hpp"

namespace d2m {
namespace {

/// An empty payload clears a topic, and Home Assistant's word for that is None.
constexpr const char* value_or_none = "{{ value if value else 'None' }}";

void describe_switch(Json& entity, const Property& property, Booleans booleans) {
  entity["platform"] = property.writable() ? "switch" : "binary_sensor";
  entity["payload_on"] = state_payload(true, booleans);
  entity["payload_off"] = state_payload(false, booleans);
  entity["value_template"] = fmt::format("{{{{ value if value in ['{}', '{}'] else 'None' }}}}",
                                         state_payload(true, booleans), state_payload(false, booleans));
  if (!property.device_class.empty()) entity["device_class"] = property.device_class;
}

void describe_level(Json& entity, const Property& property) {
  entity["platform"] = "number";
  entity["min"] = property.min;
  entity["max"] = property.max;
  entity["step"] = property.step;
  entity["mode"] = "slider";
  entity["value_template"] = fmt::format("{{{{ value if {} <= value | int({}) <= {} else 'None' }}}}", property.min,
                                         property.min - 1, property.max);
}

void describe_count(Json& entity, const Property& property) {
  entity["platform"] = "sensor";
  entity["state_class"] = is_one_of(property.unit, {"h", "kWh", "Wh"}) ? "total_increasing" : "measurement";
  if (!property.unit.empty()) entity["unit_of_measurement"] = property.unit;
  if (property.unit == "h") entity["device_class"] = "duration";
  if (is_one_of(property.unit, {"kWh", "Wh"})) entity["device_class"] = "energy";
  if (property.unit == "W") entity["device_class"] = "power";
  if (property.unit == "°C") entity["device_class"] = "temperature";
}

/// A select sends its label, which `set` takes.
void describe_choice(Json& entity, const Property& property, const InputNames& input_names) {
  entity["platform"] = property.writable() ? "select" : "sensor";
  if (!property.writable()) entity["device_class"] = "enum";
  Json labels;
  for (const auto& token : property.tokens()) {
    labels[token] = option_label(property, token, input_names);
    entity["options"].push_back(labels[token]);
  }
  entity["value_template"] = "{{ " + dump(labels) + ".get(value, 'None') }}";
}

Json buttons(const Json& common, const Property& property) {
  Json all;
  for (const auto& token : property.tokens()) {
    auto& button = all[property.name + "_" + token] = common;
    button["name"] = label(property.name + "_" + token);
    button["unique_id"] = common["unique_id"].get<std::string>() + "/" + token;
    button["payload_press"] = token;
  }
  return all.empty() ? Json{{property.name, common}} : all;
}

}  // namespace

Json entities_for(const Property& property, const Identity& display, const Topics& topics, Booleans booleans) {
  Json entity{
      {"platform", "button"}, {"name", label(property.name)}, {"unique_id", topics.of(display.id, property.name)}};
  if (property.prominence != Prominence::main)
    entity["entity_category"] = property.writable() ? "config" : "diagnostic";
  if (property.prominence == Prominence::obscure) entity["enabled_by_default"] = false;
  if (!property.icon.empty()) entity["icon"] = property.icon;
  if (property.writable()) entity["command_topic"] = topics.of(display.id, property.name, "set");
  if (property.type == Type::action) return buttons(entity, property);

  entity["state_topic"] = topics.of(display.id, property.name, "state");
  entity["value_template"] = value_or_none;
  if (property.type == Type::on_off) {
    describe_switch(entity, property, booleans);
  } else if (property.type == Type::choice) {
    describe_choice(entity, property, display.input_names);
  } else if (property.type == Type::text) {
    entity["platform"] = property.writable() ? "text" : "sensor";
    if (property.writable()) entity.erase("value_template");
    if (&property == &next_edge_property()) entity["device_class"] = property.device_class;
  } else if (property.writable()) {
    describe_level(entity, property);
  } else {
    describe_count(entity, property);
  }
  return {{property.name, entity}};
}

Json target_entity(const Identity& display, const Topics& topics) {
  const auto topic = topics.of(display.id, "target");
  return {{"platform", "sensor"},
          {"name", "Target"},
          {"unique_id", topic},
          {"entity_category", "diagnostic"},
          {"icon", "mdi:target"},
          // It matters most while the display is offline.
          {"availability", Json::array({{{"topic", topics.of_bridge("availability")}}})},
          {"state_topic", topic},
          {"value_template",
           "{{ (value_json['values'].items() | map('join', ' ') | join(', '))[:255] if value else 'None' }}"},
          {"json_attributes_topic", topic},
          {"json_attributes_template", "{{ value or '{}' }}"}};
}

Json bridge_entities(const Topics& topics) {
  Json all;
  all["connection"] = {{"platform", "binary_sensor"},
                       {"name", "Connection"},
                       {"unique_id", topics.of_bridge("connection")},
                       {"device_class", "connectivity"},
                       {"entity_category", "diagnostic"},
                       {"state_topic", topics.of_bridge("availability")},
                       {"payload_on", "online"},
                       {"payload_off", "offline"}};
  for (const std::string key : {"displays_online", "timeouts", "bad_frames", "queue_depth"}) {
    all[key] = {{"platform", "sensor"},
                {"name", label(key)},
                {"unique_id", topics.of_bridge(key)},
                {"state_class", is_one_of(key, {"timeouts", "bad_frames"}) ? "total_increasing" : "measurement"},
                {"entity_category", "diagnostic"},
                {"availability_topic", topics.of_bridge("availability")},
                {"state_topic", topics.of_bridge("health")},
                {"value_template", "{{ value_json." + key + " }}"}};
  }
  return all;
}

}  // namespace d2m
