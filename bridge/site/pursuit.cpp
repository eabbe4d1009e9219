#include "bridge/site/pursuit.hpp"

#include <utility>

#include "model/text.hpp"
#include "model/wanted.hpp"

namespace d2m {
namespace {

constexpr Duration first_retry = 5s;
constexpr Duration slowest_retry = 5min;
constexpr int failures_for_a_problem = 3;
/// A person may try a few times. More than that, each within a minute of the last, is another controller.
constexpr int relapses_at_full_speed = 3;
constexpr Duration longest_deaf_warm_up = 1min;
constexpr Duration time_to_calm_down = 1min;

/// A reload that moves the end of a schedule's shift does not begin another one.
bool same_spell(Cause cause, std::optional<UnixTime> earlier_end, std::optional<UnixTime> end, UnixTime now) {
  return earlier_end == end || (cause == Cause::schedule && (!earlier_end || *earlier_end > now));
}

}  // namespace

std::optional<bool> Pursuit::Wish::holds_on(const DisplayState& display) const {
  const auto& slot = *display.find(name());
  const auto present = present_value(display, slot);
  return present ? std::optional{bears_out(*slot.property, value, *present, roughly)} : std::nullopt;
}

void Pursuit::Wish::go_on_from(const Wish& earlier) {
  stage = earlier.stage;
  roughly = earlier.roughly;
  outdated = earlier.outdated;
  if (demand->restore_after == earlier.demand->restore_after) restore_at = earlier.restore_at;
}

std::vector<Pursuit::Wish> Pursuit::wishes_of(Demands demands, const DisplayState& display) {
  std::vector<Wish> wishes;
  for (const auto& demand : demands) {
    for (const auto& text : demand->values) {
      if (std::ranges::find(wishes, text.first, &Wish::name) != wishes.end()) continue;
      auto checked = check_wanted(display, {text.first, text.second, true});
      auto* value = std::get_if<Value>(&checked);
      if (value == nullptr) continue;
      const bool is_power = display.find(text.first)->property->switches_power;
      wishes.push_back(
          {.demand = demand, .text = &text, .value = std::move(*value), .is_power = is_power, .leads = wishes.empty()});
      wishes.back().reopen();
    }
  }
  std::stable_partition(wishes.begin(), wishes.end(), [](const Wish& wish) { return !wish.is_power; });
  wishes.shrink_to_fit();
  return wishes;
}

bool Pursuit::aim(Demands demands, const DisplayState& display, UnixTime now) {
  auto wishes = wishes_of(demands, display);
  const bool same = std::ranges::equal(wishes_, wishes, [now](const Wish& old, const Wish& fresh) {
    const auto& [before, after] = std::tie(*old.demand, *fresh.demand);
    return old.name() == fresh.name() && old.value == fresh.value && before.source == after.source &&
           before.locked == after.locked && same_spell(after.cause, before.until, after.until, now);
  });
  for (std::size_t i = 0; same && i < wishes.size(); ++i) wishes[i].go_on_from(wishes_[i]);
  wishes_ = std::move(wishes);
  if (same) return false;
  start_over();
  may_wake_ = true;
  return true;
}

bool Pursuit::renew(std::string_view property, Demands demands, const DisplayState& display) {
  auto wishes = wishes_of(demands, display);
  bool is_new = true;
  for (auto& wish : wishes) {
    const auto* old = find(wish.name());
    if (old != nullptr && (wish.name() != property || (old->pending() && old->value == wish.value))) {
      wish.go_on_from(*old);
      // A controller that repeats itself must not hurry the attempts.
      is_new = is_new && wish.name() != property;
      continue;
    }
    wish.outdated = awaits_results();
    retry_at_ = long_ago;
    failures_ = 0;
    may_wake_ = may_wake_ || wish.is_power;
  }
  wishes_ = std::move(wishes);
  return is_new;
}

void Pursuit::start_over() {
  for (auto& wish : wishes_) wish.outdated = awaits_results();
  ever_reached_ = false;
  failures_ = relapses_ = 0;
  retry_at_ = calm_at_ = long_ago;
}

void Pursuit::recall(const PastTarget& past, bool same_boot, const DisplayState& display, UnixTime now) {
  if (!past.reached || !has_target()) return;
  const auto present = target();
  const auto* ending = present.first_to_end;
  const auto is_recorded = [&](const Wish& wish) {
    const auto text = past.values.find(wish.name());
    if (text == past.values.end()) return false;
    const auto checked = check_wanted(display, {text->first, text->second, true});
    return std::holds_alternative<Value>(checked) && std::get<Value>(checked) == wish.value;
  };
  if (past.source != present.leading->source || past.values.size() != wishes_.size() ||
      !std::ranges::all_of(wishes_, is_recorded) ||
      !same_spell((ending != nullptr ? ending : present.leading)->cause, past.until,
                  ending != nullptr ? ending->until : std::nullopt, now)) {
    return;
  }
  ever_reached_ = true;
  for (auto& wish : wishes_) {
    const bool stands = lists(past.changed, wish.name()) && !wish.demand->locked;
    const bool is_met = same_boot && !lists(past.waiting, wish.name());
    wish.stage = stands ? Stage::yielded : is_met ? Stage::met : Stage::doubtful;
  }
}

void Pursuit::stated(const Property& property, const DisplayState& display, TimePoint now) {
  auto* wish = find(property.name);
  if (wish == nullptr) return;
  if (wish->stage == Stage::yielded && wish->demand->restore_after)
    wish->restore_at = now + *wish->demand->restore_after;
  if (!wish->pending() || awaits_results() || wish->holds_on(display) != true) return;
  // A write that seemed to fail has worked after all, or somebody has helped.
  wish->stage = Stage::met;
  if (relapses_ <= relapses_at_full_speed) retry_at_ = long_ago;
}

std::vector<Pursuit::Move> Pursuit::next_moves(const DisplayState& display, TimePoint now) {
  follow_availability(display, now);
  look_for_changes(display, now);
  if (awaits_results()) return {};
  follow_standby(display);
  if (!any_pending()) ever_reached_ = true;
  auto moves = now < retry_at_ ? std::vector<Move>{} : choose_moves(display);
  awaited_ = static_cast<std::uint16_t>(moves.size());
  reading_ = !moves.empty() && !moves.front().request.value;
  round_failed_ = false;
  for (auto& wish : wishes_) wish.outdated = false;
  return moves;
}

/// Whatever was known of a display is in doubt once it has been away: its mains may have failed.
void Pursuit::follow_availability(const DisplayState& display, TimePoint now) {
  const bool turned = display.online() == lost_;
  if (turned) {
    lost_ = !lost_;
    // Some displays stop answering in standby and yet obey an ON, which would undo a person's OFF.
    may_wake_ = !lost_ || !ever_reached_;
  }
  // One that a person has switched on may be deaf while it warms up, and has not been away at all.
  if (turned && lost_ && ever_reached_ && !display.is_on() && display.value("link") == Value{"no_reply"})
    may_be_warming_until_ = now + longest_deaf_warm_up;
  const bool may_be_warming = now < may_be_warming_until_ && may_be_warming_until_ != never;
  if (may_be_warming && lost_) return;
  const bool was_in_doubt = std::exchange(may_be_warming_until_, never) != never;
  if ((!turned && !was_in_doubt) || (lost_ && !ever_reached_) || (may_be_warming && display.is_on())) return;
  start_over();
  for (auto& wish : wishes_) wish.stage = Stage::doubtful;
}

void Pursuit::look_for_changes(const DisplayState& display, TimePoint now) {
  for (auto& wish : wishes_) {
    if (wish.stage != Stage::met && wish.stage != Stage::yielded) continue;
    const auto holds = wish.holds_on(display);
    if (holds == true) wish.stage = Stage::met;
    if (holds == false && wish.stage == Stage::met) {
      wish.restore_at = never;
      if (ever_reached_ && !wish.demand->locked) {
        wish.stage = Stage::yielded;
      } else {
        take_up_again(wish, now);
      }
    }
    if (wish.stage != Stage::yielded || !wish.demand->restore_after) continue;
    wish.restore_at = std::min(wish.restore_at, now + *wish.demand->restore_after);
    if (wish.restore_at <= now) take_up_again(wish, now);
  }
}

/// Only power can be written in standby, and a display may come out of it with other settings.
void Pursuit::follow_standby(const DisplayState& display) {
  const bool in_standby = display.online() == true && display.value("power") == Value{false};
  const auto* wanted = power();
  const bool power_pending = wanted != nullptr && wanted->pending();
  const bool to_be_off = wanted != nullptr && wanted->value == Value{false};
  resting_ = in_standby && !power_pending;
  if (resting_ && to_be_off) ever_reached_ = true;
  if (!in_standby || to_be_off || (!power_pending && ever_reached_)) return;
  for (auto& wish : wishes_) {
    if (!wish.is_power && wish.stage != Stage::yielded && wish.stage != Stage::lacking) wish.stage = Stage::doubtful;
  }
}

std::vector<Pursuit::Move> Pursuit::choose_moves(const DisplayState& display) {
  if (!display.online()) return {};
  if (const auto* wish = power(); wish != nullptr && wish->pending()) {
    const bool on = wish->value == Value{true};
    if (lost_) return on && may_wake_ ? std::vector{wish->write()} : std::vector<Move>{};
    if (wish->stage == Stage::doubtful || wish->holds_on(display) == true) return {wish->read()};
    if (on || !display.is_on()) return {wish->write()};
  }
  if (lost_ || !display.is_on()) return {};

  std::vector<Move> reads;
  std::vector<Move> writes;
  for (auto& wish : wishes_) {
    if (wish.stage == Stage::doubtful && !display.find(wish.name())->property->readable()) wish.stage = Stage::differs;
    if (wish.stage == Stage::doubtful) reads.push_back(wish.read());
    if (wish.stage == Stage::differs) writes.push_back(wish.write());
  }
  return reads.empty() ? writes : reads;
}

bool Pursuit::take(const Result& result, const DisplayState& display, TimePoint now) {
  --awaited_;
  auto* wish = find(result.property);
  if (wish == nullptr || wish->outdated) return true;
  if (reading_ && !result.failure) {
    wish->stage = wish->holds_on(display) == true ? Stage::met : Stage::differs;
  } else if (reading_) {
    // A display may take a value that it will not state.
    wish->stage = Stage::differs;
    if (wish->is_power) back_off(now);
    return !wish->is_power;
  } else if (result.superseded) {
    take_up_again(*wish, now);
  } else if (!result.failure) {
    wish->stage = Stage::met;
    wish->roughly = result.value != wish->value;
  } else if (result.failure->error == Error::unsupported && !display.offers(wish->name())) {
    wish->stage = Stage::lacking;
  } else {
    wish->reopen();
    if (!std::exchange(round_failed_, true)) back_off(now);
  }
  // That it is unreachable has been said once, and need not be for each attempt.
  return !result.failure || lost_;
}

void Pursuit::take_up_again(Wish& wish, TimePoint now) {
  if (now >= calm_at_) {
    relapses_ = 0;
    if (!any_pending()) failures_ = 0;
  }
  wish.reopen();
  if (relapses_ <= relapses_at_full_speed) ++relapses_;
  if (relapses_ > relapses_at_full_speed) {
    if (now >= retry_at_) back_off(now);
  } else if (wish.demand->locked) {
    retry_at_ = long_ago;
  }
  calm_at_ = std::max(now, retry_at_) + time_to_calm_down;
}

void Pursuit::back_off(TimePoint now) {
  const auto wait = std::min(first_retry * (1U << failures_), slowest_retry);
  if (wait < slowest_retry) ++failures_;
  retry_at_ = now + wait;
}

TimePoint Pursuit::next_due(TimePoint now) const {
  auto due = std::min(may_be_warming_until_, any_pending() && retry_at_ > now ? retry_at_ : never);
  for (const auto& wish : wishes_) {
    if (wish.stage == Stage::yielded) due = std::min(due, wish.restore_at);
  }
  return due;
}

Target Pursuit::target() const {
  Target target{.leading = nullptr, .first_to_end = nullptr, .reached = reached()};
  for (const auto& wish : wishes_) {
    const auto* demand = wish.demand.get();
    target.parts.insert(wish.is_power ? target.parts.begin() : target.parts.end(), {wish.name(), wish.value, demand});
    if (wish.leads) target.leading = demand;
    if (demand->until && (target.first_to_end == nullptr || demand->until < target.first_to_end->until))
      target.first_to_end = demand;
    if (wish.stage == Stage::yielded) target.changed.push_back(wish.name());
    if (wish.pending() && resting_) target.waiting.push_back(wish.name());
    if (wish.stage == Stage::lacking) target.lacks.push_back(wish.name());
  }
  return target;
}

std::size_t Pursuit::progress() const {
  std::size_t mark = reached() ? 1 : 2;
  for (const auto& wish : wishes_) {
    const auto shown = !wish.pending() ? wish.stage : resting_ ? Stage::doubtful : Stage::met;
    mark = mark * 5 + static_cast<std::size_t>(shown);
  }
  return mark;
}

bool Pursuit::keeps_failing() const { return failures_ >= failures_for_a_problem && any_pending() && !resting_; }

const Demand* Pursuit::lock_against(const Command& command) const {
  const auto wish = std::ranges::find(wishes_, command.property->name, &Wish::name);
  if (wish == wishes_.end() || !wish->demand->locked || command.verb == Verb::get) return nullptr;
  return command.verb == Verb::set && command.value == wish->value ? nullptr : wish->demand.get();
}

Pursuit::Wish* Pursuit::find(std::string_view name) {
  const auto found = std::ranges::find(wishes_, name, &Wish::name);
  return found == wishes_.end() ? nullptr : &*found;
}

}  // namespace d2m
