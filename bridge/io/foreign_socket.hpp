#pragma once

#include <cstdint>

// For a socket that a library has opened and does not hand out.
namespace d2m {

/// A duplicate of the TCP socket to that port, with Nagle's algorithm off, or -1. It is told from the program's own,
/// and from one that was adopted before, by not being closed on exec.
int adopt_socket_to(std::uint16_t port);
void acknowledge_at_once(int socket);

}  // namespace d2m
