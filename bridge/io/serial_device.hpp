#pragma once

#include <string>

#include "drivers/protocol.hpp"
#include "model/link.hpp"

namespace d2m {

struct SerialDevice {
  int descriptor = -1;
  Link fault = Link::ok;
  std::string reason;
};

/// Opens a port without flow control, and locks it against a second user.
SerialDevice open_serial_device(const std::string& path, int baud, CharacterFormat format = {});
/// The bits of a terminal's `c_cflag` that stand for the format.
unsigned format_flags(CharacterFormat format);
/// The rate that a port is set to.
int baud_of(int descriptor);
/// To be called before closing: drops unsent bytes and lifts the lock.
void release_serial_device(int descriptor);

}  // namespace d2m
