#include "bridge/mqtt/keepsakes.hpp"

#include <spdlog/spdlog.h>

#include <utility>

#include "model/link.hpp"
#include "model/text.hpp"
#include "topics/requests.hpp"
#include "topics/targets.hpp"

namespace d2m {
namespace {

/// Nobody has counted that far, and a number that is too large to add to would never grow again.
constexpr double highest_count = 1e9;

std::array<const Property*, 2> counts() { return {&on_hours_property(), &estimated_energy_property()}; }

}  // namespace

std::vector<Subscription> Keepsakes::subscriptions(const Topics& topics) {
  std::vector<Subscription> all{{topics.of("+", "desired")}, {topics.of("+", "target")}};
  for (const auto* count : counts()) all.push_back({topics.of("+", count->name, "state")});
  return all;
}

bool Keepsakes::received(const Message& message) {
  const auto levels = names_.topics.levels(message.topic);
  if (levels.size() < 2 || !is_name(levels[0])) return false;
  const std::string id{levels[0]};
  const bool is_value = levels.size() == 3 && levels[2] == "state";
  if (!is_value && (levels.size() != 2 || !is_one_of(levels[1], {"desired", "target"}))) return false;
  if (is_value) {
    found_count(id, levels[1], message.payload);
  } else {
    levels[1] == "desired" ? found_desire(id, message) : found_target(id, message);
  }
  return true;
}

void Keepsakes::found_count(const std::string& id, std::string_view name, std::string_view payload) {
  const auto count = parse_decimal(payload).value_or(-1);
  for (const auto* property : counts()) {
    if (property->name == name && count >= 0 && count < highest_count) site_.meters().recall(id, *property, count);
  }
}

void Keepsakes::found_desire(const std::string& id, const Message& message) {
  if (message.payload.empty() || !site_.has(id)) {
    desires_.erase(id);
    return site_.withdraw_desire(id);
  }
  const auto hash = std::hash<std::string>{}(message.payload);
  const bool seen_before = std::exchange(desires_[id], {hash}).hash == hash;
  const auto age = !message.retained ? DesireAge::fresh : seen_before ? DesireAge::seen_before : DesireAge::stored;
  site_.desire({id, parse_requests({id}, message.payload), {}, commands_.origin_of(message)}, age);
}

void Keepsakes::found_target(const std::string& id, const Message& message) {
  const Place place{id, Leaf::target};
  if (!message.retained) {
    // Such as that of the shard which had the display before.
    const bool ours = site_.fleet().members().contains(id) && !site_.reconciler().is_waiting_to_recall(id);
    if (ours && site_.reconciler().target_of(id)) ledger_.overheard(place, message.payload);
    return;
  }
  if (message.payload.empty() || site_.other_shards().ids.contains(id)) return;
  auto past = read_target(message.payload);
  if (site_.reconciler().is_waiting_to_recall(id)) return site_.reconciler().recall(id, std::move(past));
  const bool ours = site_.fleet().members().contains(id) || past.bridge == names_.topics.bridge_name;
  if (ours && !site_.reconciler().target_of(id)) ledger_.retire(place);
}

void Keepsakes::target_changed(const DisplayState& display) {
  const Place place{display.id(), Leaf::target};
  site_.reconciler().target_of(display.id()) ? ledger_.revise(place) : ledger_.retire(place);
}

std::string Keepsakes::target_payload(const std::string& id) const {
  const auto target = site_.reconciler().target_of(id);
  return target ? d2m::target_payload(*target, names_.booleans, names_.topics.bridge_name, site_.agenda().boot()) : "";
}

Ledger::Turn Keepsakes::places() const {
  Ledger::Turn all;
  for (const auto& [id, member] : site_.fleet().members()) {
    all.push_back({std::string{id}, Leaf::target});
    for (const auto* count : counts()) all.push_back({std::string{id}, Leaf::value, count->name});
  }
  return all;
}

void Keepsakes::doubt() {
  broker_remembers_ = false;
  for (auto& [id, desire] : desires_) desire.confirmed = false;
}

void Keepsakes::forget_unconfirmed() {
  std::size_t lost = 0;
  for (auto& [id, desire] : desires_) {
    if (desire.confirmed || desire.orphaned) continue;
    if (broker_remembers_) {
      site_.withdraw_desire(id);
    } else {
      // A broker that restarts must not end an emergency notice.
      desire.orphaned = true;
      ++lost;
    }
  }
  std::erase_if(desires_, [](const auto& entry) { return !entry.second.confirmed && !entry.second.orphaned; });
  if (lost > 0) {
    spdlog::warn("the broker has lost its retained messages; {} desired states hold until they end or the bridge stops",
                 lost);
  }
}

}  // namespace d2m
