#include "model/schedule.hpp"

#include <algorithm>

#include "model/opening_hours.hpp"

namespace d2m {

Shift shift_at(std::span<const Schedule* const> schedules, UnixTime time) {
  // The shift ends when the winner's hours end or those of one before it begin. Later ones have no say.
  std::optional<UnixTime> until;
  for (const auto* schedule : schedules) {
    const auto state = schedule->hours->at(time, schedule->zone);
    if (state.until && (!until || *state.until < *until)) until = state.until;
    if (state.open) return {schedule, true, until};
  }
  const auto idle = std::ranges::find_if(schedules, [](const Schedule* each) { return !each->otherwise.empty(); });
  return {idle != schedules.end() ? *idle : schedules.front(), false, until};
}

}  // namespace d2m
