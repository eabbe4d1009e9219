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

/// Sees each command before its display does, and may refuse it.
using Gate = std::function<std::optional<Failure>(DisplayState&, const Command&)>;

/// Turns an order into commands for these displays, or into the results that refuse them. Returns how many results
/// there will be; some may have been given already.
std::size_t hand_out(Order order, std::span<const Fleet::Member> members, const Gate& gate, TimePoint now);

/// Of the properties that none of the displays has.
struct Unknown {
  std::string first;
  std::string others;  ///< in words
};

/// A small message can name hundreds of them, and an error for each from each display would flood the broker.
Unknown keep_one_unknown(std::vector<Request>& requests, std::span<const Fleet::Member> members);

}  // namespace d2m
