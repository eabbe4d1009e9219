#include "bridge/mqtt/announcer.hpp"

#include <spdlog/spdlog.h>

#include <utility>

#include "model/text.hpp"

namespace d2m {
namespace {

/// A document is large, and model, serial number and firmware arrive in quick succession.
constexpr Duration time_to_gather = 1s;

}  // namespace

Announcer::Announcer(const Discovery& discovery, bool enabled, Ledger& ledger, Agenda& agenda)
    : discovery_{discovery}, enabled_{enabled}, ledger_{ledger}, agenda_{agenda} {
  if (enabled_) devices_[discovery_.topics.bridge()] = {};
}

void Announcer::show(const DisplayState& display) {
  if (!enabled_) return;
  devices_[display.id()] = {.display = &display, .announced = hidden_.erase(display.id()) > 0};
  announce_soon(display.id());
}

void Announcer::hide(const DisplayState& display) {
  const auto device = devices_.extract(display.id());
  if (!device) return;
  hidden_.insert(display.id());
  if (device.mapped().announced) dropped_[display.id()].components.merge(discovery_.components_of(display));
}

void Announcer::clear_departed(const std::set<std::string>& ids_of_other_shards) {
  for (const auto& id : std::exchange(hidden_, {})) {
    if (ids_of_other_shards.contains(id)) {
      dropped_.erase(id);
    } else {
      ledger_.retire(place_for(id));
    }
  }
}

void Announcer::start() {
  if (std::exchange(started_, true)) return;
  for (const auto& [owner, device] : devices_) announce_soon(owner);
}

void Announcer::value_changed(const DisplayState& display, const Property& property) {
  const bool offered = display.slot(property).offered();
  const auto* device = property.describes_device || !offered ? device_of(display) : nullptr;
  if (device == nullptr) return;
  if (property.describes_device) announce_soon(display.id());
  if (!offered && device->announced)
    dropped_[display.id()].components.merge(discovery_.components_of(display, property));
}

void Announcer::properties_changed(const DisplayState& display) {
  if (device_of(display) != nullptr) announce_soon(display.id());
}

void Announcer::found(const Place& place, const Message& message) {
  // This also repairs the blank that Home Assistant publishes when a user deletes one of its entities.
  if (!message.retained && ledger_.overheard(place, message.payload)) return;
  auto held = discovery_.read(message.payload);
  const bool of_another_device = !held.identifier.empty() && held.identifier != discovery_.identifier_of(place.owner);
  if (of_another_device && place.leaf == Leaf::discovery) found_rival(place, held.identifier, message.retained);
  if (message.retained && !of_another_device && (held.ours || devices_.contains(place.owner)))
    found_stored(place, std::move(held.components));
}

/// Whoever was there first keeps the topic. Of two that have both just written it, the lower identifier does.
void Announcer::found_rival(const Place& place, const std::string& rival, bool stored) {
  const bool ours_stands = devices_.contains(place.owner) && !stored && ledger_.was_sent(place) &&
                           discovery_.identifier_of(place.owner) < rival;
  if (ours_stands) return;
  if (apart_.contains(place.owner)) return ledger_.forget(place);
  if (devices_.contains(place.owner) && of_moves_.allows()) {
    spdlog::info("{} belongs to {}, so {} is announced on {}", topic_of(place, discovery_), printable(rival),
                 place.owner, discovery_.topic_of(place.owner, true));
  }
  move_apart(place.owner);
}

void Announcer::found_stored(const Place& place, Discovery::Components components) {
  const auto& owner = place.owner;
  if (place.leaf == Leaf::discovery_apart && !apart_.contains(owner)) {
    // It stays there, also when the rival has gone, since a move makes Home Assistant forget the device's settings.
    const Place usual{owner, Leaf::discovery};
    const bool usual_is_ours = ledger_.was_sent(usual) || dropped_.contains(owner);
    move_apart(owner);
    if (usual_is_ours) ledger_.retire(usual);
  }
  if (place.leaf != place_for(owner).leaf) return ledger_.retire(place);

  const auto device = devices_.find(owner);
  if (device == devices_.end()) {
    ledger_.retire(place);
  } else if (device->second.display == nullptr) {
    return;
  } else {
    const auto present = discovery_.components_of(*device->second.display);
    std::erase_if(components, [&](const auto& component) { return lists(present, component); });
    if (!components.empty()) announce_soon(owner);
  }
  dropped_[owner].components.merge(components);
}

void Announcer::move_apart(const std::string& owner) {
  apart_.insert(owner);
  ledger_.forget({owner, Leaf::discovery});
  announce_soon(owner);
}

std::string Announcer::payload_of(const Place& place, std::size_t room) {
  const auto found = devices_.find(place.owner);
  if (found == devices_.end() || place.leaf != place_for(place.owner).leaf) return {};
  auto& device = found->second;
  if (device.display == nullptr) return discovery_.bridge_document();
  device.announced = true;

  Discovery::Components gone;
  if (const auto dropped = dropped_.find(place.owner); dropped != dropped_.end()) {
    auto& [components, told] = dropped->second;
    const auto present = discovery_.components_of(*device.display);
    std::erase_if(components, [&](const auto& component) { return lists(present, component); });
    gone = components;
    told.clear();
    for (const auto& component : gone) told.push_back(component.first);
  }
  auto document = discovery_.document(*device.display, gone);
  auto reduced = document.size() > room ? discovery_.reduced_document(*device.display, gone, room) : "";
  if (!std::exchange(device.reduced, !reduced.empty()) && device.reduced && of_sizes_.allows()) {
    spdlog::warn("{} is too large for the broker, so some entities are left out: it has {} bytes, and {} fit",
                 topic_of(place, discovery_), document.size(), room);
  }
  return device.reduced ? reduced : document;
}

/// The document that told of dropped components is followed by one without them.
void Announcer::delivered(const Place& place) {
  const auto dropped = dropped_.find(place.owner);
  if (dropped == dropped_.end() || place.leaf != place_for(place.owner).leaf) return;
  auto& [components, told] = dropped->second;
  const bool present = devices_.contains(place.owner);
  if (present && !told.empty()) ledger_.revise(place);
  for (const auto& key : std::exchange(told, {})) components.erase(key);
  if (!present || components.empty()) dropped_.erase(dropped);
}

Place Announcer::place_for(const std::string& owner) const {
  return {owner, apart_.contains(owner) ? Leaf::discovery_apart : Leaf::discovery};
}

Announcer::Device* Announcer::device_of(const DisplayState& display) {
  const auto found = devices_.find(display.id());
  return found != devices_.end() && found->second.display == &display ? &found->second : nullptr;
}

void Announcer::announce_soon(const std::string& owner) {
  const auto device = devices_.find(owner);
  if (!started_ || device == devices_.end() || std::exchange(device->second.due, true)) return;
  // The bridge's comes first, because the others refer to it.
  agenda_.after(device->second.display != nullptr ? time_to_gather : 0s, [this, owner] {
    const auto still = devices_.find(owner);
    if (still == devices_.end() || !std::exchange(still->second.due, false)) return;
    ledger_.revise(place_for(owner));
  });
}

}  // namespace d2m
