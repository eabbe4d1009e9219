#pragma once

#include "bridge/bacnet/alarm_clock.hpp"
#include "bridge/site/bacnet_status.hpp"
#include "bridge/site/log_ration.hpp"

namespace d2m::bacnet {

inline constexpr std::size_t most_clients = 64;

/// Counts requests and errors, in all and for the latest clients.
class Tally {
 public:
  /// `changed` is called at most every few seconds.
  Tally(BacnetStatus initial, Agenda& agenda, std::function<void()> changed);

  const BacnetStatus& status() const { return status_; }

  void request(std::uint32_t host);
  /// After its request.
  void error(std::uint32_t host, std::uint8_t service, const char* name);
  /// Somebody who is not among the writers has tried to.
  void stranger_wrote(std::uint32_t host);
  void dropped() { ++status_.dropped; }
  void set_subscriptions(std::size_t count);
  void set_registered(bool registered);

 private:
  void tell_soon() { alarm_.ring_by(next_news_); }

  BacnetStatus status_;
  Agenda& agenda_;
  LogRation of_strangers_{agenda_, "refused BACnet writes"};
  TimePoint next_news_ = long_ago;
  AlarmClock alarm_;
};

}  // namespace d2m::bacnet
