#include "topics/payloads.hpp"

#include "model/text.hpp"
#include "topics/model_json.hpp"

namespace d2m {

std::string state_payload(const Value& value, Booleans booleans) {
  const bool respelled = std::holds_alternative<bool>(value) && booleans != Booleans::on_off;
  return respelled ? dump(to_json(value, booleans)) : to_text(value);
}

std::string snapshot_payload(const DisplayState& display, Booleans booleans) {
  return dump(snapshot_json(display, booleans));
}

std::string result_payload(const Result& result, Booleans booleans, std::string_view display) {
  auto json = result_json(result, booleans);
  if (!display.empty()) json["display"] = display;
  return dump(json);
}

std::string shortened_result(std::string_view payload, std::size_t room) {
  auto json = parse_foreign(payload);
  for (const auto* key : {"message", "value", "property"}) {
    const auto size = dump(json).size();
    const auto text = text_at(json, key);
    if (size <= room || text.empty()) continue;
    const auto excess = size - room + 6;  // the ellipsis, and the rest of a character that is begun
    json[key] = text.size() > excess ? printable(text, text.size() - excess) : "";
  }
  return dump(json);
}

std::string info_payload(const DisplayState& display, const std::string& bridge_name, Booleans booleans,
                         std::string_view fingerprint) {
  const auto& identity = display.identity();
  Json info{{"protocol", identity.protocol}, {"name", identity.name}, {"bridge", bridge_name}};
  if (!fingerprint.empty()) info["fingerprint"] = fingerprint;
  if (!identity.profile.empty()) info["profile"] = identity.profile;
  if (!identity.area.empty()) info["area"] = identity.area;
  info[display.is_group() ? "members" : "groups"] = display.is_group() ? identity.members : identity.groups;
  for (const auto& slot : display.slots()) {
    if (slot.offer == DisplayState::Offer::missing) info["lacks"].push_back(slot.property->name);
  }
  info["properties"] = properties_json(display, booleans);
  return dump(info);
}

HeldInfo read_info(std::string_view payload) {
  const auto json = parse_foreign(payload);
  HeldInfo info{text_at(json, "bridge"), text_at(json, "protocol"), text_at(json, "fingerprint"),
                names_at(json, "properties"), names_at(json, "lacks")};
  std::erase_if(info.properties, std::not_fn(is_name));
  return info;
}

std::string bridge_info_payload(std::string_view version, const BridgeInfo& info) {
  return dump({{"version", version}, {"displays", info.displays}, {"groups", info.groups}});
}

BridgeInfo read_bridge_info(std::string_view payload) {
  const auto json = parse_foreign(payload);
  return {names_at(json, "displays"), names_at(json, "groups")};
}

}  // namespace d2m
