#include "bridge/io/serial_ports.hpp"
#include "bridge/scan/report.hpp"
#include "tests/harness/virtual_wire.hpp"
#include "tests/support/catch.hpp"
#include "tests/support/scratch.hpp"
#include "tests/support/settings.hpp"

namespace d2m::test {
namespace {

using scan::Search;
using Addresses = std::vector<int>;

Search on_serial_server() { return {.tcp = HostPort{"192.0.2.10", 4001}}; }

/// A cable to simulated displays that fail the test if anything changes them.
struct Unknown : Protocol {
  Unknown(const Protocol& protocol, int at_baud, const Addresses& addresses, const std::string& password = {})
      : Protocol{protocol}, wire{*this, at_baud} {
    for (const int address : addresses) {
      wire.far_end.add(
          {.address = address, .password = password, .on_change = [this](const auto& changed, const auto&) {
             if (watching) FAIL_CHECK("the scan changed " << changed);
           }});
    }
  }

  scan::Survey scan(const Search& search) {
    watching = true;
    return scan::survey(wire, search, {[](auto&&...) {}, [](auto&&...) {}});
  }

  VirtualWire wire;
  bool watching = false;
};

std::string found_by(const scan::Survey& survey) {
  std::vector<std::string> found;
  found.reserve(survey.displays.size());
  for (const auto& display : survey.displays)
    found.push_back(fmt::format("{} {}", display.candidate.protocol->name, display.candidate.address));
  return join(found);
}

/// Every request that a scan sends to one protocol's displays, whether they are there or not.
std::set<Bytes> requests_of(const SharedProtocol& protocol) {
  auto search = on_serial_server();
  search.protocols = {protocol};
  search.addresses = scan::parse_addresses("all");
  Addresses everyone = scan::addresses_for(*protocol, search);
  std::erase(everyone, protocol->addressing.lone);
  std::set<Bytes> requests;
  for (const auto& addresses : {Addresses{}, everyone}) {
    Unknown cable{*protocol, 0, addresses};
    CHECK(cable.scan(search).displays.size() == addresses.size());
    requests.insert(cable.wire.sent.begin(), cable.wire.sent.end());
  }
  return requests;
}

/// Whether the line holds the start of one of a text protocol's writes, with anything like a value.
bool holds_write(const std::string& line, const Protocol& protocol) {
  return std::ranges::any_of(protocol.properties, [&](const Property& row) {
    const auto start = lower(row.write_code.substr(0, row.write_code.find('{')));
    const auto at = row.writable() ? line.find(start) : std::string::npos;
    return at != std::string::npos && (start.size() == row.write_code.size() ||
                                       is_alphanumeric(trim(line.substr(at + start.size()) + ".").front()));
  });
}

/// The frames that a display could see in the bytes, wherever it starts to listen. Any line is a frame to a text
/// protocol, so there only writes count.
std::set<Bytes> frames_in(ByteView bytes, const Protocol& protocol) {
  std::set<Bytes> frames;
  for (std::size_t start = 0; start < bytes.size(); ++start) {
    const auto found = protocol.scan_request(bytes.substr(start));
    const auto frame = bytes.substr(start, found.length);
    if (found.kind == Scan::frame && (!protocol.from_templates || holds_write(lower(frame), protocol)))
      frames.emplace(frame);
  }
  return frames;
}

}  // namespace

TEST_CASE("no request of a scan is a write, or even a frame, in any other protocol") {
  REQUIRE(frames_in("%1POWR 1\r", shipped("sharp-aquos")).size() == 3);
  REQUIRE(frames_in("xxka 01 00\r", shipped("lg")).size() == 1);
  for (const auto& own : shipped_protocols()) {
    const auto requests = requests_of(own);
    REQUIRE(!requests.empty());
    for (const auto& other : shipped_protocols()) {
      std::vector<std::string> misread;
      for (const auto& request : requests) {
        if (other != own && !frames_in(request, *other).empty()) misread.push_back(to_hex(request));
      }
      CAPTURE(own->name, other->name, misread);
      CHECK(misread.empty());
    }
  }
}

TEST_CASE("nor is one a write in its own, even where the driver would answer silence with one") {
  for (const auto& protocol : shipped_protocols()) {
    for (const auto& request : requests_of(protocol)) {
      const auto meaning = protocol->describe(request);
      CAPTURE(protocol->name, meaning);
      CHECK((protocol->from_templates ? !holds_write(lower(request), *protocol)
                                      : meaning.find("get ") != std::string::npos));
    }
  }
}

TEST_CASE("the requests of a whole scan, run together without their pauses, change no display") {
  const auto widened = GENERATE(false, true);
  auto search = GENERATE(on_serial_server(), Search{});
  if (widened) search.addresses = scan::parse_addresses("all");
  Unknown nothing{shipped("lg"), 1, {}};
  nothing.scan(search);
  const auto stream = join(nothing.wire.sent, "");
  for (const auto& protocol : shipped_protocols()) {
    CAPTURE(protocol->name, widened, search.tcp.has_value());
    auto accidents = frames_in(stream, *protocol);
    for (const auto& request : nothing.wire.sent) accidents.erase(request);
    for (const auto& dialect : scan::dialects_of(*protocol)) {
      auto model = *protocol;
      model.dialect = dialect;
      Unknown chain{model, 0, scan::addresses_for(model, {.addresses = scan::parse_addresses("all")})};
      chain.watching = true;
      Bytes answers;
      for (const auto& display : chain.wire.far_end.displays()) {
        for (const auto& frame : accidents) answers += display->receive(frame, chain.wire.now());
      }
      // Thousands of requests do make up a few frames of philips-sicp, which has only a length and a checksum.
      if (!widened || protocol->name != "philips-sicp") CHECK(to_hex(answers).empty());
    }
  }
}

TEST_CASE("a scan finds every protocol at each low address and common rate, and its table loads") {
  const auto& protocol = shipped(GENERATE(from_range(shipped_protocol_names())));
  for (const int baud : {0, 2400, 4800, 9600, 19200, 38400, 57600, 115200}) {
    if (protocol.network_only && baud != 0) continue;
    const auto search = baud == 0 ? on_serial_server() : Search{};
    for (const int address : scan::addresses_for(protocol, search)) {
      CAPTURE(protocol.name, baud, address);
      Unknown cable{protocol, baud, {address}};
      cable.wire.far_end.pace_at(baud);
      const auto survey = cable.scan(search);
      REQUIRE(found_by(survey) == fmt::format("{} {}", protocol.name, address));
      CHECK(!survey.symptoms.cut_short);
      CHECK(cable.wire.far_end.displays().front()->timing_violations() == 0);

      const auto loaded =
          load(scan::tables_for(survey, {baud == 0 ? "tcp://192.0.2.10:4001" : "/dev/a", "a:1", search}));
      REQUIRE(loaded.problems.empty());
      const auto& line = loaded.settings.lines.at(0);
      CHECK(line.protocol->name == protocol.name);
      CHECK(line.displays.at(0).address == address);
      if (baud != 0) CHECK(line.baud == baud);
    }
  }
}

TEST_CASE("a scan gets through echo, junk, split and late replies, and a peer that hangs up") {
  const auto& protocol = shipped(GENERATE(from_range(shipped_protocol_names())));
  for (const auto fault : {Fault::echo, Fault::junk, Fault::split, Fault::duplicate, Fault::delay, Fault::disconnect}) {
    CAPTURE(protocol.name, fault_names().at(static_cast<std::size_t>(fault)));
    Unknown cable{protocol, 0, {1}};
    cable.wire.far_end.set_rate(fault, 1);
    cable.wire.far_end.set_delay(protocol.tcp_reply_timeout * 9 / 10);
    CHECK(found_by(cable.scan(on_serial_server())) == protocol.name + " 1");
    CHECK(cable.wire.elapsed() < 30s);
  }
}

TEST_CASE("a scan tries the likely first, and reads model and serial number") {
  Unknown cable{shipped("samsung-mdc"), 0, {0}};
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
  Unknown wall{shipped("lg"), 9600, {2, 3, 5, 8, 9, 77}};
  CHECK(found_by(wall.scan({})) == "lg 2, lg 3, lg 5, lg 8, lg 9");
  CHECK(found_by(wall.scan({.addresses = scan::parse_addresses("9, 70-80")})) == "lg 9, lg 77");

  Unknown far{shipped("popai"), 9600, {200, 201}};
  CHECK(found_by(far.scan({.addresses = scan::parse_addresses("all")})) == "popai 200, popai 201");
  for (const auto* bad : {"", "5-2", "1-2-3", "x", "70000", "1,,2"})
    CHECK_THROWS_AS(scan::parse_addresses(bad), BadValue);
}

TEST_CASE("a scan tells an old Philips, a standby and a locked door") {
  const scan::Target target{"tcp://192.0.2.10:4001", "a", on_serial_server()};
  auto old = shipped("philips-sicp");
  old.dialect.group_byte = false;
  CHECK_CONTAINS(scan::tables_for(Unknown{old, 0, {1}}.scan(target.search), target), "\ngroup_byte = false\n");

  Unknown asleep{shipped("nec"), 0, {1}};
  asleep.wire.far_end.find(1)->change_at_panel(asleep.properties.front(), false, long_ago);
  CHECK_CONTAINS(scan::tables_for(asleep.scan(target.search), target), "# Power: standby\n");

  Unknown projector{shipped("pjlink"), 0, {1}, "secret"};
  CHECK_CONTAINS(scan::tables_for(projector.scan(target.search), target),
                 "# To do: the device asks for a PJLink password");
  CHECK(projector.wire.sent.empty());
  CHECK_CONTAINS(scan::tables_for(Unknown{shipped("samsung-mdc"), 0, {1}, "1234"}.scan(target.search), target),
                 "secured mode");
}

TEST_CASE("a scan knows a greeting that comes late") {
  for (const auto& [name, port] :
       {std::pair<std::string, std::uint16_t>{"pjlink", 4352}, {"pjlink", 4001}, {"samsung-mdc", 1515}}) {
    Unknown slow{shipped(name), 0, {1}, "1234"};
    slow.wire.greets_after = 900ms;
    const auto survey = slow.scan({.tcp = HostPort{"192.0.2.10", port}});
    REQUIRE(found_by(survey) == name + " 1");
    CHECK(!survey.displays.front().obstacle.empty());
  }
}

TEST_CASE("a scan that finds nothing ends within 30 s on TCP, and says what it noticed") {
  Unknown silent{shipped("lg"), 0, {}};
  const auto survey = silent.scan(on_serial_server());
  CHECK(survey.displays.empty());
  CHECK(!survey.symptoms.cut_short);
  CHECK(silent.wire.elapsed() < 30s);
  for (const auto* hint : {"crossed", "straight", "Standby", "menu", "--addresses"})
    CHECK_CONTAINS(scan::advice_for(survey.symptoms, on_serial_server()), hint);

  auto plug = shipped("lg");
  plug.scan_request = [](ByteView all) { return Scan{Scan::frame, all.size()}; };
  Unknown loop{plug, 9600, {}};
  loop.wire.far_end.set_rate(Fault::echo, 1);
  const auto looped = loop.scan({});
  CHECK(found_by(looped).empty());
  CHECK(looped.symptoms.noise.empty());
  CHECK_CONTAINS(scan::advice_for(looped.symptoms, {}), "loopback plug");

  Unknown stranger{plug, 19200, {}};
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
