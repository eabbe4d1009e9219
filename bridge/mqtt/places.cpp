#include "bridge/mqtt/places.hpp"

#include <array>

#include "model/text.hpp"

namespace d2m {

std::string topic_of(const Place& place, const Discovery& names) {
  if (is_discovery(place.leaf)) return names.topic_of(place.owner, place.leaf == Leaf::discovery_apart);
  if (place.leaf == Leaf::value) return names.topics.of(place.owner, place.property, "state");
  constexpr std::array last_levels{"info", "", "state", "availability", "health", "target"};
  return names.topics.of(place.owner, last_levels.at(static_cast<std::size_t>(place.leaf)));
}

std::optional<Place> place_of(std::string_view topic, const Discovery& names) {
  const auto levels = names.topics.levels(topic);
  const bool of_a_bridge = levels.size() == 3 && levels[0] == "bridge";
  if ((of_a_bridge || (levels.size() == 2 && is_name(levels[0]))) &&
      is_one_of(levels.back(), {"info", "availability"})) {
    return Place{of_a_bridge ? "bridge/" + std::string{levels[1]} : std::string{levels[0]},
                 levels.back() == "info" ? Leaf::info : Leaf::availability};
  }
  auto subject = names.subject_of(topic);
  if (!subject) return std::nullopt;
  return Place{std::move(subject->owner), subject->apart ? Leaf::discovery_apart : Leaf::discovery};
}

}  // namespace d2m
