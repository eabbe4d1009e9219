#pragma once

#include <span>

#include "bridge/site/fleet.hpp"
#include "model/request.hpp"

namespace d2m {

/// One message to a display or group, from any front end.
struct Order {
  std::string_view target;
  Requests asked;
  std::string_view property;  ///< the property to name if the message cannot be read at all
  Origin origin;
  Duration waited{};               ///< how long it may have been held up on its way
  std::optional<Duration> expiry;  ///< its sender's limit for its start
};

/// Turns an order into commands for these displays, or into the results that refuse them. Returns how many results
/// there will be; some may have been given already.
std::size_t hand_out(Order order, std::span<const Fleet::Member> members, TimePoint now);

}  // namespace d2m
