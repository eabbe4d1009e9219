#include "model/group.hpp"

#include <algorithm>

#include "model/link.hpp"
#include "model/meanings.hpp"

namespace d2m {
namespace {

Identity identity_of(const std::string& id, const std::vector<const DisplayState*>& members) {
  Identity identity{.id = id, .name = id == "all" ? "All displays" : id, .protocol = "group"};
  for (const auto* member : members) identity.members.push_back(member->id());
  return identity;
}

}  // namespace

Group::Group(const std::string& id, std::vector<const DisplayState*> members, DisplayListener& listener)
    : members_{std::move(members)}, state_{identity_of(id, members_), listener} {
  for (const auto name : main_control_names()) add_if_any_member_has(name);
  state_.add(problem_property());
}

void Group::add_if_any_member_has(std::string_view name) {
  Property* merged = nullptr;
  for (const auto* member : members_) {
    const auto* slot = member->find(name);
    if (slot == nullptr || !slot->offered()) continue;
    if (merged == nullptr) merged = &properties_.emplace_back(*slot->property);
    // How one member's profile shows it says nothing about the group.
    merged->prominence = Prominence::main;
    if (!merged->readable()) merged->read_code = slot->property->read_code;
    merged->max = std::max(merged->max, slot->property->max);
    for (const auto& option : slot->property->options) {
      if (std::ranges::find(merged->options, option.token, &Option::token) == merged->options.end()) {
        merged->options.push_back(option);
      }
    }
  }
  if (merged != nullptr) state_.add(*merged);
}

void Group::refresh() {
  for (const auto& slot : state_.slots()) {
    if (auto value = combined(*slot.property)) {
      state_.confirm(*slot.property, std::move(*value));
    } else {
      state_.forget(*slot.property);
    }
  }
  const auto any_member = [this](bool online) {
    return std::ranges::any_of(members_, [online](const auto* member) { return member->online() == online; });
  };
  if (any_member(true) || any_member(false)) state_.set_online(any_member(true));
}

std::optional<Value> Group::combined(const Property& property) const {
  const bool alarm = &property == &problem_property();
  const bool any_is_enough = alarm || property.switches_power;
  std::optional<Value> result;
  for (const auto* member : members_) {
    const bool counts = alarm || (member->online() == true && (any_is_enough || member->is_on()));
    auto value = counts ? member->value(property.name) : std::nullopt;
    if (!value) continue;
    if (any_is_enough && value == Value{true}) return value;
    if (!any_is_enough && result && result != value) return std::nullopt;
    result = value;
  }
  return result;
}

std::map<std::string, std::vector<const DisplayState*>> members_by_group(
    const std::vector<const DisplayState*>& displays) {
  std::map<std::string, std::vector<const DisplayState*>> groups;
  for (const auto* display : displays) {
    groups["all"].push_back(display);
    for (const auto& group : display->identity().groups) groups[group].push_back(display);
  }
  return groups;
}

}  // namespace d2m
