#pragma once

#include <functional>
#include <optional>

#include "bridge/bacnet/codes.hpp"
#include "drivers/bytes.hpp"
#include "model/ipv4.hpp"

// The layers around an APDU: BVLC and NPDU.
namespace d2m::bacnet {

enum class LinkFunction : std::uint8_t {
  result = 0x00,
  forwarded = 0x04,
  register_foreign_device = 0x05,
  distribute_broadcast = 0x09,
  unicast = 0x0A,
  broadcast = 0x0B,
};

/// Another device, on our network or behind the router at `address`.
struct Peer {
  Ipv4Endpoint address;
  std::uint16_t network = 0;
  Bytes station;  ///< empty on our network

  auto operator<=>(const Peer&) const = default;  // NOLINT(modernize-use-nullptr)
};

/// The way back to whoever has asked.
struct Route {
  Peer peer;
  std::uint8_t priority = 0;
};

using Send = std::function<void(const Ipv4Endpoint& to, ByteView datagram)>;

struct LinkFrame {
  LinkFunction function;
  ByteView body;
};

struct Packet {
  Route from;
  bool broadcast = false;
  ByteView apdu;  ///< empty for a message between routers, and for one to another network
};

/// Nothing unless it is BACnet/IP, and of the length that it states.
std::optional<LinkFrame> decode_link(ByteView datagram);
/// Of a unicast, broadcast or forwarded frame. Nothing if it is malformed.
std::optional<Packet> decode_packet(const LinkFrame& frame, const Ipv4Endpoint& sender);
/// The result that says "this is no BBMD", if the function is one for a BBMD.
std::optional<Bytes> refusal_of(LinkFunction function);

Bytes unicast(const Route& to, ByteView apdu, bool expects_reply = false);
/// To all networks.
Bytes global_broadcast(LinkFunction function, ByteView apdu);
Bytes registration(std::uint16_t seconds_to_live);

}  // namespace d2m::bacnet
