#pragma once

#include <compare>
#include <cstdint>
#include <string>

namespace d2m {

inline std::string dotted(std::uint32_t host) {
  return std::to_string(host >> 24U) + "." + std::to_string(host >> 16U & 0xFFU) + "." +
         std::to_string(host >> 8U & 0xFFU) + "." + std::to_string(host & 0xFFU);
}

struct Ipv4Endpoint {
  std::uint32_t host = 0;
  std::uint16_t port = 0;

  auto operator<=>(const Ipv4Endpoint&) const = default;  // NOLINT(modernize-use-nullptr)
  bool is_loopback() const { return host >> 24U == 127; }
  /// As far as that can be told without knowing its network.
  bool is_one_host() const { return host >> 24U != 0 && host >> 24U < 224; }
};

inline std::string to_text(const Ipv4Endpoint& endpoint) {
  return dotted(endpoint.host) + ":" + std::to_string(endpoint.port);
}

struct Ipv4Network {
  std::uint32_t base = 0;
  unsigned prefix = 32;

  bool operator==(const Ipv4Network&) const = default;
  std::uint32_t mask() const { return prefix == 0 ? 0 : ~std::uint32_t{0} << (32 - prefix); }
  bool contains(std::uint32_t host) const { return (host & mask()) == base; }
};

inline std::string to_text(const Ipv4Network& network) {
  return dotted(network.base) + (network.prefix == 32 ? "" : "/" + std::to_string(network.prefix));
}

}  // namespace d2m
