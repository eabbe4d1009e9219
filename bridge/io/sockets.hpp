#pragma once

#include <functional>
#include <memory>
#include <string>

#include "bridge/io/event_loop.hpp"
#include "config/settings.hpp"

namespace d2m {

/// Looks up a host and connects to the first of its addresses that accepts. Destroying it cancels that.
class TcpConnector {
 public:
  /// Gets a descriptor, or -1 and the reason.
  using Handler = std::function<void(int descriptor, const std::string& failure)>;

  TcpConnector(EventLoop& loop, const HostPort& peer, Handler handler);
  TcpConnector(const TcpConnector&) = delete;
  TcpConnector& operator=(const TcpConnector&) = delete;
  ~TcpConnector();

 private:
  struct Parts;
  std::shared_ptr<Parts> parts_;
};

class TcpListener {
 public:
  /// Port 0 takes a free one. Throws std::runtime_error.
  TcpListener(EventLoop& loop, const HostPort& address, std::function<void(int descriptor)> on_connection);
  std::uint16_t port() const;

 private:
  struct Parts;
  std::shared_ptr<Parts> parts_;
};

/// Makes closing the socket discard what the peer has not got yet, so that it cannot arrive minutes later.
void discard_unsent(int socket);
/// How long ago the last bytes arrived, also if the process has stood still meanwhile.
Duration time_since_data(int socket);
/// Sends the magic packet three times to each port. Returns what went wrong, if anything.
std::string send_wake_on_lan(EventLoop& loop, const WakeOnLan& target);

}  // namespace d2m
