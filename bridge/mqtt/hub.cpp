#include "bridge/mqtt/hub.hpp"

#include <spdlog/spdlog.h>

#include <utility>

#include "bridge/version.hpp"
#include "model/text.hpp"

namespace d2m {
namespace {

/// Home Assistant says that it is online a moment before it has subscribed to everything.
constexpr Duration time_for_home_assistant = 2s;

constexpr Duration time_for_last_word = 1s;

bool offers(const DisplayState& display, std::string_view name) {
  const auto* slot = display.find(name);
  return slot != nullptr && slot->offered();
}

std::vector<std::string> property_names_of(const DisplayState& display) {
  std::vector<std::string> names;
  for (const auto& slot : display.slots()) names.push_back(slot.property->name);
  return names;
}

}  // namespace

Hub::Hub(const BridgeSettings& settings, Agenda::Clock clock, std::function<void()> on_work)
    : topics_{settings.mqtt.base_topic, settings.bridge_name},
      passing_{settings.passing},
      agenda_{std::move(clock)},
      publisher_{topics_, settings.mqtt.booleans, std::move(on_work)},
      announcer_{{topics_, settings.discovery_prefix, settings.mqtt.booleans, std::string{version}},
                 settings.home_assistant,
                 publisher_,
                 agenda_},
      groups_{*this, agenda_, [this](const DisplayState& group, bool shown) { shown ? show(group) : hide(group); }},
      reporter_{topics_, settings.telemetry_interval, publisher_, agenda_} {
  if (settings.mqtt.republish_interval > 0s) republish_every(settings.mqtt.republish_interval);
}

void Hub::add(Display& display, std::function<void(Command)> submit) {
  auto& state = display.state();
  displays_[state.id()] = &state;
  router_.add({&state, std::move(submit)});
  reporter_.add(state);
  show(state);
}

void Hub::remove(const Display& display) {
  const auto& state = display.state();
  hide(state);
  reporter_.remove(state);
  router_.remove(state);
  displays_.erase(state.id());
}

void Hub::end_change(std::optional<OtherShards> other_shards) {
  auto others = std::move(other_shards).value_or(OtherShards{});
  ids_of_other_shards_ = others.ids;
  std::vector<const DisplayState*> states;
  for (const auto& [id, state] : displays_) {
    states.push_back(state);
    others.ids.insert(id);
  }
  // A passing visitor must not take `all` from a bridge that lives on this broker.
  if (!passing_) groups_.form(states, std::move(others.ids), std::move(others.split_groups));
  clear_remains();
  describe_bridge();
}

std::vector<Subscription> Hub::subscriptions(int command_qos, bool sharded) const {
  std::vector<Subscription> all;
  for (auto& filter : topics_.command_filters()) all.push_back({std::move(filter), command_qos, true});
  // The bridges come first, because they decide which groups are ours.
  const auto& discovery = announcer_.discovery();
  for (auto filter :
       {topics_.of("bridge", "+", "info"), topics_.of("+", "info"), discovery.filter(), discovery.status_topic()}) {
    all.push_back({std::move(filter)});
  }
  if (sharded) all.push_back({topics_.of("+", "availability")});
  return all;
}

void Hub::connected() {
  connected_ = true;
  publisher_.greet();
  describe_bridge();
  announcer_.announce_all();
  groups_.connected();
  reporter_.report_health();
}

void Hub::received(const Message& message) {
  if (const auto command = topics_.parse_command(message.topic)) return router_.route(*command, message, agenda_.now());
  const auto levels = topics_.levels(message.topic);
  if (levels.size() == 3 && levels[0] == "bridge" && levels[2] == "info") {
    if (levels[1] != topics_.bridge_name)
      groups_.other_bridge(std::string{levels[1]}, read_bridge_info(message.payload));
    clear_remains();
  } else if (levels.size() == 2 && levels[1] == "info") {
    take_info(std::string{levels[0]}, message);
  } else if (levels.size() == 2 && levels[1] == "availability") {
    take_availability(std::string{levels[0]}, message);
  } else if (message.topic == announcer_.discovery().status_topic()) {
    if (message.payload == "online" && !message.retained) home_assistant_started();
  } else if (!ids_of_other_shards_.contains(announcer_.discovery().id_in(message.topic).value_or(""))) {
    announcer_.received(message);
  }
}

std::size_t Hub::command(const CommandTopic& topic, std::string_view payload, std::uint64_t ticket) {
  return router_.dispatch(topic, payload, {.ticket = ticket}, agenda_.now());
}

void Hub::say_goodbye() {
  std::vector<std::string> cleared;
  if (passing_) {
    for (const auto& [id, state] : displays_) {
      cleared.push_back(announcer_.discovery().topic_of(id));
      std::ranges::move(topics_.retained_by(id, property_names_of(*state)), std::back_inserter(cleared));
    }
    cleared.push_back(announcer_.discovery().bridge_topic());
    for (const auto* leaf : {"health", "info", "availability"}) cleared.push_back(topics_.of_bridge(leaf));
  }
  publisher_.say_goodbye(cleared);
}

void Hub::value_changed(const DisplayState& display, const Property& property) {
  publisher_.value_changed(display, property);
  announcer_.value_changed(display, property);
  if (!display.is_group()) groups_.member_changed(display);
}

void Hub::properties_changed(const DisplayState& display) {
  publisher_.properties_changed(display);
  announcer_.properties_changed(display);
}

void Hub::availability_changed(const DisplayState& display) {
  publisher_.availability_changed(display);
  if (!display.is_group()) groups_.member_changed(display);
}

void Hub::finished(const DisplayState& display, Result result) {
  reporter_.finished(result);
  // Such commands go on without a broker, so their results would pile up, and their senders have them already.
  if (!connected_ && result.origin && result.origin->ticket != 0) return;
  publisher_.finished(display, std::move(result));
}

void Hub::show(const DisplayState& display) {
  auto remains = remains_.extract(display.id());
  auto earlier = remains ? std::move(remains.mapped()) : Remains{};
  publisher_.add(display);
  publisher_.repeat(display);
  announcer_.add(display, std::move(earlier.components));
  // A display keeps its last values until it has been read. A group's are known at once.
  if (display.is_group()) std::ranges::move(property_names_of(display), std::back_inserter(earlier.properties));
  std::erase_if(earlier.properties, [&](const auto& name) { return !display.is_group() && offers(display, name); });
  publisher_.clear_unless_known(display.id(), std::move(earlier.properties));
}

void Hub::hide(const DisplayState& display) {
  remains_[display.id()] = {property_names_of(display), announcer_.remove(display)};
  publisher_.remove(display);
}

/// What has moved to another shard is that shard's to keep.
void Hub::clear_remains() {
  for (const auto& [id, remains] : std::exchange(remains_, {})) {
    if (ids_of_other_shards_.contains(id)) continue;
    auto cleared = topics_.retained_by(id, remains.properties);
    if (!remains.components.empty()) cleared.insert(cleared.begin(), announcer_.discovery().topic_of(id));
    publisher_.clear_later(id, std::move(cleared));
  }
}

/// It goes ahead of the displays, because other bridges decide by it which groups they show.
void Hub::describe_bridge() {
  BridgeInfo info{.groups = groups_.ids()};
  for (const auto& [id, state] : displays_) info.displays.push_back(id);
  publisher_.replace({topics_.of_bridge("info"), bridge_info_payload(version, info), true});
}

/// In a rolling restart, the shard that had a display says `offline` for it after the next one has said `online`.
void Hub::take_availability(const std::string& id, const Message& message) {
  if (message.retained || message.payload != "offline" || present(id) == nullptr || !contradicted_.insert(id).second)
    return;
  agenda_.after(time_for_last_word, [this, id] {
    contradicted_.erase(id);
    if (const auto* state = present(id); state != nullptr && state->online() == true) {
      publisher_.repeat(*state);
      announcer_.properties_changed(*state);
    }
  });
}

const DisplayState* Hub::present(const std::string& id) const {
  const auto own = displays_.find(id);
  return own != displays_.end() ? own->second : groups_.shown(id);
}

/// A broker cluster may acknowledge a retained message and lose it, without any connection breaking.
void Hub::republish_every(Duration interval) {
  agenda_.after(interval, [this, interval] {
    if (publisher_.leaving()) return;
    publisher_.replace({topics_.of_bridge("availability"), "online", true});
    describe_bridge();
    publisher_.repeat_all();
    announcer_.announce_all();
    republish_every(interval);
  });
}

void Hub::home_assistant_started() {
  if (std::exchange(repeat_due_, true)) return;
  agenda_.after(time_for_home_assistant, [this] {
    repeat_due_ = false;
    announcer_.announce_all();
    publisher_.repeat_all();
  });
}

/// A display's retained `info` names its bridge and its properties, and so tells what an earlier run left behind.
void Hub::take_info(const std::string& id, const Message& message) {
  if (const auto* state = present(id); state != nullptr && message.payload.empty()) {
    // The bridge that had this display before has just cleared up after it.
    publisher_.repeat(*state);
    announcer_.properties_changed(*state);
  }
  if (message.payload.empty() || !message.retained || ids_of_other_shards_.contains(id)) return;

  auto earlier = read_info(message.payload);
  const auto own = displays_.find(id);
  const auto* state = own != displays_.end() ? own->second : groups_.owned(id);
  if (state == nullptr) {
    if (earlier.bridge != topics_.bridge_name) return;
    spdlog::info("clearing the retained topics of {}, which is no longer here", printable(id));
    return publisher_.clear_later(id, topics_.retained_by(id, earlier.properties));
  }
  std::erase_if(earlier.properties, [state](const auto& name) { return offers(*state, name); });
  publisher_.clear_unless_known(id, std::move(earlier.properties));

  // Remembering what the model lacks keeps its entities from coming and going at every start.
  if (own == displays_.end() || earlier.protocol != state->identity().protocol) return;
  for (const auto& name : earlier.lacks) {
    const auto* slot = state->find(name);
    const bool polled = slot != nullptr && slot->property->readable() && name != "power";
    if (polled && !slot->value) own->second->mark_missing(*slot->property);
  }
}

}  // namespace d2m
