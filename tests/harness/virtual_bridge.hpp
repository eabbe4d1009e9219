#pragma once

#include "bridge/bacnet/device.hpp"
#include "bridge/http/routes.hpp"
#include "bridge/service/shutdown.hpp"
#include "tests/harness/virtual_broker.hpp"

namespace d2m::test {

/// What the bridges' machine says of the time of day, which is January 1970 unless it is set.
struct VirtualMachine {
  Duration clock_offset{};
  int boots = 1;
};

struct Datagram {
  Ipv4Endpoint to;
  Bytes bytes;
};

/// One run of the program, but for its sockets. Destroying it is a SIGKILL.
class VirtualBridge {
 public:
  VirtualBridge(const BridgeSettings& settings, const TimePoint& now, const VirtualMachine& machine,
                VirtualBroker& broker, Fleet::MakeLine make_line);

  /// Does what is due.
  void step();
  TimePoint next() const { return frozen() ? frozen_until_ : std::min(agenda_due_, link_.next()); }

  /// SIGTERM.
  void terminate() { shutdown_.begin(); }
  bool has_exited() const { return exited_; }
  /// SIGSTOP, and SIGCONT after that time.
  void freeze(Duration length) { frozen_until_ = now_ + length; }
  bool frozen() const { return now_ < frozen_until_; }
  bool connected() const { return connected_; }

  Site& site() { return site_; }
  /// Only with [http].
  http::Routes& routes() { return *routes_; }
  /// Only with [bacnet].
  bacnet::Device& bacnet() { return *bacnet_; }
  void apply(Settings settings);

  std::vector<Datagram> datagrams;  ///< that it has sent

 private:
  const TimePoint& now_;
  TimePoint agenda_due_ = never;
  TimePoint frozen_until_ = long_ago;
  Site site_;
  VirtualBroker::Link link_;
  std::unique_ptr<Hub> hub_;
  std::unique_ptr<http::Routes> routes_;
  std::unique_ptr<bacnet::Device> bacnet_;
  Shutdown shutdown_{site_, hub_.get(), [this] { exited_ = true; }};
  bool connected_ = false;
  bool exited_ = false;
};

}  // namespace d2m::test
