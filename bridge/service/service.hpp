#pragma once

#include "bridge/bacnet/device.hpp"
#include "bridge/http/routes.hpp"
#include "bridge/http/server.hpp"
#include "bridge/io/systemd.hpp"
#include "bridge/io/udp_port.hpp"
#include "bridge/mqtt/paho_transport.hpp"
#include "bridge/service/shutdown.hpp"

namespace d2m {

/// The bridge: a site and its front ends, on real ports and the real clock. It stops the loop when it has shut down on
/// a signal.
class Service {
 public:
  /// `on_sent` sees every message that goes to the broker.
  Service(EventLoop& loop, Settings settings, std::function<void(const Message&)> on_sent = {});

  /// Takes over the displays of a new configuration.
  void reconfigure(Settings settings);
  /// Empty without [http].
  std::string page_url() const;
  /// Only with [bacnet].
  const Ipv4Endpoint& bacnet_address() const { return bacnet_port_->address(); }

 private:
  void start_bacnet(const BacnetSettings& settings);
  void apply(Settings settings);
  void broker_changed(bool connected);
  void begin_shutdown();

  EventLoop& loop_;
  BridgeSettings started_with_;
  Timer agenda_timer_;
  Site site_;
  PahoTransport transport_;
  std::unique_ptr<Hub> hub_;
  std::unique_ptr<http::Routes> routes_;
  std::optional<http::Server> server_;
  std::optional<UdpPort> bacnet_port_;
  std::unique_ptr<bacnet::Device> bacnet_;
  Systemd systemd_{loop_};
  Shutdown shutdown_{site_, hub_.get(), [this] { loop_.stop(); }};
};

}  // namespace d2m
