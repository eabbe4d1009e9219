#pragma once

#include "bridge/mqtt/standstill.hpp"
#include "bridge/mqtt/transport.hpp"

namespace d2m {

/// The pings of one connection, and what they show: whether the broker is there, and how old a command may be.
class Pulse {
 public:
  /// `interval` is the longest silence from our side.
  Pulse(const Agenda& agenda, Duration interval) : agenda_{agenda}, interval_{interval} {}

  /// To be called at every beat.
  void tick();
  /// Asks for a ping that follows everything sent so far.
  void request() { requested_ = true; }
  bool wants_ping() const { return requested_; }
  bool is_waiting() const { return !pings_.empty(); }
  void sent(Ticket ticket, bool ping);
  /// False if the ticket is no ping's.
  bool answered(Ticket ticket);
  void heard() { heard_at_ = agenda_.now(); }

  /// For how long the broker has been silent although something that was sent at that time, or a ping, awaits it.
  Duration silence(TimePoint oldest_request) const;
  /// When the process last came back from a standstill. Waiting before that says nothing about the broker.
  TimePoint resumed_at() const { return resumed_at_; }
  /// For how long the command that has just arrived may have been held up.
  Duration possible_wait();

 private:
  /// After a standstill, until the broker has handed over what came meanwhile.
  struct Backlog {
    TimePoint since;
    Ticket after;  ///< a later ping ends the round
    int commands = 0;
    int rounds = 0;
  };

  void notice_standstill();

  const Agenda& agenda_;
  Duration interval_;
  Standstill standstill_{agenda_};
  std::map<Ticket, TimePoint> pings_;
  std::optional<Backlog> backlog_;
  Ticket last_ticket_ = 0;
  TimePoint pinged_at_ = agenda_.now();
  TimePoint heard_at_ = agenda_.now();
  TimePoint resumed_at_ = long_ago;
  bool requested_ = false;
};

}  // namespace d2m
