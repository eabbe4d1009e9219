#include "bridge/mqtt/claims.hpp"

#include <spdlog/spdlog.h>

#include <utility>

#include "model/text.hpp"

namespace d2m {

void Claims::remove(const DisplayState& group) {
  const auto entry = groups_.extract(group.id());
  if (entry && entry.mapped().shown) on_shown_(group, false);
}

void Claims::start() {
  started_ = true;
  settle();
}

bool Claims::other_bridge(const std::string& name, BridgeInfo info) {
  const bool is_new = !info.displays.empty() && !others_.contains(name);
  if (info.displays.empty()) {
    others_.erase(name);
  } else {
    others_[name] = {std::move(info)};
  }
  settle();
  return is_new;
}

void Claims::doubt_others() {
  for (auto& [name, other] : others_) other.confirmed = false;
}

void Claims::forget_unconfirmed() {
  if (std::erase_if(others_, [](const auto& other) { return !other.second.confirmed; }) > 0) settle();
}

void Claims::settle() {
  const auto is_ours = [this](const std::string& id) {
    return site_.fleet().members().contains(id) || site_.other_shards().ids.contains(id);
  };
  std::map<std::string_view, std::string_view> bridge_by_name;
  for (const auto& [bridge, other] : others_) {
    // One that lists only displays of our own configuration is a fellow shard, or this bridge under an earlier name.
    if (std::ranges::all_of(other.info.displays, is_ours)) continue;
    for (const auto* names : {&other.info.groups, &other.info.displays}) {
      for (const auto& name : *names) {
        if (groups_.contains(name)) bridge_by_name[name] = bridge;
      }
    }
  }
  for (auto& [id, entry] : groups_) {
    const auto other = bridge_by_name.find(id);
    if (entry.ours && other != bridge_by_name.end())
      spdlog::info("the group {} has no state here, because bridge \"{}\" has it too", id, printable(other->second));
    entry.ours = other == bridge_by_name.end();
    if (started_ && std::exchange(entry.shown, entry.ours) != entry.ours) on_shown_(*entry.group, entry.ours);
  }
}

}  // namespace d2m
