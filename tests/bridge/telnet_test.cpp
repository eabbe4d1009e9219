#include "bridge/layers/telnet_client.hpp"
#include "tests/bridge/sites.hpp"
#include "tests/support/log.hpp"

namespace d2m::test {
namespace {

// Captured from ser2net 4.3.11.
constexpr const char* ser2net_opening = "FF FB 03 FF FD 03 FF FB 01 FF FE 01 FF FD 00 FF FB 00";
constexpr const char* reports_of_9600_8n1 =
    "FF FA 2C 65 00 00 25 80 FF F0 FF FA 2C 66 08 FF F0 FF FA 2C 67 01 FF F0 FF FA 2C 68 01 FF F0";
constexpr const char* telnet_port = "telnet://192.0.2.1:4001";

struct TelnetTalk {
  explicit TelnetTalk(const std::optional<telnet::ComPort>& port = std::nullopt) : client{port, long_ago} {}

  /// Each returns what the client then sends.
  std::string hears(const std::string& hex) {
    for (const char byte : from_hex(hex)) client.receive({&byte, 1}, long_ago);
    return to_hex(client.take_output());
  }
  std::string sends(const std::string& hex) {
    client.send(from_hex(hex));
    return to_hex(client.take_output());
  }
  std::string passes_on(const std::string& hex) {
    hears(hex);
    return to_hex(client.take_data());
  }
  std::string breakdown() const { return client.breakdown().value_or(Breakdown{}).reason; }

  telnet::Client client;
  std::string opening = to_hex(client.take_output());
};

/// Opens with these bytes, and is transparent afterwards. That will do for a protocol of text.
class OpensWith final : public Layer {
 public:
  explicit OpensWith(const std::string& hex) {
    output(from_hex(hex));
    become_ready();
  }
  void receive(ByteView bytes, TimePoint /*now*/) override { deliver(bytes); }
  void send(ByteView data) override { output(data); }
};

void open_with(VirtualCable& cable, const std::string& hex) {
  cable.make_server = [hex] { return std::make_unique<OpensWith>(hex); };
}

}  // namespace

TEST_CASE("telnet: binary mode is asked for, and only what is new is answered") {
  TelnetTalk talk;
  CHECK(talk.opening == "FF FB 00 FF FD 00");
  CHECK_FALSE(talk.client.ready());
  CHECK(talk.hears(ser2net_opening) == "FF FD 03 FF FB 03 FF FE 01");
  CHECK(talk.client.ready());
  CHECK(talk.hears("FF FB 03 FF FD 00 FF FC 01 FF FE 18").empty());
  CHECK(talk.hears("FF FD 2C FF FD 18") == "FF FC 2C FF FC 18");
  CHECK(talk.hears("FF FC 03 FF FC 03") == "FF FE 03");
}

TEST_CASE("telnet: FF and CR pass unchanged both ways") {
  TelnetTalk talk;
  talk.hears(ser2net_opening);
  CHECK(talk.passes_on("21 01 00 00 09 01 37 FF FF FF FF FF FF 80 80 80 60") ==
        "21 01 00 00 09 01 37 FF FF FF 80 80 80 60");
  CHECK(talk.passes_on("0D 00 0D 0A 0D FF FF 0D") == "0D 00 0D 0A 0D FF 0D");
  CHECK(talk.sends("0D 00 0D 0A 0D FF FB 01 FF") == "0D 00 0D 0A 0D FF FF FB 01 FF FF");
}

TEST_CASE("telnet: commands within a frame are taken out of it") {
  TelnetTalk talk;
  talk.hears(ser2net_opening);
  CHECK(talk.passes_on("AA FF F1 01 FF FA 2C 6B FF FF FF F0 02 FF FC 01 03 FF FA 18 01 FF F9 04") == "AA 01 02 03 04");
  CHECK(talk.passes_on("AA FF 01") == "AA FF 01");
}

TEST_CASE("telnet: a server that refuses binary mode has each CR padded") {
  TelnetTalk talk;
  CHECK(talk.hears("FF FE 00 FF FC 00").empty());
  CHECK(talk.sends("0D 0D 00 0D 0A") == "0D 00 0D 00 00 0D 00 0A");
  CHECK(talk.passes_on("0D 00 0D 00 00 0D 0A 00") == "0D 0D 00 0D 0A 00");
}

TEST_CASE("telnet: a negotiation cannot be kept going") {
  TelnetTalk talk;
  talk.hears(ser2net_opening);
  std::size_t answers = 0;
  for (int i = 0; i < 1000; ++i) answers += from_hex(talk.hears("FF FD 18 FF FE 00 FF FD 00")).size() / 3;
  CHECK(answers == 16);
  CHECK(talk.passes_on("41") == "41");
}

TEST_CASE("telnet: a subnegotiation has at most 256 bytes") {
  TelnetTalk talk;
  talk.hears(ser2net_opening);
  CHECK(talk.passes_on("FF FA " + to_hex(Bytes(256, 'x')) + " FF F0 41") == "41");
  CHECK(talk.passes_on("FF FA " + to_hex(Bytes(257, 'x'))).empty());
  CHECK_CONTAINS(talk.breakdown(), "over 256 bytes");
}

TEST_CASE("rfc2217: the port is set, and confirmed before any request") {
  TelnetTalk talk{telnet::ComPort{38400, {7, CharacterFormat::even, 2}}};
  CHECK(talk.opening == "FF FB 00 FF FD 00 FF FB 2C");
  talk.hears(ser2net_opening);
  CHECK(talk.hears("FF FD 2C") ==
        "FF FA 2C 05 01 FF F0 FF FA 2C 01 00 00 96 00 FF F0 FF FA 2C 02 07 FF F0 FF FA 2C 03 03 FF F0 "
        "FF FA 2C 04 02 FF F0");
  talk.hears("FF FA 2C 6B 00 FF F0 FF FA 2C 65 00 00 96 00 FF F0 FF FA 2C 66 07 FF F0 FF FA 2C 67 03 FF F0");
  CHECK_FALSE(talk.client.ready());
  talk.hears("FF FA 2C 68 02 FF F0");
  CHECK(talk.client.ready());
  CHECK_CONTAINS(TelnetTalk(telnet::ComPort{9600, {8, CharacterFormat::odd, 1}}).hears("FF FD 2C"), "2C 03 02 FF F0");
}

TEST_CASE("rfc2217: a server that does not do as asked is named as the cause") {
  const auto [heard, cause] = GENERATE(table<std::string, std::string>({
      {"", "probably in raw mode; write tcp://"},
      {ser2net_opening, "does not answer the offer of RFC 2217"},
      {"FF FE 2C", "refuses RFC 2217; switch RFC 2217 on there, or set its baud rate there and write telnet://"},
      {"FF FD 2C FF FA 2C 65 00 00 4B 00 FF F0", "does not confirm the port's settings"},
      {std::string{"FF FD 2C FF FA 2C 69 02 FF F0 "} + reports_of_9600_8n1,
       "has set 9600 baud instead of 19200 baud, no parity instead of odd parity, XON/XOFF flow control instead of no"},
  }));
  TelnetTalk talk{telnet::ComPort{19200, {.parity = CharacterFormat::odd}}};
  talk.hears(heard);
  if (talk.client.deadline() != never) talk.client.time_out(talk.client.deadline());
  CHECK_FALSE(talk.client.ready());
  CHECK_CONTAINS(talk.breakdown(), cause);
}

TEST_CASE("telnet: a server is told by its first bytes, and never by a frame") {
  const auto [heard, is_telnet] = GENERATE(table<std::string, bool>({
      {ser2net_opening, true},
      {"FF FD 2C", true},
      {"48 69 0D 0A FF FB 01 FF FB 03", true},
      {"21 01 00 00 09 01 37 FF FB 03 FF FD 03 19", false},
      {"AA FF FD 03 41 12 FF FB 01", false},
      {"FF FF FB 01", false},
      {"FF FD 80", false},
      {"4F 4B 0D FF FB 01 4F", false},
  }));
  CAPTURE(heard);
  telnet::Sniffer sniffer;
  for (const char byte : from_hex(heard)) sniffer.hear({&byte, 1});
  CHECK((sniffer.verdict() == telnet::Sniffer::speaks_telnet) == is_telnet);
}

TEST_CASE("telnet: such a server on a tcp:// port is reported once, and text still gets through") {
  const Log log;
  VirtualSite site{display_table("d", "k-ascii", tcp)};
  auto& cable = site.cable("d");
  open_with(cable, ser2net_opening);
  cable.closes_when_idle = 1s;
  site.run(1min);
  CHECK(cable.connections > 3);
  CHECK(log.lines_with("in telnet mode, which alters binary data; write telnet://").size() == 1);
  CHECK_CONTAINS(cable.line.fault(), "telnet://");
  CHECK(outcome(site.command("d/volume/set", "7")) == "ok");

  open_with(cable, "00");
  site.run(1min);
  CHECK(cable.line.fault().empty());
}

TEST_CASE("telnet: no protocol is taken for it, even on a noisy line") {
  FOR_EVERY_PROTOCOL;
  const Log log;
  VirtualSite site{display_table("d", protocol, tcp)};
  site.cable("d").far_end.set_rate(Fault::junk, 0.5);
  site.cable("d").far_end.set_rate(Fault::disconnect, 0.5);
  site.run(2min);
  CHECK(site.cable("d").connections > 3);
  CHECK(log.lines_with("telnet").empty());
}

TEST_CASE("telnet: a raw server on a telnet:// port is reported once") {
  const Log log;
  OneDisplay site{"k-ascii", telnet_port};
  site.wire().hang_up();
  site.run(10s);
  CHECK(site.wire().connections == 2);
  CHECK(log.lines_with("probably in raw mode; write tcp://").size() == 1);
  CHECK_CONTAINS(site.wire().line.fault(), "raw mode");
  site.check_it_obeys();
}

TEST_CASE("rfc2217: no request goes to a port whose settings are not confirmed") {
  VirtualSite site{display_table("d", "k-ascii", "rfc2217://192.0.2.1:4001")};
  open_with(site.cable("d"), std::string{"FF FD 2C "} + reports_of_9600_8n1);
  site.run(1min);
  CHECK_CONTAINS(site.command("d/volume/set", "7"), "the server has set 9600 baud instead of 38400 baud");
  CHECK(site.retained("d/link/state") == "connect_failed");
  CHECK(site.cable("d").connections < 25);
  for (const auto& sent : site.cable("d").sent) CHECK(sent.bytes.find("k01") == Bytes::npos);
}

TEST_CASE("a reload reopens a line only if what the bridge sets on it has changed") {
  const auto [port, keys, reopens] = GENERATE(table<std::string, std::string, bool>({
      {serial, "parity = 'even'", true},
      {serial, "data_bits = 7", true},
      {serial, "stop_bits = 2", true},
      {serial, "parity = 'none'", false},
      {serial, "broadcast = true", false},
      {tcp, "parity = 'even'\nbaud = 1200", false},
  }));
  CAPTURE(port, keys);
  OneDisplay site{"panoramic", port};
  site.reload(display_table("d", "panoramic", port, keys));
  site.run(5s);
  CHECK(site.wire().connections == (reopens ? 2 : 1));
  CHECK(site.wire().line.settings().broadcast == keys.starts_with("broadcast"));
  site.reload(display_table("d", "panoramic", port));
  CHECK_FALSE(site.wire().line.settings().broadcast);
}

}  // namespace d2m::test
