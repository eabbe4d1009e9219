#pragma once

#include <map>
#include <optional>

#include "model/ipv4.hpp"

namespace d2m {

/// What the BACnet front end says of itself, for another one to show.
struct BacnetStatus {
  struct Client {
    std::uint64_t requests = 0;
    std::uint64_t errors = 0;
    std::int64_t last_seen = 0;  ///< in Unix milliseconds
    std::string last_error;
  };

  Ipv4Endpoint listen;
  std::uint32_t device_instance = 0;
  std::optional<bool> registered;  ///< nothing without a BBMD
  std::size_t subscriptions = 0;
  std::uint64_t requests = 0;
  std::uint64_t errors = 0;
  std::uint64_t dropped = 0;
  std::map<std::uint32_t, Client> clients;  ///< by IP address
};

}  // namespace d2m
