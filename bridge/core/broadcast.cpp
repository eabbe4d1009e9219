#include "bridge/core/broadcast.hpp"

#include <algorithm>

namespace d2m {
namespace {

bool is_ready_for(const Display& display, const Command& shared) {
  const auto* next = display.next_command();
  return next != nullptr && are_twins(*next, shared);
}

/// Profiles can give one value different codes.
std::optional<Bytes> common_frame(const std::list<Display>& chain, const Command& shared) {
  const auto frame = chain.front().broadcast_for(shared);
  const auto agrees = [&](const Display& display) { return display.broadcast_for(shared) == frame; };
  return frame && std::ranges::all_of(chain, agrees) ? frame : std::nullopt;
}

}  // namespace

BroadcastPlan plan_broadcast(std::list<Display>& chain, TimePoint now) {
  BroadcastPlan plan;
  for (auto& display : chain) display.release();
  const Command* judged = nullptr;
  bool worth_waiting = false;
  for (auto& display : chain) {
    const auto* shared = display.next_command();
    if (shared == nullptr) continue;
    if (judged == nullptr || !are_twins(*judged, *shared)) {
      judged = shared;
      auto frame = common_frame(chain, *shared);
      const auto ready = [shared](const Display& each) { return is_ready_for(each, *shared); };
      if (frame && std::ranges::all_of(chain, ready)) {
        if (std::ranges::none_of(chain, &Display::seems_to_obey)) return {};
        return {std::move(frame),
                std::ranges::max_element(chain, {}, &Display::ready_for_command)->ready_for_command()};
      }
      worth_waiting =
          frame && std::ranges::all_of(chain, [&](const Display& each) { return ready(each) || each.answering(); });
    }
    const auto until = worth_waiting ? display.hold_for_neighbours(now) : now;
    if (until > now) plan.at = std::min(plan.at, until);
  }
  return plan;
}

}  // namespace d2m
