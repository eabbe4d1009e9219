#include "topics/discovery.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "model/text.hpp"
#include "topics/entities.hpp"

namespace d2m {
namespace {

/// The base topic keeps apart sites that share a broker and use the same ids.
std::string topic_start(const Discovery& discovery, bool apart) {
  auto base = discovery.topics.base;
  std::ranges::replace_if(
      base, [](char c) { return !is_alphanumeric(c); }, '-');
  if (apart) base += fmt::format("-{:08x}", stable_hash(discovery.topics.base));
  return discovery.prefix + "/device/" + base;
}

std::string bridge_identifier(const Topics& topics) { return topics.of("bridge", topics.bridge_name); }

Json origin(const Discovery& discovery) { return {{"name", "display2mqtt"}, {"sw_version", discovery.version}}; }

Json device_of(const DisplayState& display, const Topics& topics) {
  const auto& identity = display.identity();
  Json device{{"identifiers", topics.base + "/" + identity.id},
              {"name", identity.name},
              {"via_device", bridge_identifier(topics)}};
  if (!identity.area.empty()) device["suggested_area"] = identity.area;
  if (display.find("model") == nullptr) device["model"] = display.is_group() ? "Group" : identity.protocol;
  // Home Assistant keeps what it knew of a field that is left out, and rejects a null one.
  for (const auto& [field, property] : {std::pair{"manufacturer", "manufacturer"},
                                        {"model", "model"},
                                        {"serial_number", "serial_number"},
                                        {"sw_version", "firmware"}}) {
    if (const auto text = to_text(display.value(property).value_or("")); !text.empty()) device[field] = text;
  }
  return device;
}

Json entities_of(const DisplayState& display, const Discovery& discovery) {
  auto all = Json::object();
  for (const auto& slot : display.slots()) {
    if (slot.offered())
      all.update(entities_for(slot.described(), display.identity(), discovery.topics, discovery.booleans));
  }
  if (!display.is_group() && !all.contains("target"))
    all["target"] = target_entity(display.identity(), discovery.topics);
  return all;
}

Discovery::Components platforms_in(const Json& entities) {
  Discovery::Components components;
  for (const auto& item : entities.items()) {
    if (item.value().size() > 1) components[item.key()] = text_at(item.value(), "platform");
  }
  return components;
}

Json document_with(Json components, const DisplayState& display, const Discovery& discovery) {
  const auto& topics = discovery.topics;
  const auto availability = Json::array(
      {{{"topic", topics.of_bridge("availability")}}, {{"topic", topics.of(display.id(), "availability")}}});
  return {{"device", device_of(display, topics)},
          {"origin", origin(discovery)},
          {"availability", availability},
          {"availability_mode", "all"},
          {"components", std::move(components)}};
}

Json components_with(const Discovery::Components& dropped, const DisplayState& display, const Discovery& discovery) {
  auto components = entities_of(display, discovery);
  for (const auto& [key, platform] : dropped) components[key] = {{"platform", platform}};
  return components;
}

/// 0 for a main control, 1 for what starts enabled, and 2 for the rest.
int obscurity_of(const Json& entity) {
  return entity.contains("enabled_by_default") ? 2 : entity.contains("entity_category") || entity.size() == 1 ? 1 : 0;
}

}  // namespace

std::string Discovery::topic_of(std::string_view owner, bool apart) const {
  const auto ending = owner == topics.bridge() ? "-bridge-" + topics.bridge_name : "_" + std::string{owner};
  return topic_start(*this, apart) + ending + "/config";
}

std::optional<Discovery::Subject> Discovery::subject_of(std::string_view topic) const {
  constexpr std::string_view end = "/config";
  for (const bool apart : {false, true}) {
    if (topic == topic_of(topics.bridge(), apart)) return Subject{topics.bridge(), apart};
    const auto start = topic_start(*this, apart) + "_";
    if (!topic.starts_with(start) || !topic.substr(start.size()).ends_with(end)) continue;
    const auto id = topic.substr(start.size(), topic.size() - start.size() - end.size());
    if (is_name(id)) return Subject{std::string{id}, apart};
  }
  return std::nullopt;
}

std::string Discovery::document(const DisplayState& display, const Components& dropped) const {
  return dump(document_with(components_with(dropped, display, *this), display, *this));
}

std::string Discovery::reduced_document(const DisplayState& display, const Components& dropped,
                                        std::size_t room) const {
  const auto all = components_with(dropped, display, *this);
  auto kept = Json::object();
  auto size = dump(document_with(kept, display, *this)).size();
  for (const int obscurity : {0, 1, 2}) {
    for (const auto& item : all.items()) {
      if (obscurity_of(item.value()) != obscurity) continue;
      const auto more = dump(item.key()).size() + dump(item.value()).size() + 2;
      if (size + more > room) continue;
      size += more;
      kept[item.key()] = item.value();
    }
  }
  return kept.empty() ? "" : dump(document_with(std::move(kept), display, *this));
}

std::string Discovery::bridge_document() const {
  const Json device{{"identifiers", bridge_identifier(topics)},
                    {"name", "display2mqtt " + topics.bridge_name},
                    {"model", "Bridge"},
                    {"sw_version", version}};
  return dump({{"device", device}, {"origin", origin(*this)}, {"components", bridge_entities(topics)}});
}

Discovery::Components Discovery::components_of(const DisplayState& display) const {
  return platforms_in(entities_of(display, *this));
}

Discovery::Components Discovery::components_of(const DisplayState& display, const Property& property) const {
  return platforms_in(entities_for(property, display.identity(), topics, booleans));
}

Discovery::Held Discovery::read(std::string_view payload) const {
  const auto held = parse_foreign(payload);
  const auto& device = member(held, "device");
  const auto bridge = bridge_identifier(topics);
  const auto identifier = text_at(device, "identifiers");
  return {identifier, text_at(device, "via_device") == bridge || identifier == bridge,
          platforms_in(member(held, "components"))};
}

}  // namespace d2m
