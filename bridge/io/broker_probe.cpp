#include "bridge/io/broker_probe.hpp"

#include <fmt/core.h>

#include <future>

#include "bridge/io/event_loop.hpp"
#include "bridge/io/tls_trial.hpp"

namespace d2m {
namespace {

constexpr Duration time_for_name = 2s;
constexpr Duration time_for_handshake = 3s;
constexpr Duration time_for_plain_answer = 2s;

using AddressList = std::shared_ptr<const addrinfo>;

/// Empty if the name has none, or if the name server takes too long.
AddressList addresses_of(const HostPort& broker) {
  const auto promise = std::make_shared<std::promise<AddressList>>();
  auto addresses = promise->get_future();
  run_in_background([promise, broker] {
    const addrinfo hints{.ai_flags = AI_NUMERICSERV, .ai_socktype = SOCK_STREAM};
    addrinfo* found = nullptr;
    const bool known = ::getaddrinfo(broker.host.c_str(), std::to_string(broker.port).c_str(), &hints, &found) == 0;
    promise->set_value(known ? AddressList{found, ::freeaddrinfo} : nullptr);
  });
  return addresses.wait_for(time_for_name) == std::future_status::ready ? addresses.get() : nullptr;
}

/// Paho tries only one address: the first of IPv4, or else the last.
const addrinfo& address_that_paho_takes(const addrinfo& first) {
  const auto* address = &first;
  while (address->ai_family != AF_INET && address->ai_next != nullptr) address = address->ai_next;
  return *address;
}

/// A plain broker hangs up on TLS without a word, but so does a proxy with nothing behind it.
bool answers_in_plain(const addrinfo& address) {
  using namespace std::string_view_literals;
  constexpr char tls_alert = 0x15;
  // A CONNECT for a protocol level that does not exist. A broker refuses it without a login, and so does a web server.
  constexpr auto request = "\x10\x0D\x00\x04MQTT\x63\x02\x00\x0A\x00\x01p"sv;
  const auto first_byte = BlockingSocket{address, EventLoop::now() + time_for_plain_answer}.ask(request);
  return first_byte && *first_byte != tls_alert;
}

}  // namespace

std::string explain_failed_connection(const BrokerUrl& url, const MqttSettings& settings) {
  const auto addresses = addresses_of(url.address);
  if (!addresses)
    return fmt::format("the name {} does not resolve; check its spelling and the name server", url.address.host);
  const auto& address = address_that_paho_takes(*addresses);

  TlsVerdict verdict;
  {
    const BlockingSocket socket{address, EventLoop::now() + time_for_handshake};
    if (socket.connect_error() == ECONNREFUSED)
      return "no broker answers; check that it runs, and listens on this address and port";
    if (socket.connect_error() == EMFILE) return "too many files are open to connect; raise the limit on open files";
    if (socket.connect_error() != 0) return "no broker answers; check the address, the network and any firewall";
    verdict = try_tls(socket, url.address.host, settings);
  }

  const bool websockets = url.scheme == BrokerUrl::ws || url.scheme == BrokerUrl::wss;
  if (!url.uses_tls()) {
    if (!verdict.peer_speaks_tls) return {};
    return fmt::format("this port expects TLS; start the url with {}", websockets ? "wss://" : "mqtts://");
  }
  if (verdict.peer_speaks_tls || !verdict.fault.empty()) return verdict.fault;
  if (!answers_in_plain(address))
    return "no broker answers, though the port is open; check the port number, and any proxy in front of the broker";
  return fmt::format("this port is plain and does not speak TLS; use the broker's TLS port, or start the url with {}",
                     websockets ? "ws://" : "mqtt://");
}

}  // namespace d2m
