#pragma once

#include "drivers/protocol.hpp"

// What iiyama-sicp and philips-sicp share: everything inside a frame.
namespace d2m::sicp {

/// The command code of a reply that holds only a status.
inline constexpr std::uint8_t status_report = 0x00;
inline constexpr int everyone = 0;

struct Frame {
  int id;
  std::uint8_t command;
  ByteView data;
};

enum class Status {
  completed,
  over_limit,
  under_limit,
  unsupported,
  cancelled,     ///< to a read, the model lacks the value; to a write, it does not say why
  not_possible,  ///< not now, or not on this model
  garbled,
};

struct Framing {
  struct StatusCode {
    std::uint8_t code;
    Status status;  ///< a code may be listed again; its first status is what it means to the driver
    const char* meaning;
  };

  /// A message is a command code and its data.
  Bytes (*encode_request)(int id, ByteView message, const Dialect&);
  Bytes (*encode_reply)(int id, ByteView message, const Dialect&);
  Frame (*parse)(ByteView frame, const Dialect&);
  std::vector<StatusCode> statuses;
  ByteView after_input;           ///< the bytes that follow the source when it is set
  bool second_off_wakes = false;  ///< OFF has woken a real display that was off already

  Status status_of(std::uint8_t code) const;
  std::uint8_t code_of(Status status) const;
  std::string explain(std::uint8_t code) const;
  std::string describe(const Frame& frame, const PropertyTable& table) const;
};

/// Rows that need more than the usual exchange.
enum class Handling {
  usual,
  source_block,  ///< further bytes go with the source
  low_nibble,
  remembered_for_unmute,
  mute,  ///< by a command of its own, or by the volume if it shares that command
  two_bytes,
  needs_sensor,
  volume_limits,
  failover_list,
  daily_time,
  date,
  time,
  local_time,
  timers,
  disable_timers,
};

/// The rows of both protocols, with a protocol's own inputs and mute.
PropertyTable common_properties(const std::vector<Option>& further_inputs, Property mute);

/// A protocol without a mute command sets the volume to 0 instead.
inline bool is_mute_by_volume(const Property& property) {
  return property.is(Handling::mute) && property.read_code == "45";
}

std::unique_ptr<Driver> make_driver(const Framing& framing, const PropertyTable& table, DriverOptions options);
std::unique_ptr<SimulatedDisplay> make_simulator(const Framing& framing, const PropertyTable& table,
                                                 SimulatorOptions options);

}  // namespace d2m::sicp
