#pragma once

#include <cstdint>
#include <string>

namespace d2m {

/// Where a message came from. The commands of one message share it.
struct Origin {
  std::string id;  ///< as JSON; empty if the message had none
  std::string response_topic;
  std::string correlation_data;
  std::uint64_t ticket = 0;  ///< not zero: it came over HTTP, where its sender waits under this number
};

}  // namespace d2m
