#pragma once

#include <arpa/inet.h>
#include <sys/socket.h>
#include <unistd.h>

#include <array>

#include "tests/end_to_end/programs.hpp"

namespace d2m::test {

/// A TCP client on loopback that is as slow or as wrong as a test likes.
class RawSocket {
 public:
  explicit RawSocket(const std::string& port, const std::string& first_words = {}) {
    const int small = 2048;
    ::setsockopt(socket_, SOL_SOCKET, SO_RCVBUF, &small, sizeof small);
    const sockaddr_in peer{AF_INET, htons(static_cast<std::uint16_t>(std::stoi(port))), {htonl(INADDR_LOOPBACK)}};
    REQUIRE(::connect(socket_, reinterpret_cast<const sockaddr*>(&peer), sizeof peer) == 0);
    send(first_words);
  }
  RawSocket(const RawSocket&) = delete;
  RawSocket& operator=(const RawSocket&) = delete;
  ~RawSocket() { ::close(socket_); }

  void send(const std::string& bytes) const { ::send(socket_, bytes.data(), bytes.size(), MSG_NOSIGNAL); }

  /// Takes what has come, and tells whether the server has closed.
  bool closed() {
    std::array<char, 4096> buffer{};
    ssize_t count = 0;
    while ((count = ::recv(socket_, buffer.data(), buffer.size(), MSG_DONTWAIT)) > 0)
      received.append(buffer.data(), static_cast<std::size_t>(count));
    return count == 0 || errno != EAGAIN;
  }

  const std::string& read_to_end() {
    REQUIRE(eventually([this] { return closed(); }));
    return received;
  }

  std::string received;

 private:
  int socket_ = ::socket(AF_INET, SOCK_STREAM | SOCK_CLOEXEC, 0);
};

}  // namespace d2m::test
