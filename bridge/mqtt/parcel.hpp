#pragma once

#include <limits>

#include "bridge/mqtt/places.hpp"
#include "topics/message.hpp"

namespace d2m {

inline constexpr std::size_t any_size = std::numeric_limits<std::uint32_t>::max();

/// What a PUBLISH needs beside its payload, at most.
inline std::size_t overhead_of(const Message& message) {
  constexpr std::size_t header_id_and_lengths = 10;
  const auto properties = message.correlation_data.empty() ? 0 : message.correlation_data.size() + 5;
  return header_id_and_lengths + message.topic.size() + properties;
}

inline std::size_t packet_size(const Message& message) { return overhead_of(message) + message.payload.size(); }

inline std::size_t room_for_payload(const Message& message, std::size_t largest_packet) {
  return largest_packet - std::min(largest_packet, overhead_of(message));
}

/// A message on its way to the broker, with what is needed to deal with its fate.
struct Parcel {
  enum class Kind : std::uint8_t {
    retained,         ///< the ledger's
    result,           ///< sent again until the broker has it
    response,         ///< on a topic that the sender of a command chose
    report,           ///< telemetry
    last_word,        ///< of a bridge that stops
    hasty_last_word,  ///< at QoS 0, since a fleet has too many to wait for each
  };

  Kind kind = Kind::report;
  Message message;
  Place place;                   ///< for a result, the value that it is about
  bool accepted_before = false;  ///< the broker once took a message on this very topic
  int refusals = 0;
};

enum class Fate : std::uint8_t {
  accepted,
  refused_for_now,
  refused,
  withheld,  ///< never sent, because the broker would hang up
  unknown,   ///< the connection ended
};

}  // namespace d2m
