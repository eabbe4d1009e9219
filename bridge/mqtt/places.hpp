#pragma once

#include <cstdint>
#include <optional>
#include <string>

#include "topics/discovery.hpp"

namespace d2m {

/// The kinds of retained topic, in the order of publishing: whoever sees `online` finds the state that goes with it.
enum class Leaf : std::uint8_t { info, value, snapshot, availability, health, target, discovery, discovery_apart };

constexpr bool is_discovery(Leaf leaf) { return leaf == Leaf::discovery || leaf == Leaf::discovery_apart; }

/// One retained topic.
struct Place {
  std::string owner;  ///< the id of a display or group, or `Topics::bridge()`
  Leaf leaf = Leaf::info;
  std::string property;  ///< for a value

  bool is_the_bridges() const { return owner.starts_with("bridge/"); }
};

std::string topic_of(const Place& place, const Discovery& names);
/// For the topics that the bridge reads back: `info`, `availability` and discovery, also those of other bridges.
std::optional<Place> place_of(std::string_view topic, const Discovery& names);

}  // namespace d2m
