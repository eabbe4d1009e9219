#include "bridge/io/serial_ports.hpp"
#include "tests/support/scanning.hpp"
#include "tests/support/scratch.hpp"

namespace d2m::test {
namespace {

/// A protocol that is not safe on a line of unknown rate has to be asked for.
scan::Search asking_for(const Protocol& protocol, scan::Search search) {
  search.named = protocol.scan_rules.only_where_usual;
  return search;
}

void check_found(const Protocol& protocol, int baud, int address, const scan::Search& search) {
  CAPTURE(protocol.name, baud, address);
  UnknownCable cable{protocol, baud, {address}};
  cable.wire.far_end.pace_at(baud);
  const auto survey = cable.scan(search);
  REQUIRE(found_by(survey) == fmt::format("{} {}", protocol.name, address));
  CHECK(!survey.symptoms.cut_short);
  CHECK(cable.wire.far_end.displays().front()->timing_violations() == 0);

  const auto line = line_of(survey, search);
  CHECK(line.protocol->name == protocol.name);
  CHECK(!line.protocol->is_on_lan());
  CHECK(line.displays.at(0).address == address);
  if (baud != 0) CHECK((line.baud == baud && line.format == protocol.format));
}

}  // namespace

TEST_CASE("a scan finds every protocol at each low address, on a cable and a serial server, and its table loads") {
  const auto& protocol = *shipped_protocol(GENERATE(from_range(shipped_protocol_names())));
  for (const int address : scan::addresses_for(protocol, {})) {
    check_found(protocol, 0, address, asking_for(protocol, on_serial_server()));
    if (!protocol.network_only) check_found(protocol, protocol.baud, address, {});
  }
}

TEST_CASE("a scan finds every protocol at a rate that is not its own") {
  for (const auto& protocol : shipped_protocols()) {
    auto search = asking_for(*protocol, {});
    if (protocol->format.parity != CharacterFormat::none) search.named = true;
    if (!protocol->network_only) check_found(*protocol, protocol->baud == 9600 ? 115200 : 9600, 1, search);
  }
  for (const int baud : {2400, 4800, 19200, 38400, 57600}) check_found(*shipped_protocol("lg"), baud, 4, {});
}

TEST_CASE("a scan gets through echo, junk, split and late replies, and a peer that hangs up") {
  const auto& protocol = *shipped_protocol(GENERATE(from_range(shipped_protocol_names())));
  for (const auto fault : {Fault::echo, Fault::junk, Fault::split, Fault::duplicate, Fault::delay, Fault::disconnect}) {
    // Half a reply before a whole one spoils the line, and each id is asked only once or twice.
    if (fault == Fault::junk && is_one_of(protocol.name, {"optoma", "viewsonic"})) continue;
    CAPTURE(protocol.name, fault_names().at(static_cast<std::size_t>(fault)));
    UnknownCable cable{protocol, 0, {1}};
    cable.wire.far_end.set_rate(fault, 1);
    cable.wire.far_end.set_delay(std::min<Duration>(protocol.tcp_reply_timeout, 3s) * 9 / 10);
    CHECK(found_by(cable.scan(asking_for(protocol, on_serial_server()))) == protocol.name + " 1");
    CHECK(cable.wire.elapsed() < 45s);
  }
}

TEST_CASE("a scan follows a chain whose answers carry no address") {
  for (const std::string name : {"optoma", "panasonic-projector"}) {
    UnknownCable chain{*shipped_protocol(name), 9600, {2, 5}};
    CHECK(found_by(chain.scan({})) == fmt::format("{0} 2, {0} 5", name));
  }
}

TEST_CASE("a display that refuses everything is taken for no protocol, unless its frames prove one") {
  UnknownCable text{*shipped_protocol("sharp-aquos"), 0, {1}};
  text.wire.far_end.set_rate(Fault::busy, 1);
  const auto survey = text.scan(on_serial_server());
  CHECK(found_by(survey).empty());
  CHECK_CONTAINS(scan::advice_for(survey.symptoms, on_serial_server()), "sharp-aquos");

  UnknownCable binary{*shipped_protocol("sony-bravia-serial"), 0, {1}};
  binary.wire.far_end.set_rate(Fault::busy, 1);
  CHECK(found_by(binary.scan(on_serial_server())) == "sony-bravia-serial 1");
}

TEST_CASE("a scan tries the likely first, and reads model and serial number") {
  UnknownCable cable{*shipped_protocol("samsung-mdc"), 0, {0}};
  const scan::Target target{"tcp://192.0.2.10:1515", "192.0.2.10", {.tcp = HostPort{"192.0.2.10", 1515}}};
  CHECK(scan::tables_for(cable.scan(target.search), target) == R"([displays.samsung-mdc-192-0-2-10]
# Model: SIMULATED-QM55
# Serial number: SIM000000000000
# Power: on
protocol = "samsung-mdc"
port = "tcp://192.0.2.10:1515"
address = 0
)");
  CHECK(to_hex(cable.wire.sent.front()) == "AA 11 01 00 12");
  CHECK(std::ranges::all_of(cable.wire.sent, [](const Bytes& request) { return request.starts_with('\xAA'); }));
}

TEST_CASE("a scan follows a chain beyond the low addresses, and an option reaches the others") {
  UnknownCable wall{*shipped_protocol("lg"), 9600, {2, 3, 5, 8, 9, 77}};
  CHECK(found_by(wall.scan({})) == "lg 2, lg 3, lg 5, lg 8, lg 9");
  CHECK(found_by(wall.scan({.addresses = scan::parse_addresses("9, 70-80")})) == "lg 9, lg 77");

  UnknownCable far{*shipped_protocol("popai"), 9600, {200, 201}};
  CHECK(found_by(far.scan({.addresses = scan::parse_addresses("all")})) == "popai 200, popai 201");
  for (const auto* bad : {"", "5-2", "1-2-3", "x", "70000", "1,,2"})
    CHECK_THROWS_AS(scan::parse_addresses(bad), BadValue);
}

TEST_CASE("a scan tells an old Philips, a standby and a locked door") {
  const scan::Target target{"tcp://192.0.2.10:4001", "a", on_serial_server()};
  auto old = *shipped_protocol("philips-sicp");
  old.dialect.group_byte = false;
  CHECK_CONTAINS(scan::tables_for(UnknownCable{old, 0, {1}}.scan(target.search), target), "\ngroup_byte = false\n");

  UnknownCable asleep{*shipped_protocol("nec"), 0, {1}};
  asleep.wire.far_end.find(1)->change_at_panel(asleep.properties.front(), false, long_ago);
  CHECK_CONTAINS(scan::tables_for(asleep.scan(target.search), target), "# Power: standby\n");

  UnknownCable projector{*shipped_protocol("pjlink"), 0, {1}, "secret"};
  CHECK_CONTAINS(scan::tables_for(projector.scan(target.search), target),
                 "# To do: the device asks for a PJLink password");
  CHECK(projector.wire.sent.empty());
  CHECK_CONTAINS(
      scan::tables_for(UnknownCable{*shipped_protocol("samsung-mdc"), 0, {1}, "1234"}.scan(target.search), target),
      "secured mode");
}

TEST_CASE("a scan knows a greeting that comes late") {
  for (const auto& [name, port] :
       {std::pair<std::string, std::uint16_t>{"pjlink", 4352}, {"pjlink", 4001}, {"samsung-mdc", 1515}}) {
    UnknownCable slow{*shipped_protocol(name), 0, {1}, "1234"};
    slow.wire.greets_after = 900ms;
    const auto survey = slow.scan({.tcp = HostPort{"192.0.2.10", port}});
    REQUIRE(found_by(survey) == name + " 1");
    CHECK(!survey.displays.front().obstacle.empty());
  }
}

TEST_CASE("a scan that finds nothing ends within 45 s on TCP, and says what it noticed") {
  UnknownCable silent{*shipped_protocol("lg"), 0, {}};
  const auto survey = silent.scan(on_serial_server());
  CHECK(survey.displays.empty());
  CHECK(!survey.symptoms.cut_short);
  CHECK(silent.wire.elapsed() < 45s);
  for (const auto* hint : {"crossed", "straight", "Standby", "menu", "--addresses"})
    CHECK_CONTAINS(scan::advice_for(survey.symptoms, on_serial_server()), hint);

  auto plug = *shipped_protocol("lg");
  plug.scan_request = [](ByteView all) { return Scan{Scan::frame, all.size()}; };
  UnknownCable loop{plug, 9600, {}};
  loop.wire.far_end.set_rate(Fault::echo, 1);
  const auto looped = loop.scan({});
  CHECK(found_by(looped).empty());
  CHECK(looped.symptoms.noise.empty());
  CHECK_CONTAINS(scan::advice_for(looped.symptoms, {}), "loopback plug");

  UnknownCable stranger{plug, 19200, {}};
  stranger.wire.far_end.set_rate(Fault::junk, 1);
  const auto noisy = stranger.scan({});
  CHECK(found_by(noisy).empty());
  CHECK_CONTAINS(scan::advice_for(noisy.symptoms, {}), "bytes at 19200 baud that no protocol knows");
}

TEST_CASE("serial ports are listed by their stable names") {
  namespace fs = std::filesystem;
  const Scratch root;
  for (const auto* folder : {"dev/serial/by-id", "dev/serial/by-path", "sys/class/tty/tty1"})
    fs::create_directories(root / folder);
  for (const std::string name : {"ttyUSB0", "ttyUSB1", "ttyS0", "ttyS1"}) {
    fs::create_directories(root / ("sys/class/tty/" + name + "/device"));
    root.write("dev/" + name, "");
  }
  root.write("dev/tty1", "");
  root.write("sys/class/tty/ttyS0/type", "4\n");
  root.write("sys/class/tty/ttyS1/type", "0\n");
  fs::create_symlink("../../ttyUSB1", root / "dev/serial/by-id/usb-FTDI-port0");
  fs::create_symlink("../../ttyUSB9", root / "dev/serial/by-id/usb-unplugged");
  fs::create_symlink("../../ttyUSB0", root / "dev/serial/by-path/pci-1");
  fs::create_symlink("../../ttyUSB1", root / "dev/serial/by-path/pci-2");

  std::vector<std::string> listed;
  for (const auto& [name, device] : list_serial_ports(root / ""))
    listed.push_back(name.lexically_relative(root / "dev").string() + " " + device.filename().string());
  CHECK(join(listed) == "serial/by-id/usb-FTDI-port0 ttyUSB1, serial/by-path/pci-1 ttyUSB0, ttyS0 ttyS0");
}

}  // namespace d2m::test
