#pragma once

#include <optional>
#include <string>

#include "drivers/protocol.hpp"

namespace d2m::scan {

struct PortSetting {
  int baud = 0;  ///< zero unless the scan sets it
  CharacterFormat format;

  bool operator==(const PortSetting&) const = default;
};

/// A port and a clock, for one conversation at a time. Its calls block.
class Wire {
 public:
  virtual ~Wire() = default;

  /// Closes the port first if it is open. Returns what went wrong, if anything.
  virtual std::optional<std::string> open(PortSetting setting) = 0;
  virtual bool is_open() const = 0;
  virtual void send(ByteView bytes) = 0;
  /// Returns when bytes arrive, when the peer closes, or at that time.
  virtual Bytes receive(TimePoint until) = 0;
  virtual TimePoint now() const = 0;
  /// The user wants the scan to end.
  virtual bool interrupted() const = 0;
};

}  // namespace d2m::scan
