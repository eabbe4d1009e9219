#pragma once

#include <netdb.h>

#include <optional>
#include <string>
#include <string_view>

#include "model/time.hpp"

namespace d2m {

/// A TCP connection for a thread that may wait, but only until one deadline.
class BlockingSocket {
 public:
  BlockingSocket(const addrinfo& peer, TimePoint deadline);
  BlockingSocket(const BlockingSocket&) = delete;
  BlockingSocket& operator=(const BlockingSocket&) = delete;
  ~BlockingSocket();

  /// The errno of connecting, or 0.
  int connect_error() const { return connect_error_; }
  /// It is in non-blocking mode.
  int descriptor() const { return descriptor_; }
  /// For POLLIN or POLLOUT. False once the deadline has passed.
  bool wait_for(short event) const;
  /// Sends the request, and gives the first byte of the answer.
  std::optional<char> ask(std::string_view request) const;

 private:
  int descriptor_;
  TimePoint deadline_;
  int connect_error_ = 0;
};

}  // namespace d2m
