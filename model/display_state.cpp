#include "model/display_state.hpp"

#include <algorithm>
#include <utility>

#include "model/alarm.hpp"
#include "model/link.hpp"

namespace d2m {

void DisplayState::add(const Property& property, Offer offer) {
  slots_.push_back({.property = &property, .offer = offer});
}

void DisplayState::confirm(const Property& property, Value value) {
  const auto index = index_of(property);
  if (index == slots_.size()) add(property, Offer::missing);
  auto& slot = slots_[index];
  if (slot.offer == Offer::missing) {
    slot.offer = Offer::offered;
    listener_.properties_changed(*this);
  }
  if (!slot.offered()) return;

  if (slot.value == value) return;
  const auto before = std::exchange(slot.value, std::move(value));
  listener_.value_changed(*this, property);
  listener_.value_replaced(*this, property, before);
  assess_problem_after(property);
}

void DisplayState::forget(const Property& property) {
  if (!std::exchange(slots_.at(index_of(property)).value, std::nullopt)) return;
  republish(property);
  assess_problem_after(property);
}

void DisplayState::reshape(const Property& property, std::shared_ptr<const Property> shape) {
  auto& slot = slots_.at(index_of(property));
  if (slot.described().max == shape->max && slot.described().tokens() == shape->tokens()) return;
  slot.shape = std::move(shape);
  if (slot.offered()) listener_.properties_changed(*this);
}

void DisplayState::mark_missing(const Property& property) {
  auto& slot = slots_.at(index_of(property));
  if (!slot.offered()) return;
  slot.offer = Offer::missing;
  slot.value.reset();
  // Even without a value here, an earlier run may have left one on the broker.
  republish(property);
  assess_problem_after(property);
  listener_.properties_changed(*this);
}

void DisplayState::set_online(bool online) {
  if (std::exchange(online_, online) == online) return;
  listener_.availability_changed(*this);
  assess_problem();
}

void DisplayState::set_wake_failed(bool failed) {
  if (std::exchange(wake_failed_, failed) != failed) assess_problem();
}

void DisplayState::set_off_target(bool off) {
  if (std::exchange(off_target_, off) != off) assess_problem();
}

void DisplayState::assess_problem_after(const Property& property) {
  if (&property != &problem_property() && &property != &problem_cause_property()) assess_problem();
}

void DisplayState::assess_problem() {
  if (!online_ || is_group()) return;
  const auto cause = problem_cause(*this);
  confirm(problem_cause_property(), std::string{cause});
  confirm(problem_property(), cause != "ok");
}

const DisplayState::Slot* DisplayState::find(std::string_view name) const {
  const auto found = std::ranges::find_if(slots_, [name](const Slot& slot) { return slot.property->name == name; });
  return found == slots_.end() ? nullptr : &*found;
}

bool DisplayState::offers(std::string_view name) const {
  const auto* found = find(name);
  return found != nullptr && found->offered();
}

std::vector<std::string> DisplayState::property_names() const {
  std::vector<std::string> names;
  names.reserve(slots_.size());
  for (const auto& each : slots_) names.push_back(each.property->name);
  return names;
}

std::optional<Value> DisplayState::value(std::string_view name) const {
  const auto* found = find(name);
  return found != nullptr ? found->value : std::nullopt;
}

std::size_t DisplayState::index_of(const Property& property) const {
  return static_cast<std::size_t>(std::ranges::find(slots_, &property, &Slot::property) - slots_.begin());
}

std::optional<Value> present_value(const DisplayState& display, const DisplayState::Slot& slot) {
  const bool online = display.online() == true;
  const auto& property = *slot.property;
  const bool present = property.stale_in_standby ? is_kept_by_bridge(property) || (online && display.is_on()) : online;
  return present ? slot.value : std::nullopt;
}

std::optional<Value> present_value(const DisplayState& display, std::string_view name) {
  const auto* slot = display.find(name);
  return slot != nullptr ? present_value(display, *slot) : std::nullopt;
}

}  // namespace d2m
