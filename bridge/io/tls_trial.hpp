#pragma once

#include <string>

#include "bridge/io/blocking_socket.hpp"
#include "config/settings.hpp"

namespace d2m {

struct TlsVerdict {
  bool peer_speaks_tls = false;
  std::string fault;  ///< with its remedy; empty if all went well, or if the peer does not speak TLS
};

/// Shakes hands with a broker under the same rules as the MQTT library, and watches what goes wrong.
TlsVerdict try_tls(const BlockingSocket& socket, const std::string& host, const MqttSettings& settings);

}  // namespace d2m
