#pragma once

#include "drivers/protocol.hpp"

namespace d2m::test {

/// Displays in standby get ON, an input and a volume in one message, and OFF once all have answered.
struct Scene {
  explicit Scene(const Protocol& spoken);

  /// The least time that a chain at the protocol's baud rate needs: each value is written once and read back once,
  /// where the display can be asked. Displays share the wire, but sit out the vendor's pauses side by side.
  Duration least_time(int displays) const;

  const Protocol& protocol;
  std::string input;
  std::int64_t volume = 20;
};

}  // namespace d2m::test
