#pragma once

#include <map>

#include "bridge/scan/plan.hpp"
#include "bridge/scan/telnet_wire.hpp"
#include "drivers/exchange.hpp"

namespace d2m::scan {

/// What a scan has learned about a port, apart from its displays.
struct Symptoms {
  bool opened = false;
  std::string fault;           ///< why the port could not be opened, at first or later
  bool cut_short = false;      ///< by the time limit or the user
  bool echoes = false;         ///< requests came back as they were sent
  bool hangs_up = false;       ///< the peer closed a connection
  bool found_telnet = false;   ///< a server that was taken for a raw one speaks telnet
  std::string advice;          ///< of the opposite case
  std::map<int, Bytes> noise;  ///< by baud rate: the first bytes that no protocol knew
};

/// Keeps a wire open until a deadline, and notes how it behaves.
class Channel {
 public:
  Channel(Wire& wire, const Search& search, TimePoint deadline) : wire_{wire, search}, deadline_{deadline} {}

  /// Opens the port anew, and gives a TCP peer a moment to speak first. `baud` is zero unless the scan sets it.
  bool connect(int baud);
  bool ensure_open() { return wire_.is_open() || connect(baud_); }
  /// Returns how long the request and an answer of its length take on the wire.
  Duration send(const Bytes& request);
  Bytes receive(TimePoint until);
  /// Nothing that has come since the last call was an answer.
  void note_noise();
  /// There is no going on.
  bool stopped();

  TimePoint now() const { return wire_.now(); }
  bool is_open() const { return wire_.is_open(); }
  int baud() const { return baud_; }
  TimePoint last_sent() const { return last_sent_; }
  /// What the peer sent on this connection before the first request.
  const Bytes& greeting() const { return greeting_; }
  const Symptoms& symptoms() const { return symptoms_; }

 private:
  TelnetWire wire_;
  TimePoint deadline_;
  int baud_ = 0;
  Symptoms symptoms_;
  TimePoint last_sent_ = long_ago;
  bool spoken_ = false;
  Bytes greeting_;
  Frames sent_;
  Bytes heard_;
};

}  // namespace d2m::scan
