#pragma once

#include "bridge/bacnet/frames.hpp"
#include "bridge/site/agenda.hpp"

namespace d2m::bacnet {

/// Keeps us registered with a BBMD, which passes on the broadcasts of its network.
class ForeignDevice {
 public:
  /// `changed` hears whether we are registered.
  ForeignDevice(const Ipv4Endpoint& bbmd, Agenda& agenda, Send send, std::function<void(bool)> changed);
  ForeignDevice(const ForeignDevice&) = delete;
  ForeignDevice& operator=(const ForeignDevice&) = delete;

  /// Takes the body of a result.
  void answered(const Ipv4Endpoint& sender, ByteView result);

 private:
  void keep_registered();
  void fail(const std::string& how);

  Ipv4Endpoint bbmd_;
  Agenda& agenda_;
  Send send_;
  std::function<void(bool)> changed_;
  TimePoint renew_at_ = long_ago;
  TimePoint lapses_at_ = long_ago;
  bool awaits_result_ = false;
  std::optional<bool> registered_;
};

}  // namespace d2m::bacnet
