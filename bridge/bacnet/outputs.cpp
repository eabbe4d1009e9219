#include "bridge/bacnet/outputs.hpp"

#include "model/text.hpp"

namespace d2m::bacnet {
namespace {

/// A group's target is worked out for each member, so a flood of writes must not cause that for each write.
constexpr Duration between_handovers = 50ms;

/// The id whose Output has its way with that property, or nothing.
std::string commander_in(const std::optional<Target>& target, std::string_view property) {
  if (!target) return {};
  const auto part = std::ranges::find(target->parts, property, &Target::Part::property);
  if (part == target->parts.end() || part->demand->cause != Cause::bacnet) return {};
  return part->demand->source.substr(part->demand->source.find(':') + 1);
}

}  // namespace

Outputs::Outputs(Site& site, std::function<void(const std::string&)> changed)
    : site_{site}, changed_{std::move(changed)}, alarm_{site.agenda(), [this] { hand_over(); }} {}

void Outputs::write(const Object& output, std::uint32_t priority, std::optional<Value> value) {
  const Key key{output.owner->id, output.place};
  if (!value && !commanded_.contains(key)) return;
  auto& [slots, failing] = commanded_[key];
  const auto before = slots.empty() ? std::nullopt : std::optional{slots.begin()->second};
  const bool wins = slots.empty() || (value ? priority <= slots.begin()->first : priority == slots.begin()->first);
  if (value) {
    slots[priority] = std::move(*value);
  } else {
    slots.erase(priority);
  }
  if (!wins) return;
  if (slots.empty()) {
    commanded_.erase(key);
  } else if (slots.begin()->second != before) {
    failing.clear();
  }
  hand_over_soon(key);
  changed_(key.first);
}

const Outputs::Slots* Outputs::slots_of(const Object& output) const {
  if (commanded_.empty()) return nullptr;
  const auto found = commanded_.find({output.owner->id, output.place});
  return found == commanded_.end() ? nullptr : &found->second.slots;
}

bool Outputs::is_failing(const Object& output) const {
  const auto found = commanded_.find({output.owner->id, output.place});
  return found != commanded_.end() && !found->second.failing.empty();
}

void Outputs::hand_over_soon(const Key& key) {
  untold_[key] = ++turns_;
  alarm_.ring_by(next_handover_);
}

void Outputs::hand_over() {
  std::map<std::uint64_t, Key> in_turn;
  for (const auto& [key, turn] : std::exchange(untold_, {})) in_turn.emplace(turn, key);
  for (const auto& [turn, key] : in_turn) {
    const auto found = commanded_.find(key);
    site_.hold(key.first, std::string{points.at(key.second).name},
               found == commanded_.end() ? std::nullopt : std::optional{found->second.slots.begin()->second});
  }
  next_handover_ = site_.agenda().now() + between_handovers;
}

void Outputs::keep_only(const Directory& directory) {
  for (auto next = commanded_.begin(); next != commanded_.end();) {
    const auto& key = next->first;
    auto& [slots, failing] = next->second;
    const Object output{directory.owner(key.first), key.second, true};
    const bool stays = output.owner != nullptr && output.owner->has[2 * output.place + 1];
    const auto winner = slots.begin()->first;
    std::erase_if(slots, [&](const auto& slot) { return !stays || !output.amount_of(slot.second); });
    std::erase_if(failing, [this](const std::string& display) { return !site_.has(display); });
    if (!slots.contains(winner)) hand_over_soon(key);
    next = slots.empty() ? commanded_.erase(next) : std::next(next);
  }
  std::erase_if(blamed_, [this](const auto& entry) { return !site_.has(entry.first.first); });
}

void Outputs::attempt_failed(const std::string& display, const std::string& property) {
  const auto place = place_of(property);
  const auto commander = commander_in(site_.reconciler().target_of(display), property);
  const auto found = commanded_.find({commander, place});
  if (found == commanded_.end()) return;
  review(site_.fleet().members().at(display).display->state());
  found->second.failing.insert(display);
  blamed_[{display, place}] = commander;
  changed_(commander);
}

void Outputs::review(const DisplayState& display) {
  if (blamed_.empty()) return;
  const auto& id = display.id();
  for (auto next = blamed_.lower_bound({id, 0}); next != blamed_.end() && next->first.first == id;) {
    const Key key{next->second, next->first.second};
    const auto property = points.at(key.second).name;
    const auto target = site_.reconciler().target_of(id);
    const auto found = commanded_.find(key);
    const bool still_failing = found != commanded_.end() && commander_in(target, property) == key.first &&
                               (!target->reached || lists(target->lacks, property)) &&
                               present_value(display, property) != found->second.slots.begin()->second;
    if (still_failing) {
      ++next;
      continue;
    }
    next = blamed_.erase(next);
    if (found != commanded_.end() && found->second.failing.erase(id) > 0) changed_(key.first);
  }
}

}  // namespace d2m::bacnet
