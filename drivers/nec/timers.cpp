#include "drivers/nec/timers.hpp"

#include <fmt/core.h>

#include <memory>

#include "model/text.hpp"
#include "model/timers.hpp"

namespace d2m::nec {
namespace {

constexpr int most_event_slots = 30;
constexpr std::size_t longest_text = 250;

struct Span {
  enum Field : std::size_t { slot, on_hour, on_minute, off_hour, off_minute, input, days, type };
};

/// The other bits of a slot's type.
enum Repeat { daily = 0x01, weekly = 0x02, weekdays = 0x08, weekends = 0x10, holidays = 0x20 };

using Slots = std::shared_ptr<std::vector<Fields>>;

int type_of(TimerKind kind, const Fields& slot) {
  return kind == TimerKind::events ? slot[Event::type] : slot[Span::type];
}

Weekdays days_of(int type, int days) {
  if ((type & daily) != 0) return every_day;
  if ((type & weekly) != 0) return static_cast<Weekdays>(days);
  if ((type & weekdays) != 0) return 0x1F;
  return (type & weekends) != 0 ? 0x60 : 0;
}

/// The edges of a slot that are enabled and have a time.
std::vector<PowerTimer> edges_of(TimerKind kind, const Fields& slot) {
  const int type = type_of(kind, slot);
  std::vector<PowerTimer> edges;
  const auto add = [&](bool on, int days, int hour, int minute) {
    if ((type & enabled_bit) != 0 && hour < no_hour && minute < no_minute)
      edges.push_back({on, {days_of(type, days), hour, minute}});
  };
  if (kind == TimerKind::spans) {
    add(true, slot[Span::days], slot[Span::on_hour], slot[Span::on_minute]);
    add(false, slot[Span::days], slot[Span::off_hour], slot[Span::off_minute]);
  } else if (slot[Event::edge] == Event::on || slot[Event::edge] == Event::off) {
    add(slot[Event::edge] == Event::on, slot[Event::days], slot[Event::hour], slot[Event::minute]);
  }
  return edges;
}

Step read_slot(const Requests& display, TimerKind kind, int slot, std::function<Step(const Fields&)> take) {
  return display.command((kind == TimerKind::events ? "C23D" : "C221") + spelled({slot}),
                         [take = std::move(take)](ByteView body) { return take(fields_in(body.substr(4))); });
}

/// Adds the slots that follow those already found.
Step read_slots(const Requests& display, TimerKind kind, const Slots& found) {
  const auto slot = static_cast<int>(found->size());
  if (slot == (kind == TimerKind::events ? most_event_slots : span_slots)) return Outcome::ok;
  auto read = read_slot(display, kind, slot, [found](const Fields& fields) {
    found->push_back(fields);
    return Outcome::ok;
  });
  return after(std::move(read), [=](const Outcome& outcome) -> Step {
    if (outcome.status == Outcome::ok) return read_slots(display, kind, found);
    const bool has_no_more = outcome.status == Outcome::refused && slot >= usual_event_slots;
    return has_no_more ? Outcome{} : outcome;
  });
}

Step disable_slot(const Requests& display, TimerKind kind, Fields slot) {
  if (kind == TimerKind::spans) return display.set("02E6" + spelled({0, slot[Span::slot] + 1}));
  slot.resize(Event::count);
  slot[Event::type] &= ~enabled_bit;
  // The M and ME series lack the command for this, and take the whole slot.
  return after(display.command("C23F" + spelled({slot[Event::slot], 0})), [display, slot](const Outcome& outcome) {
    return outcome.status == Outcome::refused ? display.command("C23E" + spelled(slot)) : Step{outcome};
  });
}

Step disable_slots(const Requests& display, TimerKind kind, const Slots& slots, std::size_t at = 0) {
  while (at < slots->size() && edges_of(kind, slots->at(at)).empty()) ++at;
  if (at == slots->size()) return Outcome::ok;
  return if_ok(disable_slot(display, kind, slots->at(at)), [=] {
    return read_slot(display, kind, static_cast<int>(at), [=](const Fields& stated) -> Step {
      if (edges_of(kind, stated).empty()) return disable_slots(display, kind, slots, at + 1);
      return Outcome{Outcome::refused, fmt::format("the display acknowledged, but timer {} is still enabled", at + 1)};
    });
  });
}

}  // namespace

std::string timers_text(TimerKind kind, const std::vector<Fields>& slots) {
  std::vector<std::string> words;
  for (const auto& slot : slots) {
    for (const auto& edge : edges_of(kind, slot)) {
      auto& word = words.emplace_back(to_text(std::vector{edge}));
      if (edge.at.days == 0 && (type_of(kind, slot) & holidays) != 0) word.replace(word.find("once"), 4, "holidays");
    }
  }
  return words.empty() ? to_text(std::vector<PowerTimer>{}) : printable(join(words, "; "), longest_text);
}

Step read_timers(const Requests& display, TimerKind kind, std::function<void(std::string timers)> take) {
  const auto found = std::make_shared<std::vector<Fields>>();
  return if_ok(read_slots(display, kind, found), [=] {
    take(timers_text(kind, *found));
    return Outcome::ok;
  });
}

Step disable_timers(const Requests& display, TimerKind kind) {
  const auto found = std::make_shared<std::vector<Fields>>();
  return after(read_slots(display, kind, found), [=](const Outcome& outcome) -> Step {
    if (outcome.status == Outcome::ok) return disable_slots(display, kind, found);
    const bool older_model = kind == TimerKind::events && outcome.status == Outcome::refused && found->empty();
    return older_model ? disable_timers(display, TimerKind::spans) : Step{outcome};
  });
}

}  // namespace d2m::nec
