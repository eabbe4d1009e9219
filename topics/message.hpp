#pragma once

#include <optional>
#include <string>

#include "model/time.hpp"

namespace d2m {

/// An MQTT message, in either direction.
struct Message {
  std::string topic;
  std::string payload;
  bool retained = false;
  std::string response_topic;
  std::string correlation_data;
  std::optional<Duration> expiry;  ///< what the broker says is left of the sender's Message Expiry
};

struct Subscription {
  std::string filter;
  /// The bridge cannot work without these, and needs their `retained` to be as the sender set it. For any other
  /// subscription, `retained` means that the broker had stored the message before.
  bool for_commands = false;
  /// It replaces the same subscription with one that brings neither our own messages nor the stored ones. A broker may
  /// count what our client id has stored as our own, so the first one cannot ask for that.
  bool quietly = false;
};

}  // namespace d2m
