#include "bridge/io/sockets.hpp"

#include <linux/sockios.h>
#include <sys/ioctl.h>

#include <utility>
// Boost 1.81 needs <utility> first.
#include <boost/asio/io_context.hpp>
#include <boost/asio/ip/tcp.hpp>
#include <boost/asio/ip/udp.hpp>

#include "bridge/io/name_lookup.hpp"
#include "model/text.hpp"

namespace d2m {

namespace asio = boost::asio;
using asio::ip::tcp;
using ErrorCode = boost::system::error_code;

namespace {

constexpr Duration connect_timeout = 3s;

int release(tcp::socket& socket) {
  ErrorCode ignored;
  socket.set_option(tcp::no_delay{true}, ignored);
  ::fcntl(socket.native_handle(), F_SETFD, FD_CLOEXEC);
  return socket.release(ignored);
}

}  // namespace

struct TcpConnector::Parts : std::enable_shared_from_this<Parts> {
  Parts(EventLoop& event_loop, HostPort target, Handler on_done)
      : loop{event_loop}, peer{std::move(target)}, handler{std::move(on_done)} {}

  void start() {
    ErrorCode not_numeric;
    const auto address = asio::ip::make_address(peer.host, not_numeric);
    if (!not_numeric) {
      endpoints = {{address, peer.port}};
      return connect_next();
    }
    lookup.emplace(loop, peer.host, [this](const HostAddresses& found) { looked_up(found); });
  }

  void looked_up(const HostAddresses& found) {
    const auto keep_alive = shared_from_this();
    if (found.numeric.empty()) return finish(-1, found.failure);
    for (const auto& address : found.numeric) endpoints.emplace_back(asio::ip::make_address(address), peer.port);
    connect_next();
  }

  void connect_next() {
    socket = tcp::socket{loop.context()};
    deadline.at(EventLoop::now() + connect_timeout);
    const auto& endpoint = endpoints[tried++];
    socket.async_connect(endpoint, [weak = weak_from_this(), attempt = tried](ErrorCode error) {
      const auto self = weak.lock();
      if (self && attempt == self->tried) self->connected(error);
    });
  }

  void connected(ErrorCode error) {
    if (!error) return finish(release(socket), {});
    if (tried < endpoints.size()) return connect_next();
    const auto* hint = error == asio::error::connection_refused
                           ? "check the port number, and that control over LAN is on"
                       : error == asio::error::no_descriptors ? "raise the limit on open files"
                                                              : "check the address and the network";
    finish(-1, "cannot connect (" + lower(error.message()) + "); " + hint);
  }

  void timed_out() {
    const auto keep_alive = shared_from_this();
    connected(asio::error::timed_out);
  }

  void finish(int descriptor, const std::string& failure) {
    deadline.at(never);
    if (const auto done = std::exchange(handler, {})) {
      done(descriptor, failure);
    } else if (descriptor >= 0) {
      ::close(descriptor);
    }
  }

  EventLoop& loop;
  HostPort peer;
  Handler handler;
  tcp::socket socket{loop.context()};
  std::optional<NameLookup> lookup;
  Timer deadline{loop, [this] { timed_out(); }};
  std::vector<tcp::endpoint> endpoints;
  std::size_t tried = 0;
};

TcpConnector::TcpConnector(EventLoop& loop, const HostPort& peer, Handler handler)
    : parts_{std::make_shared<Parts>(loop, peer, std::move(handler))} {
  parts_->start();
}

TcpConnector::~TcpConnector() = default;

struct TcpListener::Parts : std::enable_shared_from_this<Parts> {
  Parts(EventLoop& loop, const tcp::endpoint& address, std::function<void(int)> handler)
      : acceptor{loop.context(), address}, on_connection{std::move(handler)}, retry{loop, [this] { accept(); }} {}

  void accept() {
    acceptor.async_accept([weak = weak_from_this()](ErrorCode error, tcp::socket socket) {
      const auto self = weak.lock();
      if (!self) return;
      // Out of descriptors, the next attempt would fail at once too.
      if (error) return self->retry.at(EventLoop::now() + 100ms);
      self->on_connection(release(socket));
      self->accept();
    });
  }

  tcp::acceptor acceptor;
  std::function<void(int)> on_connection;
  Timer retry;
};

TcpListener::TcpListener(EventLoop& loop, const HostPort& address, std::function<void(int)> on_connection) {
  const auto found = look_up_now(address.host);
  if (found.numeric.empty()) throw std::runtime_error{"cannot listen on " + to_text(address) + ": " + found.failure};
  try {
    const tcp::endpoint local{asio::ip::make_address(found.numeric.front()), address.port};
    parts_ = std::make_shared<Parts>(loop, local, std::move(on_connection));
  } catch (const boost::system::system_error& error) {
    throw std::runtime_error{"cannot listen on " + to_text(address) + ": " + error.code().message()};
  }
  ::fcntl(parts_->acceptor.native_handle(), F_SETFD, FD_CLOEXEC);
  parts_->accept();
}

std::uint16_t TcpListener::port() const { return parts_->acceptor.local_endpoint().port(); }

void discard_unsent(int socket) {
  int unsent = 0;
  const linger reset{1, 0};
  if (::ioctl(socket, SIOCOUTQ, &unsent) == 0 && unsent > 0)
    ::setsockopt(socket, SOL_SOCKET, SO_LINGER, &reset, sizeof reset);
}

Duration time_since_data(int socket) {
  tcp_info info{};
  socklen_t length = sizeof info;
  return ::getsockopt(socket, IPPROTO_TCP, TCP_INFO, &info, &length) == 0 ? info.tcpi_last_data_recv * 1ms : 0ms;
}

std::string send_wake_on_lan(EventLoop& loop, const WakeOnLan& target) {
  Bytes packet(6, '\xFF');
  for (int i = 0; i < 16; ++i) packet.append(target.mac.begin(), target.mac.end());
  try {
    asio::ip::udp::socket socket{loop.context(), asio::ip::udp::v4()};
    socket.set_option(asio::socket_base::broadcast{true});
    socket.non_blocking(true);
    for (int i = 0; i < 3; ++i) {
      for (const auto port : target.ports)
        socket.send_to(asio::buffer(packet), {asio::ip::make_address(target.address), port});
    }
    return {};
  } catch (const boost::system::system_error& error) {
    return error.code().message();
  }
}

}  // namespace d2m
