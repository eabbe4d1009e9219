#include "bridge/io/udp_port.hpp"

#include <ifaddrs.h>
#include <net/if.h>
#include <spdlog/spdlog.h>

#include <utility>
// Boost 1.81 needs <utility> first.
#include <boost/asio/io_context.hpp>
#include <boost/asio/ip/udp.hpp>

#include "model/text.hpp"

namespace d2m {
namespace {

using Udp = boost::asio::ip::udp;

/// After that, whatever else is ready has its turn, however many datagrams wait.
constexpr Duration longest_reading = 1ms;

Udp::endpoint endpoint_for(const Ipv4Endpoint& address) {
  return {boost::asio::ip::address_v4{address.host}, address.port};
}

struct Subnet {
  std::string interface;
  std::uint32_t broadcast;
};

/// Those in which this machine has that address, or all for 0.0.0.0.
std::vector<Subnet> subnets_of(std::uint32_t host) {
  ifaddrs* first = nullptr;
  if (::getifaddrs(&first) != 0) {
    spdlog::warn("cannot list the network interfaces, so broadcasts may go unheard: {}", std::strerror(errno));
    return {};
  }
  const std::unique_ptr<ifaddrs, void (*)(ifaddrs*)> owned{first, ::freeifaddrs};
  const auto number_in = [](const sockaddr* address) {
    return ntohl(reinterpret_cast<const sockaddr_in*>(address)->sin_addr.s_addr);
  };
  std::vector<Subnet> subnets;
  for (const auto* each = first; each != nullptr; each = each->ifa_next) {
    if (each->ifa_addr == nullptr || each->ifa_addr->sa_family != AF_INET || (each->ifa_flags & IFF_BROADCAST) == 0)
      continue;
    const auto own = number_in(each->ifa_addr);
    const auto host_bits = ~number_in(each->ifa_netmask);
    const std::string name = each->ifa_name;
    // An alias such as eth0:1 is no device of its own.
    if ((host == 0 || host == own) && host_bits > 1)
      subnets.push_back({name.substr(0, name.find(':')), own | host_bits});
  }
  return subnets;
}

}  // namespace

struct UdpPort::Socket {
  Udp::socket socket;
  Handler on_datagram;

  /// With an interface, it is for broadcasts, which other programs on this machine may want too.
  boost::system::error_code open(const Ipv4Endpoint& address, const std::string& interface = {}) {
    boost::system::error_code error;
    socket.open(Udp::v4(), error);
    if (!error) socket.non_blocking(true, error);
    if (!error) socket.set_option(Udp::socket::broadcast{true}, error);
    if (!error) socket.set_option(Udp::socket::reuse_address{!interface.empty()}, error);
    // Or it would hear that address on every network.
    if (!error && address.host == INADDR_BROADCAST &&
        ::setsockopt(socket.native_handle(), SOL_SOCKET, SO_BINDTODEVICE, interface.data(),
                     static_cast<socklen_t>(interface.size())) != 0)
      error.assign(errno, boost::system::system_category());
    if (!error) socket.bind(endpoint_for(address), error);
    return error;
  }

  static void await(const std::shared_ptr<Socket>& self) {
    self->socket.async_wait(Udp::socket::wait_read, [self](boost::system::error_code error) {
      if (error || !self->socket.is_open()) return;
      self->read();
      await(self);
    });
  }

  void read() {
    // A longer one is cut, and then not of the length that it states.
    std::array<char, 2048> buffer{};
    for (const auto end = EventLoop::now() + longest_reading; EventLoop::now() < end;) {
      Udp::endpoint sender;
      boost::system::error_code error;
      const auto size = socket.receive_from(boost::asio::buffer(buffer), sender, 0, error);
      if (error) return;
      on_datagram({sender.address().to_v4().to_uint(), sender.port()}, {buffer.data(), size});
    }
  }
};

UdpPort::UdpPort(EventLoop& loop, const Ipv4Endpoint& address, const Handler& on_datagram) : address_{address} {
  const auto listen = [&](const Ipv4Endpoint& on, const std::string& interface) {
    auto socket = std::make_shared<Socket>(Socket{Udp::socket{loop.context()}, on_datagram});
    const auto error = socket->open(on, interface);
    if (!error) Socket::await(sockets_.emplace_back(std::move(socket)));
    return error;
  };
  if (const auto error = listen(address, {}))
    throw std::runtime_error{"cannot listen on " + to_text(address) + " (UDP): " + error.message()};
  address_.port = sockets_.front()->socket.local_endpoint().port();

  for (const auto& subnet : address.is_loopback() ? std::vector<Subnet>{} : subnets_of(address.host)) {
    const Ipv4Endpoint everybody{subnet.broadcast, address_.port};
    if (lists(broadcasts_, everybody)) continue;
    broadcasts_.push_back(everybody);
    // A socket that is bound to one address hears no broadcasts.
    if (address.host == 0) continue;
    for (const auto& on : {everybody, Ipv4Endpoint{INADDR_BROADCAST, address_.port}}) {
      if (const auto error = listen(on, subnet.interface))
        spdlog::warn("cannot hear broadcasts to {}: {}", to_text(on), error.message());
    }
  }
}

UdpPort::~UdpPort() {
  boost::system::error_code ignored;
  for (const auto& each : sockets_) each->socket.close(ignored);
}

void UdpPort::send(const Ipv4Endpoint& to, ByteView datagram) const {
  boost::system::error_code error;
  sockets_.front()->socket.send_to(boost::asio::buffer(datagram.data(), datagram.size()), endpoint_for(to), 0, error);
  if (error) spdlog::debug("cannot send to {}: {}", to_text(to), error.message());
}

}  // namespace d2m
