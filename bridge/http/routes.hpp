#pragma once

#include "bridge/http/feeds.hpp"
#include "bridge/http/guard.hpp"
#include "bridge/http/metrics.hpp"
#include "bridge/site/site.hpp"

namespace d2m::http {

/// The HTTP front end: everything between the site and the server. It touches no socket and has no clock of its own.
class Routes {
 public:
  /// It adds itself to the site's listeners.
  Routes(const BridgeSettings& settings, const std::string& machine_name, Site& site);
  Routes(const Routes&) = delete;
  Routes& operator=(const Routes&) = delete;

  void serve(const Request& request, const Reply& reply);
  void set_broker_connected(bool connected) { board_.set_broker_connected(connected); }
  /// At the start and after each change. It keeps the reference.
  void show(const BacnetStatus& bacnet) { board_.show(bacnet); }

 private:
  void serve_displays(const Request& request, const Reply& reply);
  Response health() const;

  Site& site_;
  Guard guard_;
  Board board_;
  Feeds feeds_;
  Metrics metrics_;
};

}  // namespace d2m::http
