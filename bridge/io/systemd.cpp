#include "bridge/io/systemd.hpp"

#include <sys/socket.h>
#include <sys/un.h>
#include <unistd.h>

#include <cstdlib>

#include "model/text.hpp"

// The protocol is one datagram, and declared stable. libsystemd would load its compression and crypto libraries for it.
namespace d2m {
namespace {

std::string variable(const char* name) {
  const char* value = std::getenv(name);
  return value != nullptr ? value : "";
}

}  // namespace

Systemd::Systemd(EventLoop& loop) : address_{variable("NOTIFY_SOCKET")}, watchdog_{loop, [this] { feed_watchdog(); }} {
  if (address_.empty() || address_.size() >= sizeof sockaddr_un::sun_path) return;
  if (address_.front() == '@') address_.front() = '\0';
  socket_ = ::socket(AF_UNIX, SOCK_DGRAM | SOCK_CLOEXEC | SOCK_NONBLOCK, 0);
  const bool ours = parse_integer(variable("WATCHDOG_PID")).value_or(::getpid()) == ::getpid();
  between_feeds_ = 1us * parse_integer(variable("WATCHDOG_USEC")).value_or(0) / 3;
  if (ours && between_feeds_ > 0s) watchdog_.at(EventLoop::now());
}

Systemd::~Systemd() {
  if (socket_ >= 0) ::close(socket_);
}

void Systemd::notify(std::string_view state) const {
  if (socket_ < 0) return;
  sockaddr_un target{.sun_family = AF_UNIX};
  address_.copy(target.sun_path, address_.size());
  const auto length = static_cast<socklen_t>(offsetof(sockaddr_un, sun_path) + address_.size());
  ::sendto(socket_, state.data(), state.size(), 0, reinterpret_cast<const sockaddr*>(&target), length);
}

void Systemd::feed_watchdog() {
  notify("WATCHDOG=1");
  watchdog_.at(EventLoop::now() + between_feeds_);
}

}  // namespace d2m
