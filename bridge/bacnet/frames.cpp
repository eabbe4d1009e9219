#include "bridge/bacnet/frames.hpp"

#include "bridge/bacnet/tags.hpp"

namespace d2m::bacnet {
namespace {

constexpr unsigned bacnet_ip = 0x81;
constexpr unsigned npdu_version = 1;
constexpr std::uint16_t all_networks = 0xFFFF;
constexpr unsigned most_hops = 0xFF;
/// An IPv6 address and its port. No data link has longer ones.
constexpr std::size_t longest_station = 18;

// Bits of an NPDU's control byte.
constexpr unsigned network_message = 0x80;
constexpr unsigned has_destination = 0x20;
constexpr unsigned has_source = 0x08;
constexpr unsigned reply_expected = 0x04;
constexpr unsigned priority_bits = 0x03;

/// Takes fields from the front, and remembers if there were too few bytes for one.
struct Fields {
  ByteView rest;
  bool cut_short = false;

  ByteView bytes(std::size_t count) {
    cut_short = cut_short || count > rest.size();
    const auto taken = rest.substr(0, count);
    rest.remove_prefix(taken.size());
    return taken;
  }
  template <typename Number>
  Number next() {
    return static_cast<Number>(big_endian(bytes(sizeof(Number))));
  }
};

Bytes link_frame(LinkFunction function, ByteView head, ByteView rest = {}) {
  const auto size = 4 + head.size() + rest.size();
  Bytes frame;
  frame.reserve(size);
  append_number(frame, bacnet_ip << 24U | static_cast<unsigned>(function) << 16U | static_cast<unsigned>(size), 4);
  frame.append(head).append(rest);
  return frame;
}

Bytes npdu_head(unsigned control, std::uint16_t network, ByteView station) {
  auto head = bytes_of({npdu_version, control | (network != 0 ? has_destination : 0)});
  if (network == 0) return head;
  append_number(head, network, 2);
  return head.append(1, static_cast<char>(station.size())).append(station).append(1, static_cast<char>(most_hops));
}

}  // namespace

std::optional<LinkFrame> decode_link(ByteView datagram) {
  if (datagram.size() < 4 || byte_at(datagram, 0) != bacnet_ip ||
      big_endian(datagram.substr(2, 2)) != std::ssize(datagram))
    return std::nullopt;
  return LinkFrame{LinkFunction{byte_at(datagram, 1)}, datagram.substr(4)};
}

std::optional<Packet> decode_packet(const LinkFrame& frame, const Ipv4Endpoint& sender) {
  const bool is_unicast = frame.function == LinkFunction::unicast;
  const bool is_forwarded = frame.function == LinkFunction::forwarded;
  if (!is_unicast && !is_forwarded && frame.function != LinkFunction::broadcast) return std::nullopt;
  Fields fields{frame.body};
  Packet packet{{{sender}}, !is_unicast};
  auto& peer = packet.from.peer;
  if (is_forwarded) peer.address = {fields.next<std::uint32_t>(), fields.next<std::uint16_t>()};
  if (!peer.address.is_one_host() || peer.address.port == 0 || fields.next<std::uint8_t>() != npdu_version)
    return std::nullopt;

  const unsigned control = fields.next<std::uint8_t>();
  packet.from.priority = static_cast<std::uint8_t>(control & priority_bits);
  bool for_us = (control & network_message) == 0;
  if ((control & has_destination) != 0) {
    for_us = fields.next<std::uint16_t>() == all_networks && for_us;
    fields.bytes(fields.next<std::uint8_t>());
    packet.broadcast = true;
  }
  if ((control & has_source) != 0) {
    peer.network = fields.next<std::uint16_t>();
    peer.station = fields.bytes(fields.next<std::uint8_t>());
    if (peer.network == 0 || peer.network == all_networks || peer.station.empty() ||
        peer.station.size() > longest_station)
      return std::nullopt;
  }
  if ((control & has_destination) != 0) fields.bytes(1);
  if (fields.cut_short || fields.rest.empty() || fields.rest.size() > largest_apdu) return std::nullopt;
  if (for_us) packet.apdu = fields.rest;
  return packet;
}

std::optional<Bytes> refusal_of(LinkFunction function) {
  int code = 0;
  for (const int for_a_bbmd : {0x01, 0x02, 0x05, 0x06, 0x08, 0x09}) {
    code += 0x10;
    if (static_cast<int>(function) == for_a_bbmd) return link_frame(LinkFunction::result, bytes_of({0, code}));
  }
  return std::nullopt;
}

Bytes unicast(const Route& to, ByteView apdu, bool expects_reply) {
  const unsigned control = to.priority | (expects_reply ? reply_expected : 0);
  return link_frame(LinkFunction::unicast, npdu_head(control, to.peer.network, to.peer.station), apdu);
}

Bytes global_broadcast(LinkFunction function, ByteView apdu) {
  return link_frame(function, npdu_head(0, all_networks, {}), apdu);
}

Bytes registration(std::uint16_t seconds_to_live) {
  return link_frame(LinkFunction::register_foreign_device, bytes_of({seconds_to_live >> 8U, seconds_to_live}));
}

}  // namespace d2m::bacnet
