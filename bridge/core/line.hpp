#pragma once

#include <cstdint>
#include <list>
#include <optional>

#include "bridge/core/connection.hpp"
#include "bridge/core/display.hpp"
#include "drivers/framer.hpp"

namespace d2m {

struct LineCounters {
  std::uint64_t exchanges = 0;
  std::uint64_t timeouts = 0;
  std::uint64_t bad_frames = 0;  ///< runs of bytes that were no frame
  Duration busy{};               ///< with a request outstanding
};

/// Schedules the displays of one port, with one request outstanding. It reads no clock: after every event, and at the
/// time that it returned last, call advance().
class Line {
 public:
  /// It starts without displays, whatever the settings list.
  Line(LineSettings settings, Port& port);
  Line(const Line&) = delete;
  Line& operator=(const Line&) = delete;

  Display& add(DisplaySettings settings, const Surroundings& surroundings);
  /// Gives the unfinished commands of those chosen their results, and shows each to `leaving` before it is destroyed.
  void remove_if(const std::function<bool(const Display&)>& chosen, const std::function<void(const Display&)>& leaving,
                 TimePoint now);
  void set_chain(bool chain) { settings_.chain = chain; }
  void set_broadcast(bool broadcast) { settings_.broadcast = broadcast; }

  void set_tap(Tap tap) { tap_ = std::move(tap); }
  /// Sees bytes as they arrive, with the echoes that the other tap is spared. An echo may hold a login's proof.
  void set_byte_tap(std::function<void(ByteView)> tap) { byte_tap_ = std::move(tap); }

  TimePoint advance(TimePoint now);

  void opened(TimePoint now);
  void open_failed(Link link, const std::string& reason, TimePoint now);
  /// The peer or the device ended the connection.
  void closed(const std::string& reason, TimePoint now);
  void received(ByteView bytes, TimePoint now);

  /// Gives every unfinished command its result and closes the port. The line does nothing afterwards.
  void shut_down();

  std::list<Display>& displays() { return displays_; }
  const std::list<Display>& displays() const { return displays_; }
  const LineSettings& settings() const { return settings_; }
  Connection& connection() { return connection_; }
  const LineCounters& counters() const { return counters_; }
  /// What was last wrong with the port or the login; empty once that is over.
  const std::string& fault() const { return connection_.fault(); }

 private:
  struct Outstanding {
    Display* display;
    const Exchange* exchange;
    TimePoint sent;
    TimePoint deadline;
    Frames parts;
  };

  bool is_probing_the_silent() const;
  void make_way_for_commands(TimePoint now);
  TimePoint watch_outstanding(TimePoint now);
  TimePoint send_next(TimePoint now);
  void send(Display& display, const Exchange& exchange, TimePoint now);
  void broadcast(const Bytes& frame, TimePoint now);
  void take_frames(TimePoint now);
  void take_frame(const Bytes& frame, TimePoint now);
  void time_out(TimePoint now);
  void remember_unanswered(const Bytes& request);
  void end_exchange(Display::Ending ending, TimePoint now);
  void renew_if_needed(TimePoint now);
  void port_down(Link link, const std::string& reason, TimePoint now);
  Duration wire_time(std::size_t bytes) const;
  void trace(OnWire event, ByteView bytes) const;

  LineSettings settings_;
  Port& port_;
  Connection connection_;
  Framer framer_;
  std::list<Display> displays_;
  std::optional<Outstanding> outstanding_;
  const Display* last_unanswered_ = nullptr;
  std::vector<Bytes> unanswered_requests_;
  TimePoint settled_at_ = long_ago;
  TimePoint last_byte_ = long_ago;
  TimePoint recheck_buffer_at_ = never;
  TimePoint renew_at_ = never;
  LineCounters counters_;
  Tap tap_;
  std::function<void(ByteView)> byte_tap_;
  bool junk_since_frame_ = false;
  bool junk_logged_ = false;
  bool shut_down_ = false;
};

}  // namespace d2m
