#include "topics/targets.hpp"

#include <array>

#include "topics/model_json.hpp"

namespace d2m {

Json target_json(const Target& target, Booleans booleans) {
  Json json{{"values", Json::object()}, {"source", target.leading->source}};
  if (const auto* ending = target.first_to_end) json["until"] = ending->zone.stamp(*ending->until);
  json["reached"] = target.reached;
  for (const auto& [property, value, demand] : target.parts) {
    json["values"][property] = to_json(value, booleans);
    if (demand != target.leading) json["other_sources"][property] = demand->source;
    if (demand->locked) json["locked"].push_back(property);
  }
  if (!target.changed.empty()) json["changed"] = target.changed;
  if (!target.waiting.empty()) json["waiting"] = target.waiting;
  if (!target.lacks.empty()) json["lacks"] = target.lacks;
  return json;
}

std::string target_payload(const Target& target, Booleans booleans, const std::string& bridge,
                           const std::string& boot) {
  auto json = target_json(target, booleans);
  json["bridge"] = bridge;
  if (!boot.empty()) json["boot"] = boot;
  return dump(json);
}

PastTarget read_target(std::string_view payload) {
  const auto json = parse_foreign(payload);
  PastTarget past{.bridge = text_at(json, "bridge"),
                  .boot = text_at(json, "boot"),
                  .source = text_at(json, "source"),
                  .until = parse_stamp(text_at(json, "until")),
                  .reached = member(json, "reached") == true,
                  .changed = names_at(json, "changed"),
                  .waiting = names_at(json, "waiting")};
  for (const auto& item : member(json, "values").items())
    past.values[item.key()] = item.value().is_string() ? item.value().get<std::string>() : dump(item.value());
  return past;
}

Json event_json(const Event& event, const Zone& zone, Booleans booleans) {
  constexpr std::array kinds{"changed", "problem", "recovered", "failed"};
  const auto or_null = [booleans](const std::optional<Value>& value) {
    return value ? to_json(*value, booleans) : Json{};
  };
  Json json{{"time", zone.stamp(event.time)}, {"event", kinds.at(static_cast<std::size_t>(event.kind))}};
  json["property"] = event.property.empty() ? Json{} : Json(event.property);
  if (!event.failure) json["from"] = or_null(event.from);
  json["to"] = or_null(event.to);
  json["cause"] = to_text(event.cause);
  if (event.failure) {
    json["error"] = to_text(event.failure->error);
    json["message"] = event.failure->message;
  }
  return json;
}

}  // namespace d2m
