#include "bridge/layers/telnet_client.hpp"

#include <fmt/core.h>

namespace d2m::telnet {
namespace {

constexpr Duration time_to_negotiate = 2s;
constexpr Duration time_to_set_port = 5s;
constexpr const char* without_rfc2217 = "switch RFC 2217 on there, or set its baud rate there and write telnet://";
constexpr const char* seems_raw =
    "the server does not negotiate as telnet does, so it is probably in raw mode; write tcp:// for that";

}  // namespace

Client::Client(const std::optional<ComPort>& port, TimePoint now) : port_{port} {
  output(bytes_of({escape, will, binary, escape, please_do, binary}));
  if (port_) {
    com_port_.ours = Stance::asked;
    output(bytes_of({escape, will, com_port}));
  }
  wait_until(now + (port_ ? time_to_set_port : time_to_negotiate));
}

void Client::change_port(const ComPort& port, TimePoint now) {
  port_ = port;
  port_requested_ = false;
  wait_until(now + time_to_set_port);
  follow_port();
}

void Client::receive(ByteView bytes, TimePoint /*now*/) {
  for (std::size_t at = 0; at < bytes.size() && !breakdown(); ++at) {
    const auto event = parser_.take(byte_at(bytes, at));
    switch (event.kind) {
      case Event::nothing: break;
      case Event::data: pass_on(event.bytes); break;
      case Event::negotiation:
        negotiate(byte_at(event.bytes, 0), byte_at(event.bytes, 1));
        if (port_) follow_port();
        if (!port_ && binary_.ours != Stance::asked && binary_.theirs != Stance::asked) become_ready();
        break;
      case Event::subnegotiation:
        if (!port_requested_ || !event.bytes.starts_with(static_cast<char>(com_port))) break;
        port_->hear(ByteView{event.bytes}.substr(1));
        follow_port();
        break;
      case Event::overlong:
        break_down({.reason = fmt::format("the server sent a telnet subnegotiation of over {} bytes; if it is in raw "
                                          "mode, write tcp://",
                                          Parser::longest_subnegotiation)});
    }
  }
}

/// Only a server that has refused binary mode is taken to pad a CR with NUL. Many that ignore the question do not.
void Client::pass_on(ByteView data) {
  const bool padding = after_carriage_return_ && data.front() == '\0' && binary_.theirs == Stance::refused;
  after_carriage_return_ = data.back() == '\r';
  if (!padding) deliver(data);
}

void Client::send(ByteView data) {
  for (const char byte : escaped(data)) {
    output({&byte, 1});
    if (byte == '\r' && binary_.ours == Stance::refused) output(bytes_of({0}));
  }
}

void Client::time_out(TimePoint /*now*/) {
  if (!port_) return become_ready();
  if (!peer_negotiates_) return break_down({.reason = seems_raw});
  break_down({.reason = fmt::format("the server does not {}; {}",
                                    port_requested_ ? "confirm the port's settings" : "answer the offer of RFC 2217",
                                    without_rfc2217)});
}

const std::string* Client::advice() const {
  static const std::string text = seems_raw;
  return ready() && !peer_negotiates_ ? &text : nullptr;
}

/// As in RFC 1143, neither an answer nor a request for the state in force is answered.
void Client::negotiate(std::uint8_t verb, std::uint8_t option) {
  peer_negotiates_ = true;
  const bool about_us = verb == please_do || verb == do_not;
  const bool wanted = verb == please_do || verb == will;
  const auto yes = about_us ? will : please_do;
  const auto no = about_us ? will_not : do_not;
  auto* ends = ends_of(option);
  if (ends == nullptr) {
    if (wanted) answer(no, option);
    return;
  }
  auto& stance = about_us ? ends->ours : ends->theirs;
  const bool is_request = stance != Stance::asked && (stance == Stance::on) != wanted;
  if (!is_request || answer(wanted ? yes : no, option)) stance = wanted ? Stance::on : Stance::refused;
}

bool Client::answer(std::uint8_t verb, std::uint8_t option) {
  if (answers_.at(option) == most_answers_per_option) return false;
  ++answers_.at(option);
  output(bytes_of({escape, verb, option}));
  return true;
}

Client::Ends* Client::ends_of(std::uint8_t option) {
  if (option == binary) return &binary_;
  if (option == no_go_ahead) return &no_go_ahead_;
  return option == com_port && port_ ? &com_port_ : nullptr;
}

void Client::follow_port() {
  if (com_port_.ours == Stance::refused)
    return break_down({.reason = std::string{"the server refuses RFC 2217; "} + without_rfc2217});
  if (com_port_.ours == Stance::on && !std::exchange(port_requested_, true)) output(port_->requests());
  if (!port_->answered()) return;
  const auto differences = port_->differences();
  if (differences.empty()) return become_ready();
  break_down({.reason = "the server has set " + differences + "; check what its port can do, and what it permits"});
}

}  // namespace d2m::telnet
