#include "bridge/mqtt/hub.hpp"

#include <utility>

#include "bridge/version.hpp"

namespace d2m {
namespace {

/// Home Assistant says that it is online a moment before it has subscribed to everything.
constexpr Duration time_for_home_assistant = 2s;
constexpr Duration time_to_meet_other_bridges = 500ms;
constexpr Duration time_for_others_to_return = 30s;
/// Some brokers hand out what they have stored beside their other work, and not before their next answer.
constexpr Duration time_for_stored_messages = 500ms;
constexpr Duration time_for_desired_states = 3s;
constexpr Duration between_introductions = 5s;
/// With more displays, the bridge's own `offline` must not wait behind theirs.
constexpr std::size_t most_ahead_of_goodbye = 16;

}  // namespace

Hub::Hub(const BridgeSettings& settings, Site& site, Transport& transport, std::function<void(bool)> on_connection)
    : site_{site},
      agenda_{site.agenda()},
      names_{{settings.mqtt.base_topic, settings.bridge_name},
             settings.discovery_prefix,
             settings.mqtt.booleans,
             std::string{version}},
      birth_topics_{settings.home_assistant_status_topic, names_.status_topic()},
      passing_{settings.passing},
      on_connection_{std::move(on_connection)},
      ledger_{names_, *this, agenda_, [this] { client_.flush_soon(); }},
      outbox_{ledger_, agenda_, [this] { client_.flush_soon(); }},
      client_{{settings.mqtt, {names_.topics.of_bridge("availability"), "offline", true}, subscriptions()},
              transport,
              outbox_,
              agenda_,
              *this},
      announcer_{names_, settings.home_assistant, ledger_, agenda_},
      reporter_{names_.topics, settings.telemetry_interval, ledger_, outbox_, agenda_} {
  site.add(*this);
  for (const auto leaf : {Leaf::availability, Leaf::health}) ledger_.revise({names_.topics.bridge(), leaf});
  if (settings.mqtt.republish_interval > 0s) republish_every(settings.mqtt.republish_interval);
}

std::vector<Subscription> Hub::subscriptions() const {
  const auto& topics = names_.topics;
  std::vector<Subscription> all;
  for (auto& filter : topics.command_filters()) all.push_back({std::move(filter), true});
  // Ahead of the large documents, for which a broker may drop what follows them.
  std::ranges::move(Keepsakes::subscriptions(topics), std::back_inserter(all));
  for (auto filter : {topics.of_bridge("availability"), topics.of("bridge", "+", "info"), topics.of("+", "info"),
                      topics.of("+", "availability"), names_.filter()}) {
    all.push_back({std::move(filter)});
  }
  for (const auto& topic : birth_topics_) all.push_back({topic});
  return all;
}

void Hub::display_added(Display& display, Line& line) {
  publisher_.show(display.state(), display.settings(), line.settings().port);
  announcer_.show(display.state());
  reporter_.add(display.state());
  has_newcomers_ = true;
}

void Hub::display_removed(const Display& display) {
  publisher_.hide(display.state());
  announcer_.hide(display.state());
  reporter_.remove(display.state());
}

void Hub::group_added(const DisplayState& group) {
  // A passing visitor must not take `all` from a bridge that lives on this broker.
  if (!passing_) claims_.add(group);
}

void Hub::show_group(const DisplayState& group, bool shown) {
  shown ? publisher_.show_group(group) : publisher_.hide(group);
  shown ? announcer_.show(group) : announcer_.hide(group);
}

void Hub::reconfigured() {
  claims_.settle();
  clear_departed();
  ledger_.revise({names_.topics.bridge(), Leaf::info});
  if (!std::exchange(has_newcomers_, false)) return;
  client_.subscribe_again(Keepsakes::subscriptions(names_.topics));
  if (terms_) await_keepsakes();
}

void Hub::await_keepsakes() {
  const bool granted = client_.has_granted(Keepsakes::subscriptions(names_.topics));
  in_this_connection(time_for_stored_messages, [this, granted, survey = ++surveys_] {
    if (survey != surveys_) return;
    if (!granted) return await_keepsakes();
    site_.recalled();
    if (terms_->retain) in_this_connection(time_for_desired_states, [this] { keepsakes_.forget_unconfirmed(); });
  });
}

void Hub::clear_departed() {
  publisher_.clear_departed(site_.other_shards().ids);
  announcer_.clear_departed(site_.other_shards().ids);
}

void Hub::value_changed(const DisplayState& display, const Property& property) {
  publisher_.value_changed(display, property);
  announcer_.value_changed(display, property);
}

void Hub::properties_changed(const DisplayState& display) {
  publisher_.changed(display, Leaf::info);
  announcer_.properties_changed(display);
}

void Hub::finished(const DisplayState& display, Result result) {
  reporter_.finished(result);
  commands_.finished(display, result, terms_.has_value());
}

std::optional<std::string> Hub::payload_of(const Place& place, std::size_t room) {
  if (is_discovery(place.leaf)) return announcer_.payload_of(place, room);
  if (place.leaf == Leaf::target) return keepsakes_.target_payload(place.owner);
  if (!place.is_the_bridges()) return publisher_.payload_of(place);
  if (place.leaf == Leaf::availability) return "online";
  if (place.leaf == Leaf::health) return reporter_.health();

  introduced_at_ = agenda_.now();
  BridgeInfo info{.groups = passing_ ? std::vector<std::string>{} : site_.groups().ids()};
  for (const auto& [id, member] : site_.fleet().members()) info.displays.emplace_back(id);
  return bridge_info_payload(version, info);
}

void Hub::delivered(const Place& place) {
  if (is_discovery(place.leaf)) announcer_.delivered(place);
}

/// The broker may have forgotten everything.
void Hub::connected(const Terms& terms) {
  terms_ = terms;
  if (leaving_) return say_goodbye();
  ledger_.repeat_all();
  on_connection_(true);
}

void Hub::surveyed() {
  in_this_connection(ever_surveyed_ ? 0s : time_to_meet_other_bridges, [this] {
    ever_surveyed_ = true;
    claims_.start();
    outbox_.allow_chores(true);
  });
  announcer_.start();
  await_keepsakes();
  // One that is gone for good must not keep `all` from us, once the broker has forgotten it.
  if (terms_->retain) in_this_connection(time_for_others_to_return, [this] { claims_.forget_unconfirmed(); });
}

void Hub::disconnected() {
  ++connection_;
  claims_.doubt_others();
  keepsakes_.doubt();
  outbox_.allow_chores(false);
  if (std::exchange(terms_, std::nullopt)) on_connection_(false);
}

void Hub::received(const Message& message, Duration waited) {
  if (const auto command = names_.topics.parse_command(message.topic))
    return commands_.received(*command, message, waited, client_.marks_retained());
  if (birth_topics_.contains(message.topic) && message.payload == "online" && !message.retained)
    return home_assistant_started();
  if (keepsakes_.received(message)) return;

  const auto place = place_of(message.topic, names_);
  if (!place || site_.other_shards().ids.contains(place->owner)) return;
  if (message.retained && place->owner == names_.topics.bridge() && place->leaf == Leaf::info)
    keepsakes_.note_that_broker_remembers();
  if (is_discovery(place->leaf)) return announcer_.found(*place, message);
  if (place->is_the_bridges() && place->owner != names_.topics.bridge()) return other_bridge(*place, message);
  // If each of two bridges left a group's topics to the other, neither would clear them.
  if (!message.retained && claims_.is_contested(place->owner)) return;
  if (place->leaf == Leaf::info && !place->is_the_bridges()) publisher_.found_info(place->owner, message);
  // Such as a will that comes late, or the `offline` of the shard that had a display before.
  if (!message.retained) ledger_.overheard(*place, message.payload);
}

void Hub::other_bridge(const Place& place, const Message& message) {
  if (place.leaf != Leaf::info) return;
  const auto name = place.owner.substr(place.owner.find('/') + 1);
  const bool is_new = claims_.other_bridge(name, read_bridge_info(message.payload));
  clear_departed();
  // Without retained messages, a bridge that has just started cannot know of this one.
  if (terms_ && !terms_->retain && (is_new || agenda_.now() > introduced_at_ + between_introductions))
    ledger_.publish({names_.topics.bridge(), Leaf::info});
}

void Hub::say_goodbye() {
  leaving_ = true;
  const auto& topics = names_.topics;
  const auto ids = publisher_.ids();
  const bool many = ids.size() > most_ahead_of_goodbye;
  std::deque<Parcel> words;
  for (const auto& id : ids) {
    words.push_back({many ? Parcel::Kind::hasty_last_word : Parcel::Kind::last_word,
                     {topics.of(id, "availability"), "offline", true}});
  }
  words.insert(many ? words.begin() : words.end(),
               {Parcel::Kind::last_word, {topics.of_bridge("availability"), "offline", true}});
  for (auto kept = keepsakes_.places(); auto parcel = ledger_.next_of(kept, any_size);)
    words.insert(many ? words.end() : words.begin(), {Parcel::Kind::hasty_last_word, std::move(parcel->message)});
  if (passing_) {
    for (auto& topic : ledger_.topics()) words.push_back({Parcel::Kind::last_word, {std::move(topic), {}, true}});
  }
  outbox_.leave(std::move(words));
}

/// A broker cluster may acknowledge a retained message and lose it, without any connection breaking.
void Hub::republish_every(Duration interval) {
  agenda_.after(interval, [this, interval] {
    ledger_.repeat_all();
    republish_every(interval);
  });
}

void Hub::home_assistant_started() {
  if (std::exchange(repeat_due_, true)) return;
  agenda_.after(time_for_home_assistant, [this] {
    repeat_due_ = false;
    ledger_.repeat_all();
  });
}

void Hub::in_this_connection(Duration wait, std::function<void()> task) {
  agenda_.after(wait, [this, connection = connection_, then = std::move(task)] {
    if (connection == connection_) then();
  });
}

}  // namespace d2m
