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
      groups_{*this, agenda_,
              [this](const DisplayState& group, bool shown) { shown ? remains_.show(group) : remains_.hide(group); }},
      reporter_{topics_, settings.telemetry_interval, publisher_, agenda_} {
  if (settings.mqtt.republish_interval > 0s) republish_every(settings.mqtt.republish_interval);
}

void Hub::add(Display& display, std::function<void(Command)> submit) {
  auto& state = display.state();
  displays_[state.id()] = &state;
  router_.add({&state, std::move(submit)});
  reporter_.add(state);
  remains_.show(state);
}

void Hub::remove(const Display& display) {
  const auto& state = display.state();
  remains_.hide(state);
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
  remains_.clear(ids_of_other_shards_);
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
    remains_.clear(ids_of_other_shards_);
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
      std::ranges::move(topics_.retained_by(id, state->property_names()), std::back_inserter(cleared));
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

void Hub::repeat(const DisplayState& display) {
  publisher_.repeat(display);
  announcer_.properties_changed(display);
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
      repeat(*state);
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
    repeat(*state);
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
  std::erase_if(earlier.properties, [state](const auto& name) { return state->offers(name); });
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
