#include "drivers/lg/timers.hpp"

#include <fmt/core.h>

#include <memory>

namespace d2m::lg {
namespace {

constexpr int most_slots = 21;
constexpr int unset = 0xFF;

using Found = std::shared_ptr<std::vector<PowerTimer>>;

/// Slots count from 1: f1 to ff, and then a1 to a6.
int slot_code(int slot) { return slot <= 15 ? 0xF0 + slot : 0xA0 + slot - 15; }

/// Repeat, hour and minute. Some models put the slot first, or hand the request's data back for an empty one.
std::optional<Fields> entry_in(ByteView data, int slot) {
  const auto fields = fields_in(data);
  if (fields.size() == 4 && fields[0] == slot_code(slot)) return Fields{fields.begin() + 1, fields.end()};
  if (fields.size() != 3) return std::nullopt;
  const bool about_another = fields[0] >= 0xA0 && fields[0] != slot_code(slot) && fields[0] != unset;
  return about_another ? std::nullopt : std::optional{fields};
}

bool is_empty(const Fields& entry) { return entry[0] == 0 || entry[0] == unset || entry[1] == unset; }

Step read_slots(const Requests& display, const TimerList& list, const Found& found, int slot = 1) {
  const auto entry = std::make_shared<Fields>();
  const auto take = [entry, slot](ByteView data) {
    *entry = *entry_in(data, slot);
    return Outcome::ok;
  };
  auto read = display.get(list.slots, {[slot](ByteView data) { return entry_in(data, slot).has_value(); }, take, true},
                          spelled({slot_code(slot), unset, unset}));
  return after(std::move(read), [=](const Outcome& outcome) -> Step {
    if (slot > usual_slots && is_declined(outcome)) return Outcome::ok;  // the model has no more
    if (outcome.status != Outcome::ok) return outcome;
    if (!is_empty(*entry)) {
      const auto days = days_of((*entry)[0]);
      if (!days || (*entry)[1] > 23 || (*entry)[2] > 59)
        return Outcome{Outcome::refused, fmt::format("timer {} is not understood: {}", slot, spelled(*entry))};
      found->push_back({list.on, {*days, (*entry)[1], (*entry)[2]}});
    }
    const bool more = slot < usual_slots || (slot < most_slots && !is_empty(*entry));
    return more ? read_slots(display, list, found, slot + 1) : Step{Outcome::ok};
  });
}

Step read_main_switch(const Requests& display, const TimerList& list, std::function<Step(bool enabled)> take) {
  const auto fits = [](ByteView data) { return fields_in(data) == Fields{0} || fields_in(data) == Fields{1}; };
  return display.get(list.main_switch,
                     {fits, [take = std::move(take)](ByteView data) { return take(fields_in(data)[0] == 1); }, true});
}

/// Adds the list's entries, unless its switch is off.
Step read_list(const Requests& display, const TimerList& list, const Found& found) {
  const auto before = found->size();
  return if_ok(read_slots(display, list, found), [=]() -> Step {
    if (found->size() == before) return Outcome::ok;
    auto read = read_main_switch(display, list, [found, before](bool enabled) {
      if (!enabled) found->resize(before);
      return Outcome::ok;
    });
    return after(std::move(read), [](const Outcome& outcome) { return is_declined(outcome) ? Outcome{} : outcome; });
  });
}

Outcome still_enabled(const TimerList& list) {
  return {Outcome::refused,
          fmt::format("the display acknowledged, but its {} timers are still enabled", list.on ? "on" : "off")};
}

Step erase_list(const Requests& display, const TimerList& list) {
  return if_ok(display.set({.code = list.slots, .data = "e0 ff ff", .readable = false}), [=] {
    const auto left = std::make_shared<std::vector<PowerTimer>>();
    return if_ok(read_slots(display, list, left), [=] { return left->empty() ? Outcome{} : still_enabled(list); });
  });
}

Step disable_list(const Requests& display, const TimerList& list) {
  return after(display.set({.code = list.main_switch, .data = "00", .anonymous = true}), [=](const Outcome& written) {
    if (written.status != Outcome::ok && !is_declined(written)) return Step{written};
    const auto has_switch = std::make_shared<bool>(written.status == Outcome::ok);
    auto check = read_main_switch(display, list, [=](bool enabled) {
      *has_switch = true;
      if (!enabled) return Outcome{};
      return written.status == Outcome::ok ? still_enabled(list) : written;
    });
    // Nothing is erased unless the display has declined both to set the switch and to state it.
    return after(std::move(check), [=](const Outcome& checked) {
      return !*has_switch && is_declined(checked) ? erase_list(display, list) : Step{checked};
    });
  });
}

}  // namespace

std::optional<Weekdays> days_of(int repeat) {
  // Once, daily, Monday to Friday, Monday to Saturday, the weekend, and each day from Sunday.
  constexpr std::array<Weekdays, 12> days{0, every_day, 0x1F, 0x3F, 0x60, 0x40, 0x01, 0x02, 0x04, 0x08, 0x10, 0x20};
  if (repeat < 1 || repeat > std::ssize(days)) return std::nullopt;
  return days.at(static_cast<std::size_t>(repeat) - 1);
}

Step read_timers(const Requests& display, std::function<void(const std::vector<PowerTimer>&)> take) {
  const auto found = std::make_shared<std::vector<PowerTimer>>();
  return if_ok(read_list(display, timer_lists[0], found), [=] {
    return if_ok(read_list(display, timer_lists[1], found), [=] {
      take(*found);
      return Outcome::ok;
    });
  });
}

Step disable_timers(const Requests& display) {
  return if_ok(disable_list(display, timer_lists[0]), [=] { return disable_list(display, timer_lists[1]); });
}

}  // namespace d2m::lg
