#pragma once

#include "bridge/http/routes.hpp"
#include "bridge/http/server.hpp"
#include "bridge/io/systemd.hpp"
#include "bridge/mqtt/client.hpp"
#include "bridge/service/fleet.hpp"

namespace d2m {

/// The bridge: lines on one side, the broker on the other. It stops the loop when it has shut down on a signal.
class Service {
 public:
  /// `on_sent` sees every message that goes to the broker.
  Service(EventLoop& loop, Settings settings, std::function<void(const Message&)> on_sent = {});

  /// Takes over the displays of a new configuration.
  void reconfigure(Settings settings);
  /// Empty without [http].
  std::string page_url() const;

 private:
  void broker_connected();
  void broker_lost();
  void begin_shutdown();
  void continue_shutdown();

  EventLoop& loop_;
  BridgeSettings started_with_;
  Timer agenda_timer_;
  Hub hub_;
  std::unique_ptr<http::Routes> routes_;
  std::optional<http::Server> server_;
  Audience audience_{hub_, routes_ ? &routes_->board() : nullptr};
  Systemd systemd_{loop_};
  Client client_;
  Fleet fleet_{loop_, hub_, audience_};
  Timer shutdown_timer_;
  TimePoint shutdown_began_ = never;
  bool said_goodbye_ = false;
};

}  // namespace d2m
