#include "bridge/site/groups.hpp"

#include <utility>

namespace d2m {
namespace {

/// Looking at every member after each change of one would take quadratic time in a fleet.
constexpr Duration between_refreshes = 100ms;

}  // namespace

void Groups::form(const Fleet::Members& fleet, const std::set<std::string>& split) {
  std::vector<const DisplayState*> displays;
  displays.reserve(fleet.size());
  for (const auto& [id, member] : fleet) displays.push_back(&member.display->state());

  for (auto& [id, states] : members_by_group(displays)) {
    auto& entry = groups_[id];
    for (const auto* state : states) entry.members.push_back(fleet.at(state->id()));
    if (split.contains(id)) continue;
    entry.whole.emplace(id, std::move(states), listener_).refresh();
    listener_.group_added(entry.whole->state());
  }
}

void Groups::dissolve() {
  for (const auto& [id, entry] : groups_) {
    if (entry.whole) listener_.group_removed(entry.whole->state());
  }
  groups_.clear();
}

const Groups::Members* Groups::members_of(std::string_view id) const {
  const auto found = groups_.find(id);
  return found == groups_.end() ? nullptr : &found->second.members;
}

const DisplayState* Groups::state_of(std::string_view id) const {
  const auto found = groups_.find(id);
  return found == groups_.end() || !found->second.whole ? nullptr : &found->second.whole->state();
}

std::vector<std::string> Groups::ids() const {
  std::vector<std::string> all;
  all.reserve(groups_.size());
  for (const auto& [id, entry] : groups_) all.push_back(id);
  return all;
}

void Groups::member_changed(const DisplayState& display) {
  if (display.is_group()) return;
  refresh_soon("all");
  for (const auto& id : display.identity().groups) refresh_soon(id);
}

void Groups::refresh_soon(const std::string& id) {
  const auto found = groups_.find(id);
  if (found == groups_.end() || !found->second.whole || std::exchange(found->second.stale, true)) return;
  agenda_.after(between_refreshes, [this, id] {
    const auto still = groups_.find(id);
    if (still == groups_.end() || !still->second.whole) return;
    still->second.stale = false;
    still->second.whole->refresh();
  });
}

}  // namespace d2m
