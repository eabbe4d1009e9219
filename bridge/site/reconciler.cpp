#include "bridge/site/reconciler.hpp"

#include <utility>

#include "model/link.hpp"

namespace d2m {
namespace {

/// Schedules must run without a broker, but one that boots beside the bridge may hold an emergency notice.
constexpr Duration longest_wait_to_recall = 10s;
constexpr Duration time_to_confirm_one = 1ms;

}  // namespace

void Reconciler::display_added(Display& display, Line& /*line*/) {
  if (leaving_.erase(display.state().id()) == 0) newcomers_[display.state().id()];
}

void Reconciler::reconfigured() {
  for (const auto& id : std::exchange(leaving_, {})) {
    entries_.erase(id);
    newcomers_.erase(id);
  }
  std::set<std::string_view> groups{"all"};
  for (const auto& [id, member] : fleet_.members())
    groups.insert(member.display->settings().groups.begin(), member.display->settings().groups.end());
  timetable_.withdraw_unless([&](const auto& id) { return fleet_.members().contains(id) || groups.contains(id); });
  aim_all();
  // At a start they go out with the first state.
  if (!newcomers_.empty()) show_next_edges();
  watch_clock();
  if (newcomers_.empty()) return;
  patience_ends_ = agenda_.now() + longest_wait_to_recall;
  agenda_.after(longest_wait_to_recall, [this] {
    if (agenda_.now() >= patience_ends_) recalled();
  });
}

void Reconciler::desire(const std::string& id, std::optional<Demand> demand, bool fresh,
                        std::span<const Fleet::Member> members) {
  const bool time_has_told = timetable_.advance();
  if (demand) {
    timetable_.desire(id, std::move(*demand), fresh);
  } else {
    timetable_.withdraw(id);
  }
  if (time_has_told) aim_all();
  for (const auto& member : members) aim(member);
  watch_clock();
}

void Reconciler::hold(const std::string& id, const std::string& property, std::optional<Demand> demand,
                      std::span<const Fleet::Member> members) {
  if (!timetable_.hold(id, property, std::move(demand))) return;
  for (const auto& member : members) aim(member, property);
}

void Reconciler::recall(const std::string& id, PastTarget past) {
  if (const auto found = newcomers_.find(id); found != newcomers_.end())
    found->second = std::make_unique<PastTarget>(std::move(past));
}

void Reconciler::recalled() {
  for (const auto& [id, past] : std::exchange(newcomers_, {})) {
    const auto& member = fleet_.members().at(id);
    const auto& display = member.display->state();
    aim(member);
    // An earlier run may have left one.
    if (display.has(next_edge_property()) && !display.slot(next_edge_property()).value)
      display.republish(next_edge_property());
    const auto entry = entries_.find(id);
    if (entry == entries_.end()) {
      if (past) listener_.target_changed(display);
      continue;
    }
    auto& pursuit = entry->second.pursuit;
    // Power comes first in each table. It has only just been read, and a fleet need not be asked again.
    pursuit.stated(*display.slots().front().property, display, agenda_.now());
    if (past) pursuit.recall(*past, past->boot.empty() || past->boot == agenda_.boot(), display, timetable_.now());
  }
}

void Reconciler::watch_clock() {
  const auto due = timetable_.next_look();
  if (due == never || std::exchange(watching_, true)) return;
  agenda_.after(due - agenda_.now(), [this] {
    watching_ = false;
    if (timetable_.advance()) aim_all();
    watch_clock();
  });
}

void Reconciler::aim_all() {
  for (const auto& [id, member] : fleet_.members()) aim(member);
  // In a fleet, the confirmations of an edge go before the news that they are awaited, and of the next edge.
  const auto rush = std::ssize(fleet_.members()) * time_to_confirm_one;
  rush_ends_ = agenda_.now() + rush;
  agenda_.after(rush, [this] {
    show_next_edges();
    for (const auto& [id, entry] : entries_) {
      if (entry.told != entry.pursuit.progress()) stir(id);
    }
  });
}

void Reconciler::show_next_edges() {
  for (const auto& [id, member] : fleet_.members()) {
    auto& display = member.display->state();
    if (!display.has(next_edge_property())) continue;
    const auto shift = timetable_.shift_of(member.display->settings().schedules);
    shift && shift->until ? display.confirm(next_edge_property(), shift->zone.stamp(*shift->until))
                          : display.forget(next_edge_property());
  }
}

void Reconciler::aim(const Fleet::Member& member, std::string_view only) {
  const auto& display = member.display->state();
  const auto& [id, settings] = std::tie(display.id(), member.display->settings());
  if (stopped_ || newcomers_.contains(id)) return;
  const auto demands = timetable_.demands_on(id, settings.groups, settings.schedules);
  if (demands.empty() && !entries_.contains(id)) return;
  auto& entry = entries_[id];
  const bool had_one = entry.pursuit.has_target();
  const bool is_new = only.empty() ? entry.pursuit.aim(demands, display, timetable_.now())
                                   : entry.pursuit.renew(only, demands, display);
  // Such as an ON that is still waiting for its turn when the hours are over.
  if (is_new && entry.pursuit.awaits_results()) member.display->call_off_targets(only);
  // Its end or source may have moved, although it is the same target.
  if (had_one || entry.pursuit.has_target()) entry.told = 0;
  stir(id);
}

void Reconciler::value_changed(const DisplayState& display, const Property& property) {
  const auto found = property.writable() ? entries_.find(display.id()) : entries_.end();
  if (found == entries_.end()) return;
  found->second.pursuit.stated(property, display, agenda_.now());
  stir(display.id());
}

void Reconciler::availability_changed(const DisplayState& display) { stir(display.id()); }

/// A display tells of one thing at a time, in the middle of its own work, so it is looked at when that is over.
void Reconciler::stir(const std::string& id) {
  const auto found = entries_.find(id);
  if (found == entries_.end() || std::exchange(found->second.stirred, true)) return;
  stirred_.push_back(id);
  if (stirred_.size() > 1) return;
  agenda_.soon([this] {
    for (const auto& each : std::exchange(stirred_, {})) step(each);
  });
}

void Reconciler::step(const std::string& id) {
  const auto found = entries_.find(id);
  if (stopped_ || found == entries_.end()) return;
  auto& [pursuit, told, alarm, stirred] = found->second;
  stirred = false;
  const auto& member = fleet_.members().at(id);
  auto& display = member.display->state();
  const auto now = agenda_.now();
  for (const auto& move : pursuit.next_moves(display, now)) carry_out(move, member);
  display.set_off_target(pursuit.keeps_failing());
  const bool can_wait = now < rush_ends_ && pursuit.has_target() && pursuit.awaits_results();
  if (const auto progress = pursuit.progress(); !can_wait && std::exchange(told, progress) != progress)
    listener_.target_changed(display);

  if (!pursuit.has_target() && !pursuit.awaits_results()) {
    entries_.erase(found);
  } else if (const auto due = pursuit.next_due(now); due != never && (due < alarm || alarm <= now)) {
    alarm = due;
    agenda_.after(due - now, [this, id] { stir(id); });
  }
}

void Reconciler::carry_out(const Pursuit::Move& move, const Fleet::Member& member) {
  const auto& display = member.display->state();
  auto origin =
      std::make_shared<const Origin>(Origin{.answer = std::bind_front(&Reconciler::take, this), .cause = move.cause});
  auto checked = check_request(display, move.request, std::move(origin), agenda_.now());
  if (auto* refusal = std::get_if<Result>(&checked)) return display.finish(std::move(*refusal));
  member.line->submit(*member.display, std::get<Command>(std::move(checked)));
}

void Reconciler::take(const DisplayState& display, const Result& result) {
  const auto found = entries_.find(display.id());
  if (found == entries_.end()) return;
  if (!found->second.pursuit.take(result, display, agenda_.now()) && !stopped_) chronicle_.finished(display, result);
  stir(display.id());
}

std::optional<Target> Reconciler::target_of(const std::string& id) const {
  const auto found = entries_.find(id);
  if (found == entries_.end() || !found->second.pursuit.has_target()) return std::nullopt;
  return found->second.pursuit.target();
}

std::optional<Failure> Reconciler::objection_to(const DisplayState& display, const Command& command) const {
  const auto found = entries_.find(display.id());
  const auto* lock = found == entries_.end() ? nullptr : found->second.pursuit.lock_against(command);
  if (lock == nullptr) return std::nullopt;
  return Failure{Error::overridden, command.property->name + " is locked by " + lock->source};
}

}  // namespace d2m
