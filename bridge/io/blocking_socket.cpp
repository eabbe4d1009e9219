#include "bridge/io/blocking_socket.hpp"

#include <poll.h>
#include <unistd.h>

#include <cerrno>

namespace d2m {

BlockingSocket::BlockingSocket(const addrinfo& peer, TimePoint deadline)
    : descriptor_{::socket(peer.ai_family, SOCK_STREAM | SOCK_NONBLOCK | SOCK_CLOEXEC, 0)}, deadline_{deadline} {
  socklen_t size = sizeof connect_error_;
  if (descriptor_ < 0 || (::connect(descriptor_, peer.ai_addr, peer.ai_addrlen) != 0 && errno != EINPROGRESS)) {
    connect_error_ = errno;
  } else if (wait_for(POLLOUT)) {
    ::getsockopt(descriptor_, SOL_SOCKET, SO_ERROR, &connect_error_, &size);
  } else {
    connect_error_ = ETIMEDOUT;
  }
}

BlockingSocket::~BlockingSocket() {
  if (descriptor_ >= 0) ::close(descriptor_);
}

bool BlockingSocket::wait_for(short event) const {
  pollfd watched{descriptor_, event};
  while (true) {
    const auto left = std::chrono::ceil<std::chrono::milliseconds>(deadline_ - std::chrono::steady_clock::now());
    if (left <= 0ms) return false;
    const int ready = ::poll(&watched, 1, static_cast<int>(left.count()));
    if (ready >= 0 || errno != EINTR) return ready > 0;
  }
}

std::optional<char> BlockingSocket::ask(std::string_view request) const {
  char first = 0;
  const bool answered = ::send(descriptor_, request.data(), request.size(), MSG_NOSIGNAL) > 0 && wait_for(POLLIN) &&
                        ::recv(descriptor_, &first, 1, 0) == 1;
  return answered ? std::optional{first} : std::nullopt;
}

}  // namespace d2m
