#include "bridge/mqtt/publisher.hpp"

#include <spdlog/spdlog.h>

#include <utility>

#include "model/link.hpp"
#include "model/text.hpp"

namespace d2m {

void Publisher::show(DisplayState& display, const DisplaySettings& settings, const std::string& port) {
  const auto whereabouts = fmt::format("{} {} {}", settings.protocol->name, port, settings.address);
  show({&display, &display, fmt::format("{:08x}", stable_hash(whereabouts))});
}

void Publisher::show_group(const DisplayState& group) { show(Shown{&group}); }

void Publisher::show(Shown shown) {
  const auto& state = *shown.state;
  const auto& id = state.id();
  const auto& entry = shown_[id] = std::move(shown);
  if (const auto earlier = hidden_.extract(id)) take_over(entry, earlier.mapped());

  ledger_.revise({id, Leaf::info});
  bool any = false;
  for (const auto& slot : state.slots()) {
    // A display keeps its last values until it has been read. A group's are known at once.
    if (!slot.value && !state.is_group()) continue;
    ledger_.revise({id, Leaf::value, slot.property->name});
    any = true;
  }
  if (any) ledger_.revise({id, Leaf::snapshot});
  if (state.online()) ledger_.revise({id, Leaf::availability});
}

void Publisher::hide(const DisplayState& display) {
  const auto shown = shown_.extract(display.id());
  hidden_[display.id()] = {.protocol = display.identity().protocol,
                           .fingerprint = shown.mapped().fingerprint,
                           .properties = display.property_names()};
}

void Publisher::clear_departed(const std::set<std::string>& ids_of_other_shards) {
  for (const auto& [id, earlier] : std::exchange(hidden_, {})) {
    ids_of_other_shards.contains(id) ? ledger_.hand_over(id) : retire_all(id, earlier.properties);
  }
}

void Publisher::value_changed(const DisplayState& display, const Property& property) {
  if (!shows(display)) return;
  ledger_.publish({display.id(), Leaf::value, property.name});
  ledger_.publish({display.id(), Leaf::snapshot});
}

void Publisher::changed(const DisplayState& display, Leaf leaf) {
  if (shows(display)) ledger_.publish({display.id(), leaf});
}

void Publisher::found_info(const std::string& id, const Message& message) {
  if (message.payload.empty()) return;
  const auto shown = shown_.find(id);
  if (!message.retained && (shown != shown_.end() || !ledger_.has(id))) return;
  const auto earlier = read_info(message.payload);
  if (shown != shown_.end()) return take_over(shown->second, earlier);

  if (earlier.bridge != names_.topics.bridge_name) {
    if (!earlier.bridge.empty())
      ledger_.hand_over(id, [&](const auto& name) { return !lists(earlier.properties, name); });
  } else if (message.retained) {
    // A group of ours is not shown until the other bridges are known, and takes these back then.
    if (earlier.protocol != "group") spdlog::info("clearing the retained topics of {}, which is no longer here", id);
    retire_all(id, earlier.properties);
  }
}

/// What was confirmed by another piece of hardware says nothing about this one.
void Publisher::take_over(const Shown& shown, const HeldInfo& earlier) {
  const auto& state = *shown.state;
  const bool same = earlier.protocol == state.identity().protocol &&
                    (earlier.fingerprint.empty() || earlier.fingerprint == shown.fingerprint);
  for (const auto& name : earlier.properties) {
    // The bridge's counts belong to the place, and never fall.
    const bool carries_over = state.offers(name) && (same || is_counted_by_bridge(*state.find(name)->property));
    if (!state.value(name) && !carries_over) ledger_.retire({state.id(), Leaf::value, name});
  }
  if (!same && !payload_of({state.id(), Leaf::snapshot})) ledger_.retire({state.id(), Leaf::snapshot});
  if (!same || shown.display == nullptr) return;

  // Remembering what the model lacks keeps its entities from coming and going at every start.
  for (const auto& name : earlier.lacks) {
    const auto* slot = state.find(name);
    const bool polled = slot != nullptr && slot->property->readable() && name != "power";
    if (polled && !slot->value) shown.display->mark_missing(*slot->property);
  }
}

void Publisher::retire_all(const std::string& id, const std::vector<std::string>& properties) {
  for (const auto& name : properties) ledger_.retire({id, Leaf::value, name});
  if (ledger_.has({id, Leaf::target})) ledger_.retire({id, Leaf::target});
  for (const auto leaf : {Leaf::snapshot, Leaf::availability, Leaf::info}) ledger_.retire({id, leaf});
}

std::optional<std::string> Publisher::payload_of(const Place& place) const {
  const auto shown = shown_.find(place.owner);
  if (shown == shown_.end()) return "";
  const auto& state = *shown->second.state;
  if (place.leaf == Leaf::info)
    return info_payload(state, names_.topics.bridge_name, names_.booleans, shown->second.fingerprint);
  if (place.leaf == Leaf::availability && state.online()) return *state.online() ? "online" : "offline";
  if (place.leaf == Leaf::value) {
    if (const auto value = state.value(place.property)) return state_payload(*value, names_.booleans);
  }
  const auto is_known = [](const DisplayState::Slot& slot) { return slot.value.has_value(); };
  if (place.leaf == Leaf::snapshot && (state.is_group() || std::ranges::any_of(state.slots(), is_known)))
    return snapshot_payload(state, names_.booleans);
  return std::nullopt;
}

std::vector<std::string> Publisher::ids() const {
  std::vector<std::string> all;
  all.reserve(shown_.size());
  for (const auto& [id, shown] : shown_) all.emplace_back(id);
  return all;
}

bool Publisher::shows(const DisplayState& display) const {
  const auto shown = shown_.find(display.id());
  return shown != shown_.end() && shown->second.state == &display;
}

}  // namespace d2m
