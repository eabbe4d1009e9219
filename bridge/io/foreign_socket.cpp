#include "bridge/io/foreign_socket.hpp"

#include <fcntl.h>
#include <netinet/in.h>
#include <netinet/tcp.h>

#include <filesystem>

#include "model/text.hpp"

namespace d2m {
namespace {

bool leads_to(int descriptor, std::uint16_t port) {
  sockaddr_in6 peer{};  // IPv4 has its port at the same place
  socklen_t length = sizeof peer;
  return ::getpeername(descriptor, reinterpret_cast<sockaddr*>(&peer), &length) == 0 &&
         (peer.sin6_family == AF_INET || peer.sin6_family == AF_INET6) && ntohs(peer.sin6_port) == port;
}

void switch_on(int socket, int option) {
  const int on = 1;
  ::setsockopt(socket, IPPROTO_TCP, option, &on, sizeof on);
}

}  // namespace

int adopt_socket_to(std::uint16_t port) {
  std::error_code ignored;
  for (const auto& entry : std::filesystem::directory_iterator{"/proc/self/fd", ignored}) {
    const auto descriptor = static_cast<int>(parse_integer(entry.path().filename().string()).value_or(-1));
    if (::fcntl(descriptor, F_GETFD) != 0 || !leads_to(descriptor, port)) continue;
    ::fcntl(descriptor, F_SETFD, FD_CLOEXEC);
    switch_on(descriptor, TCP_NODELAY);
    return ::fcntl(descriptor, F_DUPFD_CLOEXEC, 0);
  }
  return -1;
}

void acknowledge_at_once(int socket) { switch_on(socket, TCP_QUICKACK); }

}  // namespace d2m
