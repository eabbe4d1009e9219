#pragma once

#include <list>

#include "bridge/http/message.hpp"
#include "bridge/io/sockets.hpp"

namespace d2m::http {

inline constexpr std::size_t most_connections = 64;

/// HTTP/1.1 on the bridge's own loop, where it never waits for a client. The only user of Boost.Beast.
class Server {
 public:
  using Handler = std::function<void(const Request&, const Reply&)>;

  /// Throws std::runtime_error if it cannot listen.
  Server(EventLoop& loop, const HostPort& address, Handler handler);
  Server(const Server&) = delete;
  Server& operator=(const Server&) = delete;
  ~Server();

  std::uint16_t port() const { return listener_.port(); }

 private:
  class Conversation;

  void accept(int descriptor);

  EventLoop& loop_;
  Handler handler_;
  std::list<std::shared_ptr<Conversation>> conversations_;
  TcpListener listener_;
};

}  // namespace d2m::http
