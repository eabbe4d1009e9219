#include "bridge/site/timetable.hpp"

#include <spdlog/spdlog.h>

#include <utility>

namespace d2m {
namespace {

/// Before this program was written.
constexpr UnixTime earliest_real_time = std::chrono::sys_days{std::chrono::year{2025} / 1 / 1};
/// A longer step back is the correction of a wrong clock, and waiting it out would leave displays wrong for as long.
constexpr auto longest_repetition = 3h;

}  // namespace

void Timetable::configure(std::map<std::string, Schedule> schedules) {
  schedules_ = std::move(schedules);
  shifts_.clear();
  advance();
}

void Timetable::desire(const std::string& id, Demand demand, bool fresh) {
  if (demand.until > clock_) expect(demand.until);
  auto& desire = desires_[id];
  // The broker hands out the same one again at each connection.
  desire.fresh = fresh || (desire.fresh && desire.demand->until == demand.until);
  const bool had_ended = desire.demand && !fresh && desire.demand->until == demand.until && desire.ended;
  desire.ended = had_ended || (demand.until && *demand.until <= clock_);
  desire.demand = std::make_shared<const Demand>(std::move(demand));
}

bool Timetable::hold(const std::string& id, const std::string& property, std::optional<Demand> demand) {
  auto& outputs = outputs_[id];
  const bool held = outputs.erase(property) > 0 || demand;
  if (demand) outputs[property] = {std::make_shared<const Demand>(std::move(*demand)), ++turns_};
  if (outputs.empty()) outputs_.erase(id);
  return held;
}

void Timetable::withdraw_unless(const std::function<bool(const std::string&)>& stays) {
  const auto goes = [&](const auto& entry) { return !stays(entry.first); };
  std::erase_if(desires_, goes);
  std::erase_if(outputs_, goes);
}

bool Timetable::advance() {
  clock_ = agenda_.wall_time();
  const bool was_set = std::exchange(clock_is_set_, clock_ >= earliest_real_time);
  if (!clock_is_set_ && !schedules_.empty() && !std::exchange(warned_, true))
    spdlog::warn("the clock is not set: it says {}, so no schedule runs until it is", Zone{}.stamp(clock_));
  if (clock_is_set_ && std::exchange(warned_, false)) spdlog::info("the clock is set now, and the schedules run");

  const bool corrected = was_set != clock_is_set_ || clock_ < latest_ - longest_repetition;
  latest_ = corrected ? clock_ : std::max(latest_, clock_);
  if (!corrected && clock_ < next_change_) return false;

  next_change_ = UnixTime::max();
  std::erase_if(shifts_, [&](const auto& shift) {
    const auto& until = shift.second->until;
    return corrected || (until && *until <= latest_);
  });
  for (const auto& [names, shift] : shifts_) expect(shift->until);
  for (auto& [id, desire] : desires_) {
    const auto& until = desire.demand->until;
    desire.ended = (desire.ended && !corrected) || (until && *until <= clock_);
    if (!desire.ended) expect(until);
  }
  return true;
}

TimePoint Timetable::next_look() const {
  if (schedules_.empty() && desires_.empty()) return never;
  // The steady clock does not follow a step of the wall clock, so that is read at the start of each of its seconds.
  return agenda_.now() + 1s - 1ms * (agenda_.unix_milliseconds() % 1000);
}

bool Timetable::applies(const Desire& desire) const {
  return !desire.ended && (clock_is_set_ || desire.fresh || !desire.demand->until);
}

std::vector<Timetable::Shared> Timetable::demands_on(const std::string& id, const std::vector<std::string>& groups,
                                                     const std::vector<std::string>& schedules) {
  std::vector<Shared> demands;
  std::map<std::uint64_t, Shared> outputs;
  const auto add = [&](std::string_view owner) {
    if (const auto held = outputs_.find(owner); held != outputs_.end()) {
      for (const auto& [property, output] : held->second) outputs[output.turn] = output.demand;
    }
    const auto found = desires_.find(owner);
    if (found != desires_.end() && applies(found->second)) demands.push_back(found->second.demand);
  };
  add(id);
  for (const auto& group : groups) add(group);
  add("all");
  // Of a display's output and its group's, the one that was written last is in command.
  for (auto& [turn, demand] : outputs) demands.insert(demands.begin(), std::move(demand));
  std::stable_partition(demands.begin(), demands.end(), [](const Shared& demand) { return demand->locked; });
  if (auto shift = shift_of(schedules)) demands.push_back(std::move(shift));
  return demands;
}

Timetable::Shared Timetable::shift_of(const std::vector<std::string>& schedules) {
  if (schedules.empty() || !clock_is_set_) return nullptr;
  auto& known = shifts_[schedules];
  if (known) return known;
  std::vector<const Schedule*> list;
  list.reserve(schedules.size());
  for (const auto& name : schedules) list.push_back(&schedules_.at(name));
  const auto shift = shift_at(list, latest_);
  const auto& winner = *shift.schedule;
  expect(shift.until);
  return known = std::make_shared<const Demand>(Demand{Cause::schedule, "schedule:" + winner.name, shift.values(),
                                                       winner.zone, shift.until, winner.restore_after});
}

}  // namespace d2m
