#pragma once

#include "bridge/site/agenda.hpp"
#include "bridge/site/order.hpp"
#include "model/target.hpp"

namespace d2m {

enum class DesireAge {
  fresh,        ///< it was sent just now
  stored,       ///< it was kept for the bridge, and may have ended long ago
  seen_before,  ///< likewise, and whatever is wrong with it has been said
};

/// Reads a desired state for the order's display or group, and gives a result for each thing that is wrong with it.
/// Nothing if it is refused. With members `elsewhere`, what suits none of these may suit one there.
std::optional<Demand> read_desire(Order order, DesireAge age, std::span<const Fleet::Member> members, bool elsewhere,
                                  const Agenda& agenda);

}  // namespace d2m
