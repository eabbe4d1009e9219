#include "bridge/mqtt/remains.hpp"

#include <utility>

namespace d2m {

void Remains::show(const DisplayState& display) {
  auto found = parts_.extract(display.id());
  auto earlier = found ? std::move(found.mapped()) : Part{};
  publisher_.add(display);
  publisher_.repeat(display);
  announcer_.add(display, std::move(earlier.components));
  // A display keeps its last values until it has been read. A group's are known at once.
  if (display.is_group()) std::ranges::move(display.property_names(), std::back_inserter(earlier.properties));
  std::erase_if(earlier.properties, [&](const auto& name) { return !display.is_group() && display.offers(name); });
  publisher_.clear_unless_known(display.id(), std::move(earlier.properties));
}

void Remains::hide(const DisplayState& display) {
  parts_[display.id()] = {display.property_names(), announcer_.remove(display)};
  publisher_.remove(display);
}

void Remains::clear(const std::set<std::string>& ids_of_other_shards) {
  const auto& discovery = announcer_.discovery();
  for (const auto& [id, part] : std::exchange(parts_, {})) {
    if (ids_of_other_shards.contains(id)) continue;
    auto cleared = publisher_.topics().retained_by(id, part.properties);
    if (!part.components.empty()) cleared.insert(cleared.begin(), discovery.topic_of(id));
    publisher_.clear_later(id, std::move(cleared));
  }
}

}  // namespace d2m
