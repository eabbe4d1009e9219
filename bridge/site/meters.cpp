#include "bridge/site/meters.hpp"

#include <cmath>
#include <utility>

#include "model/link.hpp"

namespace d2m {
namespace {

/// Each reading costs two or three retained messages, so a fleet is read less often than a room.
constexpr Duration shortest_round = 1min;
constexpr Duration longest_round = 15min;
constexpr Duration time_for_each = 200ms;

double rounded(double count) { return std::round(count * 1000) / 1000; }

std::optional<double> stated_number(const DisplayState& display, const DisplayState::Slot& slot) {
  const auto value = present_value(display, slot);
  const auto* amount = value ? std::get_if<std::int64_t>(&*value) : nullptr;
  return amount != nullptr && *amount >= 0 ? std::optional{static_cast<double>(*amount)} : std::nullopt;
}

double watts_of(const DisplayState& display, const DisplaySettings& settings) {
  // What cannot be reached may have no mains.
  if (display.online() != true) return 0;
  for (const auto& slot : display.slots()) {
    if (const auto drawn = measures_power(*slot.property) ? stated_number(display, slot) : std::nullopt) return *drawn;
  }
  return display.is_on() ? settings.watts : settings.standby_watts;
}

}  // namespace

void Meters::display_added(Display& display, Line& /*line*/) {
  meters_.try_emplace(display.state().id(), Meter{.since = agenda_.now()}).first->second.own_meter = -1;
  change_rate(display.state());
  read(display.state());
}

void Meters::reconfigured() {
  std::erase_if(meters_, [this](const auto& meter) { return !fleet_.members().contains(meter.first); });
  if (!std::exchange(taking_turns_, true)) take_turns();
}

void Meters::recall(const std::string& id, const Property& property, double count) {
  const auto found = meters_.find(id);
  if (found == meters_.end()) return;
  auto& meter = found->second;
  auto& [earlier, own] = &property == &on_hours_property() ? meter.hours : meter.kilowatt_hours;
  if (!meter.recalled) earlier = std::max(earlier, count);
  // Afterwards it is most likely a count of our own that comes back.
  if (meter.recalled && count > rounded(earlier + own)) earlier = count - own;
}

void Meters::recalled() {
  for (auto& [id, meter] : meters_) {
    if (!std::exchange(meter.recalled, true)) read(fleet_.members().at(id).display->state());
  }
}

void Meters::read(DisplayState& display) {
  auto& meter = meters_.at(display.id());
  if (!meter.recalled) return;
  catch_up(meter);
  const auto shown = [](const Count& count) { return rounded(count.earlier + count.own); };
  if (display.has(on_hours_property())) display.confirm(on_hours_property(), shown(meter.hours));
  if (display.has(estimated_energy_property()))
    display.confirm(estimated_energy_property(), shown(meter.kilowatt_hours));
}

void Meters::read_all() {
  for (const auto& [id, member] : fleet_.members()) read(member.display->state());
}

void Meters::value_changed(const DisplayState& display, const Property& property) {
  if (property.switches_power || measures_power(property)) change_rate(display);
  const auto found = measures_energy(property) ? meters_.find(display.id()) : meters_.end();
  const auto stated = found != meters_.end() ? stated_number(display, display.slot(property)) : std::nullopt;
  if (!stated) return;
  auto& meter = found->second;
  catch_up(meter);
  const auto before = std::exchange(meter.own_meter, *stated / (property.unit == "Wh" ? 1000 : 1));
  if (before >= 0) meter.kilowatt_hours.own += std::max(meter.own_meter - before, 0.0);
}

void Meters::catch_up(Meter& meter) const {
  const auto now = agenda_.now();
  const auto hours = std::chrono::duration<double, std::ratio<3600>>{now - std::exchange(meter.since, now)}.count();
  if (meter.on) meter.hours.own += hours;
  if (meter.own_meter < 0) meter.kilowatt_hours.own += hours * meter.watts / 1000;
}

void Meters::change_rate(const DisplayState& display) {
  const auto found = meters_.find(display.id());
  const auto member = fleet_.members().find(display.id());
  if (found == meters_.end() || member == fleet_.members().end()) return;
  catch_up(found->second);
  found->second.on = display.online() == true && display.is_on();
  found->second.watts = watts_of(display, member->second.display->settings());
}

void Meters::take_turns() {
  const auto displays = std::max<std::int64_t>(std::ssize(meters_), 1);
  const auto between = std::clamp(displays * time_for_each, shortest_round, longest_round) / displays;
  // A burst wakes the client's threads and the broker once, where single messages would each time.
  const auto burst = std::min<std::int64_t>(5s / between + 1, displays);
  agenda_.after(burst * between, [this, burst] {
    const auto& members = fleet_.members();
    for (auto left = members.empty() ? 0 : burst; left > 0; --left) {
      const auto next = members.upper_bound(last_read_);
      auto& display = (next == members.end() ? members.begin() : next)->second.display->state();
      last_read_ = display.id();
      read(display);
    }
    take_turns();
  });
}

}  // namespace d2m
