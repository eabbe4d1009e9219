#include <fcntl.h>
#include <fmt/core.h>
#include <termios.h>
#include <unistd.h>

#include "bridge/io/serial_device.hpp"
#include "tests/end_to_end/programs.hpp"

namespace d2m::test {
namespace {

/// ser2net in front of a simulator's pseudo-terminal, which it opens at 2400 baud.
class SerialServer : private Scratch {
 public:
  SerialServer(const std::string& accepter, const Simulator& display)
      : process_{{"ser2net", "-n", "-d", "-u", "-c",
                  write("ser2net.yaml", fmt::format("connection: &display\n  accepter: {},127.0.0.1,{}\n"
                                                    "  connector: serialdev(nouucplock),{},2400n81,local\n"
                                                    "  options:\n    kickolduser: true\n",
                                                    accepter, number_, display.port))}} {
    wait_until_listening(number_);
  }

  std::string port(const std::string& scheme) const { return scheme + "://127.0.0.1:" + number_; }

 private:
  std::string number_ = free_port();
  Process process_;
};

constexpr const char* in_telnet_mode = "telnet,tcp";
constexpr const char* in_rfc2217_mode = "telnet(rfc2217),tcp";

std::string table_at(const std::string& protocol, const std::string& port, const std::string& keys = {}) {
  return fmt::format("[displays.d]\nprotocol = '{}'\nport = '{}'\n{}\n", protocol, port, keys);
}

Finished ask_directly(const std::string& verb, const Simulator& display, const std::string& port, const Words& words) {
  return run(Words{PROGRAM, verb, "--protocol", display.protocol_name, "--port", port} + words);
}

termios mode_of(const Simulator& display) {
  termios mode{};
  const int terminal = ::open(display.port.c_str(), O_RDONLY | O_NOCTTY | O_NONBLOCK | O_CLOEXEC);
  REQUIRE(tcgetattr(terminal, &mode) == 0);
  ::close(terminal);
  return mode;
}

}  // namespace

TEST_CASE("serial server: FF and CR pass ser2net unchanged both ways") {
  const auto [accepter, scheme] = GENERATE(table<std::string, std::string>(
      {{in_telnet_mode, "telnet"}, {in_rfc2217_mode, "telnet"}, {in_rfc2217_mode, "rfc2217"}}));
  CAPTURE(accepter, scheme);
  const Broker broker;
  const Simulator display{"iiyama-sicp", Simulator::pty};
  const SerialServer server{accepter, display};
  const auto watcher = broker.watch();
  const Bridge bridge{broker.url(), table_at("iiyama-sicp", server.port(scheme))};
  watcher->expect("d/availability online");
  // These bytes stand side by side in the frames: CR NUL, CR LF, and what would be a negotiation.
  const Words colours{"red_gain", "green_gain", "blue_gain", "red_offset", "green_offset", "blue_offset"};
  for (const auto& values : {std::array{13, 0, 13, 10, 13, 255}, std::array{255, 251, 3, 255, 255, 13}}) {
    for (std::size_t i = 0; i < colours.size(); ++i) {
      watcher->forget_output();
      broker.publish("d/" + colours[i] + "/set", std::to_string(values.at(i)));
      watcher->expect(fmt::format(R"({{"property":"{}","value":{},"status":"ok"}})", colours[i], values.at(i)));
    }
  }
  display.expect("1 red_gain 13\n");
  display.expect("1 red_gain 255\n");
  display.expect("1 blue_offset 13\n");
  CHECK(bridge.times_printed("warning") == 0);
}

TEST_CASE("serial server: get and set reach a Samsung, whose every reply holds FF") {
  const auto scheme = GENERATE(as<std::string>{}, "telnet", "rfc2217");
  const Simulator display{"samsung-mdc", Simulator::pty};
  const SerialServer server{scheme == "telnet" ? in_telnet_mode : in_rfc2217_mode, display};
  CHECK(ask_directly("set", display, server.port(scheme), {"volume", "13"}).output == "13\n");
  display.expect("1 volume 13");
  CHECK(ask_directly("get", display, server.port(scheme), {"volume"}).output == "13\n");
}

TEST_CASE("serial server: rfc2217 sets the real port, and a reload sets it again") {
  const Broker broker;
  const Simulator display{"k-ascii", Simulator::pty, {"--baud", "19200", "--strict-baud"}};
  const SerialServer server{in_rfc2217_mode, display};
  Bridge bridge{broker.url(), table_at("k-ascii", server.port("telnet"), "baud = 19200")};
  bridge.expect("d: silent on telnet://");
  bridge.reload(table_at("k-ascii", server.port("rfc2217"), "baud = 19200"));
  bridge.expect("d: answering on rfc2217://");
  check_it_obeys(broker);
  CHECK((mode_of(display).c_cflag & (CBAUD | CSTOPB)) == B19200);

  bridge.reload(table_at("k-ascii", server.port("rfc2217"), "baud = 19200\nstop_bits = 2"));
  bridge.expect("d: answering on rfc2217://", 2);
  CHECK((mode_of(display).c_cflag & (CBAUD | CSTOPB)) == (B19200 | CSTOPB));
  bridge.reload(table_at("k-ascii", server.port("rfc2217"), "baud = 57600\nstop_bits = 2"));
  bridge.expect("d: silent on rfc2217://");
  CHECK(eventually([&] { return (mode_of(display).c_cflag & CBAUD) == B57600; }));
}

TEST_CASE("serial server: a port in the wrong mode gets a message that names the right one") {
  const auto [accepter, scheme, message] = GENERATE(table<std::string, std::string, std::string>({
      {in_telnet_mode, "tcp", "the serial server is in telnet mode, which alters binary data; write telnet://"},
      {in_rfc2217_mode, "tcp", "the serial server is in telnet mode"},
      {in_telnet_mode, "rfc2217", "the server refuses RFC 2217"},
      {"tcp", "telnet", "probably in raw mode; write tcp://"},
      {"tcp", "rfc2217", "probably in raw mode; write tcp://"},
  }));
  CAPTURE(accepter, scheme);
  const Simulator display{"iiyama-sicp", Simulator::pty};
  const SerialServer server{accepter, display};
  CHECK_CONTAINS(ask_directly("get", display, server.port(scheme), {"red_gain"}).output, message);
}

TEST_CASE("serial server: a scan speaks telnet, also when it was not told to") {
  const auto scheme = GENERATE(as<std::string>{}, "telnet", "tcp");
  const Simulator display{"samsung-mdc", Simulator::pty};
  const SerialServer server{in_telnet_mode, display};
  const auto scanned = run({PROGRAM, "scan", server.port(scheme), "--protocol", "samsung-mdc", "--addresses", "1"});
  CHECK_CONTAINS(scanned.output, "port = \"" + server.port("telnet") + "\"\naddress = 1\n");
}

TEST_CASE("serial server: a scan finds the baud rate through rfc2217") {
  const Simulator display{"k-ascii", Simulator::pty, {"--baud", "19200", "--strict-baud"}};
  const SerialServer server{in_rfc2217_mode, display};
  const auto scanned = run(
      {PROGRAM, "scan", server.port("rfc2217"), "--protocol", "k-ascii", "--addresses", "1", "--baud", "9600,19200"});
  CHECK_CONTAINS(scanned.output, "port = \"" + server.port("rfc2217") + "\"\nbaud = 19200\naddress = 1\n");
}

TEST_CASE("serial port: the character format reaches the terminal") {
  CHECK(format_flags({}) == CS8);
  CHECK(format_flags({7, CharacterFormat::even, 1}) == (CS7 | PARENB));
  CHECK(format_flags({8, CharacterFormat::odd, 2}) == (CS8 | PARENB | PARODD | CSTOPB));

  // A pseudo-terminal keeps these flags, but always has eight bits and no parity bit.
  const Simulator display{"k-ascii", Simulator::pty};
  const Words format{"--parity", "odd", "--data-bits", "7", "--stop-bits", "2"};
  CHECK(ask_directly("set", display, display.port, format + Words{"volume", "7"}).output == "7\n");
  CHECK((mode_of(display).c_cflag & (PARODD | CSTOPB)) == (PARODD | CSTOPB));
  CHECK(mode_of(display).c_iflag == INPCK);
  CHECK(ask_directly("get", display, display.port, {"volume"}).output == "7\n");
  CHECK((mode_of(display).c_cflag & (PARODD | CSTOPB)) == 0);
}

}  // namespace d2m::test
