#pragma once

#include <cstdint>

#include "drivers/bytes.hpp"

// The byte stream of RFC 854 and RFC 855.
namespace d2m::telnet {

enum Code : std::uint8_t {
  end_subnegotiation = 0xF0,
  begin_subnegotiation = 0xFA,
  will = 0xFB,
  will_not = 0xFC,
  please_do = 0xFD,
  do_not = 0xFE,
  escape = 0xFF,
};

enum OptionCode : std::uint8_t { binary = 0, no_go_ahead = 3, com_port = 44 };

struct Event {
  enum Kind { nothing, data, negotiation, subnegotiation, overlong };
  Kind kind = nothing;
  Bytes bytes;  ///< the data; verb and option; or the option and what follows it
};

/// Takes a stream a byte at a time, so that it cannot matter how the stream was split.
class Parser {
 public:
  /// Counts the option's code. A longer one gives `overlong`.
  static constexpr std::size_t longest_subnegotiation = 256;

  Event take(std::uint8_t byte);

 private:
  enum class State { data, command, option, parameters, command_in_parameters };

  Event take_command(std::uint8_t byte);
  Event take_parameter(std::uint8_t byte);

  State state_ = State::data;
  Bytes held_;
};

/// With each FF doubled.
Bytes escaped(ByteView data);

/// Tells a telnet server by its first bytes on a connection: a negotiation, with at most a banner of text before it.
/// What lies inside a binary frame never counts.
class Sniffer {
 public:
  enum Verdict : std::uint8_t { undecided, speaks_telnet, other };
  static constexpr std::uint8_t longest_banner = 250;

  Verdict hear(ByteView bytes);
  Verdict verdict() const { return verdict_; }

 private:
  void take(std::uint8_t byte);

  Verdict verdict_ = undecided;
  std::uint8_t banner_length_ = 0;
  std::uint8_t matched_ = 0;  ///< bytes of negotiations in a row
};

}  // namespace d2m::telnet
