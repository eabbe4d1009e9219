#include "bridge/layers/telnet_parser.hpp"

#include <array>
#include <utility>

#include "model/text.hpp"

namespace d2m::telnet {
namespace {

/// Also echo, status, terminal type, window size, terminal speed, flow control, line mode and environment.
constexpr std::array<int, 11> opening_options{binary, no_go_ahead, com_port, 1, 5, 24, 31, 32, 33, 34, 39};

bool is_verb(std::uint8_t byte) { return byte >= will && byte <= do_not; }

bool fits_a_banner(std::uint8_t byte) { return (byte >= ' ' && byte <= '~') || byte == '\r' || byte == '\n'; }

}  // namespace

Event Parser::take(std::uint8_t byte) {
  switch (state_) {
    case State::data:
      if (byte != escape) return {Event::data, bytes_of({byte})};
      state_ = State::command;
      return {};
    case State::command: return take_command(byte);
    case State::option: state_ = State::data; return {Event::negotiation, std::exchange(held_, {}) + bytes_of({byte})};
    case State::parameters:
      if (byte != escape) return take_parameter(byte);
      state_ = State::command_in_parameters;
      return {};
    case State::command_in_parameters:
      if (byte == escape) return take_parameter(byte);
      // Any other command ends a subnegotiation that has lost its end.
      if (byte != end_subnegotiation) return take_command(byte);
      state_ = State::data;
      return {Event::subnegotiation, std::exchange(held_, {})};
  }
  return {};
}

Event Parser::take_command(std::uint8_t byte) {
  held_ = is_verb(byte) ? bytes_of({byte}) : Bytes{};
  state_ = is_verb(byte) ? State::option : byte == begin_subnegotiation ? State::parameters : State::data;
  if (byte == escape) return {Event::data, bytes_of({escape})};
  // This is no command, so the peer has failed to double an FF.
  if (byte < end_subnegotiation) return {Event::data, bytes_of({escape, byte})};
  return {};
}

Event Parser::take_parameter(std::uint8_t byte) {
  if (held_.size() == longest_subnegotiation) {
    state_ = State::data;
    return {Event::overlong};
  }
  state_ = State::parameters;
  held_ += static_cast<char>(byte);
  return {};
}

Bytes escaped(ByteView data) {
  Bytes result;
  for (const char byte : data) result.append(byte == '\xFF' ? 2 : 1, byte);
  return result;
}

Sniffer::Verdict Sniffer::hear(ByteView bytes) {
  for (std::size_t at = 0; at < bytes.size() && verdict_ == undecided; ++at) take(byte_at(bytes, at));
  return verdict_;
}

void Sniffer::take(std::uint8_t byte) {
  if (matched_ == 0 && fits_a_banner(byte) && banner_length_ < longest_banner) {
    ++banner_length_;
    return;
  }
  const int place = matched_++ % 3;
  const bool fits = place == 0 ? byte == escape : place == 1 ? is_verb(byte) : lists(opening_options, byte);
  // The text may be a reply, and noise may follow that, so there it takes two negotiations.
  const int enough = banner_length_ == 0 ? 3 : 6;
  verdict_ = !fits ? other : matched_ == enough ? speaks_telnet : undecided;
}

}  // namespace d2m::telnet
