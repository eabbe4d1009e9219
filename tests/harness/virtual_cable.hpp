#pragma once

#include <functional>
#include <optional>

#include "bridge/layers/conduit.hpp"
#include "drivers/simulated_line.hpp"

namespace d2m::test {

/// A real Line and simulated displays, joined by a port that lives on a virtual clock.
class VirtualCable final : private Port {
 public:
  struct Sent {
    TimePoint at;
    Bytes bytes;
  };

  VirtualCable(LineSettings settings, const TimePoint& now, std::uint64_t seed);

  /// Does what is due, and returns when the next thing will be.
  TimePoint step();

  /// Ends the connection, and lets opening fail until plug_in().
  void unplug();
  void plug_in() { unplugged_ = false; }
  void hang_up() { hang_up_at_ = now_; }
  /// The present connection stays open and carries nothing.
  void go_half_open() { half_open_ = true; }
  /// Bytes that no simulator sent.
  void inject(Bytes bytes, Duration after = 1ms) { injected_.emplace(now_ + after, std::move(bytes)); }

  /// As when the bridge closes the port for good. The line that takes its place has no displays.
  void replace_line(LineSettings settings);

  /// How often these very bytes were sent.
  std::size_t times_sent(ByteView request) const;

  Conduit conduit;
  Line line;
  SimulatedLine far_end;
  /// Sees each request first. If it returns bytes, those are the answer and the simulators see nothing.
  std::function<std::optional<Bytes>(ByteView request)> script;
  /// Makes the far end of a layer for each connection. `sent`, `script` and the simulators see what it lets through.
  std::function<std::unique_ptr<Layer>()> make_server;
  bool refuses_with_banner = false;  ///< like a serial server whose port is in use
  bool dark_in_standby = false;      ///< the network is dead in standby until Wake-on-LAN
  bool wake_switches_on = false;     ///< and then not only the network comes up, but the display too
  std::function<void()> on_wake;     ///< hears of each magic packet
  Duration closes_when_idle = 0s;    ///< zero: never
  std::vector<Sent> sent;
  int connections = 0;
  int wake_calls = 0;

 private:
  void open() override { opens_at_ = now_ + 1ms; }
  void close() override;
  void write(ByteView bytes) override;
  void wake(const WakeOnLan& target) override;

  void finish_opening();
  void reach_displays(ByteView bytes);
  void deliver();
  void hand_over(ByteView bytes);
  bool dark() const;
  bool sleeps() const;

  const TimePoint& now_;
  std::multimap<TimePoint, Bytes> injected_;
  std::unique_ptr<Layer> server_;
  Bytes from_server_;
  TimePoint opens_at_ = never;
  TimePoint hang_up_at_ = never;
  TimePoint awake_from_ = never;
  bool open_ = false;
  bool unplugged_ = false;
  bool half_open_ = false;
};

}  // namespace d2m::test
