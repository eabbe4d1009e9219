#pragma once

#include "bridge/mqtt/hub.hpp"

namespace d2m {

/// Lets running commands finish, and then the broker take the goodbye, each for a limited time.
class Shutdown {
 public:
  /// Without a broker there is no hub.
  Shutdown(Site& site, Hub* hub, std::function<void()> on_done)
      : site_{site}, hub_{hub}, on_done_{std::move(on_done)} {}

  void begin();
  bool has_begun() const { return began_ != never; }

 private:
  void go_on();

  Site& site_;
  Hub* hub_;
  std::function<void()> on_done_;
  TimePoint began_ = never;
  bool said_goodbye_ = false;
};

}  // namespace d2m
