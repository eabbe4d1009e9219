#pragma once

#include "bridge/http/errands.hpp"
#include "bridge/http/feeds.hpp"
#include "bridge/http/guard.hpp"
#include "bridge/http/metrics.hpp"

namespace d2m::http {

/// Everything between the displays and the HTTP server. Like the hub, it touches no socket and has no clock of its own.
class Routes {
 public:
  Routes(const BridgeSettings& settings, const std::string& machine_name, Hub& hub);
  Routes(const Routes&) = delete;
  Routes& operator=(const Routes&) = delete;

  void serve(const Request& request, const Reply& reply);
  Board& board() { return board_; }

 private:
  void serve_displays(const Request& request, const Reply& reply);
  Response health() const;

  Guard guard_;
  Board board_;
  Feeds feeds_;
  Errands errands_;
  Metrics metrics_;
};

}  // namespace d2m::http
