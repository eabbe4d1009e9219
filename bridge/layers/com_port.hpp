#pragma once

#include <array>
#include <optional>

#include "drivers/protocol.hpp"

namespace d2m::telnet {

/// The settings that a serial server is asked for by RFC 2217, and what it has said to them.
class ComPort {
 public:
  ComPort(int baud, CharacterFormat format);

  Bytes requests() const;
  /// Takes a subnegotiation without the option's code.
  void hear(ByteView report);

  /// It has stated baud rate, data bits, parity and stop bits. Not every server states its flow control.
  bool answered() const;
  /// Such as "9600 baud instead of 19200 baud". Empty if all that it has stated is as asked.
  std::string differences() const;

 private:
  enum Setting { baud_rate, data_bits, parity, stop_bits, flow_control, count };

  static std::string in_words(int setting, std::int64_t value);

  std::array<std::int64_t, count> wanted_;
  std::array<std::optional<std::int64_t>, count> stated_;
};

}  // namespace d2m::telnet
