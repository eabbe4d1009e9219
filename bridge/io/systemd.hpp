#pragma once

#include <string_view>

#include "bridge/io/event_loop.hpp"

namespace d2m {

/// Tells systemd how the service is, and feeds its watchdog from the loop. It does nothing under another supervisor.
class Systemd {
 public:
  explicit Systemd(EventLoop& loop);
  Systemd(const Systemd&) = delete;
  Systemd& operator=(const Systemd&) = delete;
  ~Systemd();

  /// Such as "READY=1"; see sd_notify(3).
  void notify(std::string_view state) const;

 private:
  void feed_watchdog();

  int socket_ = -1;
  std::string address_;
  Duration between_feeds_{};
  Timer watchdog_;
};

}  // namespace d2m
