#pragma once

#include <list>

#include "bridge/core/display.hpp"

namespace d2m {

struct BroadcastPlan {
  std::optional<Bytes> frame;
  TimePoint at = never;  ///< when the frame may go out, or else when a display stops waiting for the others
};

/// Looks for a command that is the next of every display on a chain. A display that is ready for such a command before
/// the others is held back for a while, so that a wall changes as one.
BroadcastPlan plan_broadcast(std::list<Display>& chain, TimePoint now);

}  // namespace d2m
