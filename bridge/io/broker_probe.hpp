#pragma once

#include <string>

#include "config/settings.hpp"

namespace d2m {

/// Connects again by itself to learn why the MQTT library could not, which that does not tell. Gives the one cause and
/// its remedy, in the same words each time, or nothing if name, port and TLS are in order.
/// Blocks for up to 7 s, on any thread. SIGPIPE must be ignored.
std::string explain_failed_connection(const BrokerUrl& url, const MqttSettings& settings);

}  // namespace d2m
