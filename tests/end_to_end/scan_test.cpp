#include <fmt/core.h>

#include <random>

#include "config/text_file.hpp"
#include "tests/end_to_end/programs.hpp"

namespace d2m::test {

TEST_CASE("what a scan of a serial port prints is a configuration that works") {
  const Simulator chain{"nec", Simulator::pty, {"--address", "1,2", "--baud", "9600", "--strict-baud"}};
  const Scratch folder;
  const auto file = folder / "found.toml";
  const auto scanned = run({"sh", "-c", fmt::format("'{}' scan {} > {}", PROGRAM, chain.port, file)});
  CHECK(scanned.status == 0);
  CHECK_CONTAINS(scanned.output, "% philips-sicp at 9600 baud");
  CHECK_CONTAINS(read_file(file), "[displays.nec-tty-2]\n# Model: P403\n# Serial number: SIM0000002\n");
  CHECK(run({PROGRAM, "get", "--config", file, "nec-tty-2", "serial_number"}).output == "SIM0000002\n");
}

TEST_CASE("a scan finds an unusual baud rate on a real terminal") {
  const Simulator display{"k-ascii", Simulator::pty, {"--baud", "19200", "--strict-baud"}};
  const auto scanned = run({PROGRAM, "scan", "--protocol", "k-ascii", display.port, "--addresses", "1"});
  CHECK(scanned.status == 0);
  CHECK_CONTAINS(scanned.output, "\nbaud = 19200\naddress = 1\n");
}

TEST_CASE("a scan of a host tries the usual ports") {
  std::random_device random;
  const auto host = fmt::format("127.{}.{}.7", 1 + random() % 250, random() % 250);
  const auto closed = run({PROGRAM, "scan", "tcp://" + host});
  CHECK(closed.status == 1);
  CHECK_CONTAINS(closed.output, host + ":1515: cannot connect (connection refused)");

  const Process own{{PROGRAM, "simulate", "--protocol", "philips-sicp", "--listen", host + ":5000"}};
  const Process common{{PROGRAM, "simulate", "--protocol", "pjlink", "--listen", host + ":4352"}};
  for (const auto* simulator : {&own, &common}) simulator->expect("simulating");
  const auto scanned = run({PROGRAM, "scan", "tcp://" + host});
  CHECK(scanned.status == 0);
  CHECK_CONTAINS(scanned.output, "protocol = \"philips-sicp\"\nport = \"tcp://" + host + ":5000\"\n");
  CHECK_CONTAINS(scanned.output, "# It also speaks pjlink on tcp://" + host + ":4352\n");
}

TEST_CASE("a scan knows a network port with a password by its greeting, and names the wiring") {
  const Simulator projector{"jvc", Simulator::tcp, {"--wiring", "lan", "--password", "secret"}};
  const auto scanned = run({PROGRAM, "scan", projector.port});
  CHECK(scanned.status == 0);
  CHECK_CONTAINS(scanned.output, "set password for it\nprotocol = \"jvc\"\n");
  CHECK_CONTAINS(scanned.output, "\nwiring = \"lan\"\n");
}

TEST_CASE("a scan says why it found nothing, and can be interrupted") {
  const Simulator asleep{"k-ascii", Simulator::pty, {"--standby"}};
  const auto silent = run({PROGRAM, "scan", asleep.port, "--protocol", "k-ascii", "--baud", "38400"});
  CHECK(silent.status == 1);
  CHECK_CONTAINS(silent.output, "Standby: switch the display on");

  Process scanning{{PROGRAM, "scan", asleep.port}};
  scanning.expect("samsung-mdc");
  CHECK_CONTAINS(run({PROGRAM, "scan", asleep.port}).output, "in use by another program");
  CHECK(scanning.stop(SIGINT) == 1);
  scanning.expect("The scan ended early");

  CHECK_CONTAINS(run({PROGRAM, "scan", asleep.port + "9"}).output, "no such device");
  CHECK(run({PROGRAM, "scan", "COM3"}).status == 2);
  CHECK(run({PROGRAM, "scan", asleep.port, "--protocol", "pjlink"}).status == 2);
  CHECK_CONTAINS(run({PROGRAM, "scan"}).output, "display2mqtt scan ");
}

}  // namespace d2m::test
