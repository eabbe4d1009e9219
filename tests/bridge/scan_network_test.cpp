#include "config/model_file.hpp"
#include "drivers/file_protocol/file_protocol.hpp"
#include "tests/support/model_files.hpp"
#include "tests/support/scanning.hpp"

namespace d2m::test {
namespace {

constexpr int changed_port = 12345;

std::vector<std::string> names_with_lan_wiring() {
  std::vector<std::string> names;
  for (const auto& protocol : shipped_protocols()) {
    if (protocol->on_lan) names.push_back(protocol->name);
  }
  return names;
}

const Protocol& lan_of(const std::string& name) { return *shipped_protocol(name)->on_lan; }

/// As one port of a scan of a host.
scan::Search on_own_port(int port) {
  auto search = on_tcp_port(port);
  search.own_port_only = true;
  std::erase_if(search.protocols, [&](const auto& protocol) { return !lists(scan::usual_tcp_ports(*protocol), port); });
  return search;
}

/// A device that is none of ours, and says this to each connection.
struct Doorman final : SimulatedDisplay {
  Doorman(const PropertyTable& properties, Bytes own) : SimulatedDisplay{properties, {}}, words{std::move(own)} {}
  Bytes greeting() override { return words; }
  Bytes answer(ByteView /*request*/, TimePoint /*now*/) override { return {}; }

  Bytes words;
};

Protocol greeting_with(const Bytes& words) {
  auto protocol = *shipped_protocol("lg");
  protocol.make_simulator = [words](const PropertyTable& table, const SimulatorOptions&) {
    return std::make_unique<Doorman>(table, words);
  };
  return protocol;
}

constexpr auto acme_with_scan_table = R"(format = 2
[text]
[properties.power]
read = "P?"
write = "P={value}"
reply = "P:{value}"
codes = { on = "1", off = "0" }
[properties.model]
read = "M?"
reply = "M:{value}"
[properties.mute]
write = "Q={value}"
codes = { on = "1", off = "0" }
[scan]
)";

}  // namespace

TEST_CASE("a scan of a host finds each protocol on its own port, and leaves a silent port within 7 s") {
  for (const auto& protocol : shipped_protocols()) {
    if (!protocol->tcp_port) continue;
    CAPTURE(protocol->name);
    const auto search = on_own_port(*protocol->tcp_port);
    const auto wiring = with_wiring(protocol, "", protocol->tcp_port);
    UnknownCable cable{*wiring, 0, {protocol->addressing.usual}};
    const auto survey = cable.scan(search);
    REQUIRE(found_by(survey) == fmt::format("{} {}", protocol->name, protocol->addressing.usual));
    CHECK(line_of(survey, search).protocol == wiring);
    CHECK(tables_of(survey, search).find("wiring") == std::string::npos);

    UnknownCable silent{*protocol, 0, {}};
    CHECK(silent.scan(search).displays.empty());
    CHECK(silent.wire.elapsed() < 7s);
  }
}

TEST_CASE("a scan finds a network wiring on a changed port, and a serial server on the usual one") {
  const auto name = GENERATE(from_range(names_with_lan_wiring()));
  CAPTURE(name);
  const auto protocol = shipped_protocol(name);
  UnknownCable own{*protocol->on_lan, 0, {protocol->addressing.usual}};
  const auto moved = own.scan(on_tcp_port(changed_port));
  CHECK_CONTAINS(found_by(moved), name);
  // Without a password, a television's port is like a serial server's.
  CHECK(line_of(moved, on_tcp_port(changed_port)).protocol->is_on_lan() == (name != "sharp-aquos"));

  const auto search = on_tcp_port(*protocol->tcp_port);
  UnknownCable server{*protocol, 0, {1}};
  const auto served = server.scan(search);
  CHECK(found_by(served) == name + " 1");
  CHECK(line_of(served, search).protocol->is_on_lan() == (name == "sharp-aquos"));
}

TEST_CASE("a display with a password is known by its greeting, and nothing is tried as a login") {
  const auto name = GENERATE(from_range(names_with_lan_wiring()));
  const auto& protocol = lan_of(name);
  for (const int port : {*protocol.tcp_port, changed_port}) {
    for (const Duration delay : {0ms, 1200ms}) {
      CAPTURE(name, port, delay.count());
      UnknownCable locked{protocol, 0, {1}, "secret"};
      locked.wire.greets_after = delay;
      const auto survey = locked.scan(on_tcp_port(port));
      CHECK_CONTAINS(found_by(survey), name);
      CHECK_CONTAINS(tables_of(survey, on_tcp_port(port)),
                     protocol.has_username ? "set username and password" : "set password");
      CHECK(line_of(survey, on_tcp_port(port)).protocol->is_on_lan());
      // An Epson does not greet: it is asked by a handshake, and takes nothing else for a login.
      const auto may_be_login = [&name](const Bytes& request) {
        return name != "epson" || (request.starts_with("ESC/VP.net") && !request.ends_with(Bytes(4, '\0')));
      };
      CHECK(std::ranges::none_of(locked.wire.sent, may_be_login));
    }
  }
}

TEST_CASE("a login that may be empty is not tried either") {
  for (const auto* name : {"sharp-pn", "jvc"}) {
    UnknownCable open{lan_of(name), 0, {1}};
    const auto search = on_tcp_port(*open.tcp_port);
    CHECK_CONTAINS(tables_of(open.scan(search), search), "# To do: the scan has not logged in");
    CHECK(open.wire.sent.empty());
  }
}

TEST_CASE("a greeting that comes after the first probes ends them") {
  UnknownCable slow{lan_of("panasonic-projector"), 0, {0}, "secret"};
  slow.wire.greets_after = 2500ms;
  CHECK_CONTAINS(found_by(slow.scan(on_tcp_port(changed_port))), "panasonic-projector");
  CHECK(std::ranges::none_of(slow.wire.sent, [](const Bytes& request) { return lists(request, '\r'); }));
}

TEST_CASE("a scan sends nothing to a login that is no display's, and is not put off by a banner") {
  for (const auto& search : {on_own_port(23), on_serial_server()}) {
    UnknownCable router{greeting_with("Router 1.0\r\nrouter login: "), 0, {1}};
    router.wire.greets_after = 1s;
    const auto survey = router.scan(search);
    CHECK(survey.displays.empty());
    CHECK(router.wire.sent.empty());
    CHECK_CONTAINS(scan::advice_for(survey.symptoms, search), "asks for a login");
  }
  UnknownCable server{greeting_with("Welcome\r\n"), 0, {1}};
  CHECK(server.scan(on_serial_server()).symptoms.login.empty());
  CHECK(!server.wire.sent.empty());
}

TEST_CASE("a scan says what else a display may be") {
  const auto found = [](const Protocol& protocol, int port, const std::string& password) {
    return found_by(UnknownCable{protocol, 0, {1}, password}.scan(on_tcp_port(port)));
  };
  CHECK(found(lan_of("panasonic-projector"), 1024, "secret") == "panasonic-display 1 or panasonic-projector");
  CHECK(found(lan_of("sharp-pn"), 10008, "secret") == "sharp-pn 1");
  CHECK(found(lan_of("sharp-aquos"), 10002, "secret") == "sharp-aquos 1");
  CHECK_CONTAINS(found(lan_of("sharp-pn"), changed_port, "secret"), "sharp-aquos 1 or sharp-pn or any other device");
  CHECK_CONTAINS(found(lan_of("sony-adcp"), changed_port, "secret"), "sony-adcp 1 or any other device");

  UnknownCable locked{lan_of("panasonic-display"), 0, {1}, "secret"};
  CHECK_CONTAINS(tables_of(locked.scan(on_tcp_port(1024)), on_tcp_port(1024)),
                 "# It may also be: panasonic-projector\n");
}

TEST_CASE("look-alikes that answer each other's power query are told apart by a second read") {
  for (const std::string name : {"sharp-pn", "sharp-aquos"}) {
    auto lenient = *shipped_protocol(name);
    lenient.properties.front().read_code = "POWR?{any}";
    CHECK(found_by(UnknownCable{lenient, 0, {1}}.scan(on_serial_server())) == name + " 1");

    UnknownCable asleep{lenient, 0, {1}};
    asleep.switch_off();
    CHECK_CONTAINS(found_by(asleep.scan(on_serial_server())), name);
  }
}

TEST_CASE("a Panasonic projector that answers without being addressed is not taken for a display") {
  auto projector = *shipped_protocol("panasonic-projector");
  auto unaddressed = *projector.wiring;
  unaddressed.syntax.request_prefix.clear();
  for (auto& row : projector.properties) row.read_code.insert(0, row.readable() ? "{any}" : "");
  file_protocol::equip(projector, std::make_shared<const file_protocol::Wiring>(unaddressed));
  CHECK(found_by(UnknownCable{projector, 9600, {0}}.scan({})) == "panasonic-projector 0");
}

TEST_CASE("a Panasonic in standby is told by the form of its answer") {
  for (const std::string name : {"panasonic-display", "panasonic-projector"}) {
    UnknownCable asleep{lan_of(name), 0, {1}};
    asleep.switch_off();
    CHECK(found_by(asleep.scan(on_own_port(1024))) == fmt::format("{} {}", name, asleep.addressing.usual));
  }
}

TEST_CASE("a file names its probe, which has to be a read") {
  const auto acme = model_from(std::string{acme_with_scan_table} + "probe = \"model\"\n");
  UnknownCable cable{*acme, 9600, {1}};
  const auto survey = cable.scan({.protocols = {acme}, .named = true});
  REQUIRE(survey.displays.size() == 1);
  CHECK(survey.displays.front().on.value_or(false));
  CHECK(cable.wire.sent.front() == "M?\r");

  for (const auto* bad : {"probe = \"mute\"", "tell_by = \"volume\"", "prob = \"model\""}) {
    Problems problems;
    CHECK(read_model_file(std::string{acme_with_scan_table} + bad, "acme.toml", nullptr, problems) == nullptr);
    REQUIRE(problems.size() == 1);
    CHECK(problems.front().key.starts_with("scan."));
  }
}

TEST_CASE("the look-alikes of a shipped protocol name it in turn") {
  for (const auto& protocol : shipped_protocols()) {
    for (const auto& name : protocol->scan_rules.look_alikes) {
      REQUIRE(shipped_protocol(name) != nullptr);
      CHECK(lists(shipped_protocol(name)->scan_rules.look_alikes, protocol->name));
    }
  }
}

}  // namespace d2m::test
