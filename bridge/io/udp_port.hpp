#pragma once

#include <vector>

#include "bridge/io/event_loop.hpp"
#include "model/ipv4.hpp"

namespace d2m {

/// A UDP port that also hears the broadcasts on its address's network.
class UdpPort {
 public:
  using Handler = std::function<void(const Ipv4Endpoint& sender, ByteView datagram)>;

  /// Port 0 takes a free one. Throws std::runtime_error.
  UdpPort(EventLoop& loop, const Ipv4Endpoint& address, const Handler& on_datagram);
  UdpPort(const UdpPort&) = delete;
  UdpPort& operator=(const UdpPort&) = delete;
  ~UdpPort();

  const Ipv4Endpoint& address() const { return address_; }
  /// This port on every host of its networks. None on loopback.
  const std::vector<Ipv4Endpoint>& broadcasts() const { return broadcasts_; }
  /// At once or not at all.
  void send(const Ipv4Endpoint& to, ByteView datagram) const;

 private:
  struct Socket;

  Ipv4Endpoint address_;
  std::vector<Ipv4Endpoint> broadcasts_;
  std::vector<std::shared_ptr<Socket>> sockets_;  ///< the first one sends
};

}  // namespace d2m
