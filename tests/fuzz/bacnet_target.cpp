#include "tests/fuzz/bacnet_target.hpp"

#include <stdexcept>

#include "tests/harness/virtual_site.hpp"

namespace d2m::test {
namespace {

constexpr Ipv4Endpoint fuzzing_writer{0xC0000205, 47808};
constexpr Ipv4Endpoint fuzzing_stranger{0xC0000263, 47808};

constexpr const char* fuzzed_site = R"(
mqtt.enabled = false
bacnet = { device_instance = 1000, writers = "192.0.2.5", bbmd = "127.0.0.9" }
groups.all.number = 2
displays.d = { protocol = "panoramic", port = "/dev/d", number = 1 }
)";

void expect_of_bacnet(bool holds, const char* otherwise) {
  if (!holds) throw std::logic_error{otherwise};
}

/// A random change would seldom get past the length, so that is mended.
Bytes with_true_length(ByteView input) {
  Bytes datagram{input};
  if (datagram.size() >= 4) datagram.replace(2, 2, bytes_of({std::ssize(input) >> 8, std::ssize(input)}));
  return datagram;
}

void check_sent(const Datagram& sent) {
  const auto frame = bacnet::decode_link(sent.bytes);
  expect_of_bacnet(frame && sent.bytes.size() <= 4 + 24 + bacnet::largest_apdu, "a datagram has the wrong length");
  if (frame->function != bacnet::LinkFunction::unicast) return;
  expect_of_bacnet(sent.to.is_one_host(), "an answer goes to everybody");
  const bool routed = (byte_at(frame->body, 1) & 0x20U) != 0;
  const auto bytes = frame->body.substr(routed ? 6U + byte_at(frame->body, 4) : 2U);
  const auto apdu = bacnet::decode_apdu(bytes);
  expect_of_bacnet(apdu.has_value(), "an answer has no header");
  const bool is_whole_ack = byte_at(bytes, 0) == 0x30 || byte_at(bytes, 0) == 0x50;
  try {
    int depth = 0;
    for (bacnet::Reader reader{is_whole_ack ? bytes.substr(3) : apdu->data}; !reader.at_end();) {
      const auto kind = reader.take().kind;
      depth += kind == bacnet::Reader::Tag::opening ? 1 : kind == bacnet::Reader::Tag::closing ? -1 : 0;
    }
    expect_of_bacnet(depth == 0, "an answer leaves a tag open");
  } catch (const bacnet::Malformed&) {
    throw std::logic_error{"an answer has a bad tag"};
  }
}

void check_bacnet(std::string_view input) {
  VirtualSite site{fuzzed_site};
  auto& bridge = *site.bridge();
  const auto datagram = with_true_length(input);
  for (const auto& sender : {fuzzing_stranger, fuzzing_writer}) {
    expect_of_bacnet(!bridge.site().reconciler().target_of("d"), "a stranger has written");
    bridge.datagrams.clear();
    bridge.bacnet().receive(sender, input);
    bridge.bacnet().receive(sender, datagram);
    expect_of_bacnet(bridge.datagrams.size() <= 2, "a datagram got several answers");
    // The acknowledgement of a first segment, for the examples' invoke id.
    bridge.bacnet().receive(sender, from_hex("810a000a 0100 40010010"));
    site.run(60ms);
    for (const auto& sent : bridge.datagrams) check_sent(sent);
  }
}

std::vector<std::string> bacnet_examples() {
  std::vector<std::string> examples;
  for (const auto* hex : {
           "810b0000 0120ffff00ff 1008 0a03e8 1a03e8",
           "81040000 c0000207bac0 0100 1007 3d0800642e706f776572",
           "810a0000 010c0005010c 0005010c 0c00000067 1955",
           "810a0000 0104 0200010c 0c020003e8 194c",
           "810a0000 0104 0245010c 0c034000ca 196e 2902",
           "810a0000 0104 0241010e 0c023fffff 1e 0908 1f 0c03800066 1e 0969 0957 1910 1f",
           "810a0000 0104 0245010f 0c00400067 1955 3e 4442200000 3f 4908",
           "810a0000 0104 02450110 0c038000ca 1e 0955 2e21022f 3908 0955 2e002f 3908 1f 0c01000065 1e 0955 2e91002f 1f",
           "810a0000 0104 02450105 0901 1c00000067 2901 3a012c",
           "810a0000 0104 02450111 0905 1902 2b006162",
           "810a0000 0104 0e450100010c 0c00",
           "810a0000 0100 20 00 01",
           "81050000 012c",
       }) {
    examples.push_back(with_true_length(from_hex(hex)));
  }
  return examples;
}

}  // namespace

FuzzTarget bacnet_target() { return {"bacnet", check_bacnet, bacnet_examples}; }

}  // namespace d2m::test
