#include "topics/model_json.hpp"

#include "model/vocabulary.hpp"

namespace d2m {
namespace {

Json describe(const Property& property, const Identity& identity, Booleans booleans) {
  Json row{{"type", type_name(property)}, {"access", access_name(property)}};
  if (property.type == Type::level) row["range"] = {property.min, property.max};
  if (property.step != 1) row["step"] = property.step;
  if (!property.unit.empty()) row["unit"] = property.unit;
  if (!property.format.empty()) row["format"] = property.format;
  if (property.type == Type::on_off) {
    row["options"] = Json::array({to_json(true, booleans), to_json(false, booleans)});
  } else if (const auto tokens = property.tokens(); !tokens.empty()) {
    row["options"] = tokens;
    for (const auto& token : tokens) {
      if (property.type == Type::choice) row["numbers"][token] = choice_number(property.name, token).value_or(0);
    }
  }
  if (property.takes_input_names && !identity.input_names.empty()) row["names"] = identity.input_names;
  return row;
}

}  // namespace

Json to_json(const Value& value, Booleans booleans) {
  const auto* on = std::get_if<bool>(&value);
  if (on != nullptr && booleans == Booleans::true_false) return *on;
  if (on != nullptr && booleans == Booleans::one_zero) return *on ? 1 : 0;
  if (const auto* amount = std::get_if<std::int64_t>(&value)) return *amount;
  if (const auto* count = std::get_if<double>(&value)) return *count;
  return to_text(value);
}

Json snapshot_json(const DisplayState& display, Booleans booleans) {
  auto snapshot = Json::object();
  for (const auto& slot : display.slots()) {
    if (slot.value) snapshot[slot.property->name] = to_json(*slot.value, booleans);
  }
  return snapshot;
}

Json result_json(const Result& result, Booleans booleans) {
  Json json;
  json["property"] = result.property.empty() ? Json{} : Json(result.property);
  json["value"] = result.value ? to_json(*result.value, booleans) : Json{};
  json["status"] = result.status();
  if (result.failure) {
    json["error"] = to_text(result.failure->error);
    json["message"] = result.failure->message;
  }
  if (result.origin && !result.origin->id.empty()) json["id"] = Json::parse(result.origin->id);
  return json;
}

Json properties_json(const DisplayState& display, Booleans booleans) {
  Json properties;
  for (const auto& slot : display.slots()) {
    if (slot.offered()) properties[slot.property->name] = describe(slot.described(), display.identity(), booleans);
  }
  return properties;
}

}  // namespace d2m
