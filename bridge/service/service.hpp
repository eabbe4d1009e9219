#pragma once

#include "bridge/http/routes.hpp"
#include "bridge/http/server.hpp"
#include "bridge/io/systemd.hpp"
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

 private:
  void apply(Settings settings);
  void broker_changed(bool connected);
  void begin_shutdown();

  EventLoop& loop_;
  BridgeSettings started_with_;
  Timer agenda_timer_;
  Site site_;
  PahoTransport transport_;
  Hub hub_;
  std::unique_ptr<http::Routes> routes_;
  std::optional<http::Server> server_;
  Systemd systemd_{loop_};
  Shutdown shutdown_{site_, hub_, [this] { loop_.stop(); }};
};

}  // namespace d2m
