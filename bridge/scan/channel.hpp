#pragma once

#include <map>
#include <set>

#include "bridge/scan/plan.hpp"
#include "bridge/scan/telnet_wire.hpp"
#include "drivers/exchange.hpp"

namespace d2m::scan {

/// What a scan has learned about a port, apart from its displays.
struct Symptoms {
  bool opened = false;
  std::string fault;               ///< why the port could not be opened, at first or later
  bool cut_short = false;          ///< by the time limit or the user
  bool echoes = false;             ///< requests came back as they were sent
  bool hangs_up = false;           ///< the peer closed a connection
  bool found_telnet = false;       ///< a server that was taken for a raw one speaks telnet
  std::string advice;              ///< of the opposite case
  Bytes login;                     ///< how the peer asked for one, if that is all that is known
  std::set<std::string> refusing;  ///< protocols in whose words their own probe was refused
  std::map<int, Bytes> noise;      ///< by baud rate: the first bytes that no protocol knew
};

/// Keeps a wire open until a deadline, and notes how it behaves.
class Channel {
 public:
  Channel(Wire& wire, const Search& search, TimePoint deadline) : wire_{wire, search}, deadline_{deadline} {}

  /// Opens the port anew, and gives a TCP peer a moment to speak first.
  bool connect(PortSetting setting);
  bool reconnect() { return connect(setting_); }
  bool ensure_open() { return wire_.is_open() || reconnect(); }
  /// Gives a new connection more than that moment.
  void await_greeting(Duration time, const std::function<bool()>& has_come);
  /// Returns how long the request and an answer of its length take on the wire.
  Duration send(const Bytes& request);
  /// Ends the line that other requests have left open, if they have.
  void end_line(const Bytes& terminator);
  Bytes receive(TimePoint until);
  /// Nothing that has come since the last call was an answer.
  void note_noise();
  /// There is no going on.
  bool stopped();

  TimePoint now() const { return wire_.now(); }
  bool is_open() const { return wire_.is_open(); }
  PortSetting setting() const { return setting_; }
  TimePoint last_sent() const { return last_sent_; }
  /// What the peer sent on this connection before the first request.
  const Bytes& greeting() const { return greeting_; }
  /// The start of all that it has sent on this connection, which holds a greeting that came late.
  const Bytes& opening() const { return opening_; }
  const Symptoms& symptoms() const { return symptoms_; }

 private:
  TelnetWire wire_;
  TimePoint deadline_;
  PortSetting setting_;
  Symptoms symptoms_;
  TimePoint last_sent_ = long_ago;
  bool spoken_ = false;
  Bytes greeting_;
  Bytes opening_;
  Bytes last_request_;
  Frames sent_;
  Bytes heard_;
};

}  // namespace d2m::scan
