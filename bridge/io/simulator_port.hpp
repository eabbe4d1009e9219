#pragma once

#include <list>
#include <optional>

#include "bridge/io/sockets.hpp"
#include "bridge/layers/secured_mode.hpp"
#include "drivers/simulated_line.hpp"

namespace d2m {

/// Puts simulated displays behind a TCP port or a pseudo-terminal. Both constructors throw std::runtime_error.
class SimulatorPort {
 public:
  /// With a PIN it is in Samsung's secured mode, of which the displays themselves know nothing.
  SimulatorPort(EventLoop& loop, SimulatedLine& line, const HostPort& address, std::string pin = {});
  /// `link` becomes a symbolic link to the pseudo-terminal. With `only_baud`, what is sent at another rate is lost.
  SimulatorPort(EventLoop& loop, SimulatedLine& line, std::string link, int only_baud = 0);
  SimulatorPort(const SimulatorPort&) = delete;
  SimulatorPort& operator=(const SimulatorPort&) = delete;
  ~SimulatorPort();

  /// As the configuration's `port` would name it.
  const std::string& name() const { return name_; }
  /// Sends what the line has due. Call it after changing the line from outside.
  void pump();

 private:
  struct Peer {
    std::optional<Stream> stream;
    std::unique_ptr<Layer> layer;
  };
  using Peers = std::list<Peer>;

  void adopt(int descriptor);
  void hear(Peers::iterator peer, ByteView bytes);
  static void tell(Peer& peer, ByteView bytes);
  void plug_in();
  void unplug();

  EventLoop& loop_;
  SimulatedLine& line_;
  Timer timer_{loop_, [this] { pump(); }};
  std::string name_;
  std::optional<TcpListener> listener_;
  secured::Lock lock_;
  Peers peers_;  ///< the one that spoke last is first, and gets the output
  int terminal_ = -1;
  int only_baud_ = 0;
};

}  // namespace d2m
