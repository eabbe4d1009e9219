#include "bridge/transcript/writer.hpp"
#include "tests/bridge/sites.hpp"
#include "tests/support/transcripts.hpp"

namespace d2m::test::lan_logins {
namespace {

constexpr auto* password = "Zq7-secret";

std::vector<std::string> with_logins() {
  Texts names;
  for (const auto& protocol : shipped_protocols()) {
    if (protocol->on_lan && protocol->on_lan->has_login) names.push_back(protocol->name);
  }
  return names;
}

std::string on_own_port(const std::string& name, const std::string& given) {
  const auto* user = shipped(name).on_lan->has_username && !given.empty() ? "username = 'admin1'\n" : "";
  return display_table("d", name, "tcp://192.0.2.1", user + (given.empty() ? "" : "password = '" + given + "'"));
}

/// What a driver sends up to its first read of power, when the display says these things in turn.
Texts requests_after(const std::string& name, const DriverOptions& account, const Texts& said) {
  const auto& protocol = *shipped(name).on_lan;
  const auto driver = protocol.make_driver(protocol.properties, account);
  Texts sent;
  driver->connected();
  auto step = driver->greet();
  for (const auto& frame : said) {
    REQUIRE(is_one_frame(protocol.scan_reply, frame));
    if (!step.exchange->request.empty()) sent.push_back(driver->seal(step.exchange->request));
    REQUIRE(step.exchange->match(frame, {}) == Match::last);
    step = Step{step}.then({frame});
  }
  REQUIRE_FALSE(step.exchange);
  sent.push_back(driver->seal(driver->read(protocol.properties.front()).exchange->request));
  return sent;
}

}  // namespace

TEST_CASE("logins: the bytes are those of the vendors and of real clients") {
  const DriverOptions panasonic{.password = "panasonic", .username = "admin1"};
  CHECK(requests_after("panasonic-projector", panasonic, {"NTCONTROL 0\r"}) == Texts{"00QPW\r"});
  CHECK(requests_after("panasonic-projector", panasonic, {"NTCONTROL 1 23181e1e\r"}) ==
        Texts{"dbdd2dabd3d4d68c5dd970ec0c29fa6400QPW\r"});
  CHECK(requests_after("panasonic-projector", panasonic, {"NTCONTROL 2 23181e1e\r"}) ==
        Texts{"eb9357da4a4a37aa425d51f70c36ffa750582391b334c00ff98dbc8f802b2ecd00QPW\r"});
  CHECK(requests_after("panasonic-display", panasonic, {"PDPCONTROL 1 0174735b\r"}) ==
        Texts{"ea7ea31e57f4515bc11a25ea23b1e7a5\x02QPW\x03\r"});
  CHECK(requests_after("sony-adcp", {.password = "Projector"}, {"1a2b3c4d\r\n", "OK\r\n"}) ==
        Texts{"bb636a311fccbac134d78c0efc9c69dd06323345729fd701f18b213c41063291\r\n", "power_status ?\r\n"});
  const auto granted = "ESC/VP.net" + from_hex("10 03 00 00 20 00");
  CHECK(requests_after("epson", {}, {granted}) == Texts{"ESC/VP.net" + from_hex("10 03 00 00 00 00"), "PWR?\r"});
  CHECK(requests_after("epson", {.password = "MyPassword"}, {granted}).front() ==
        "ESC/VP.net" + from_hex("10 03 00 00 00 01 01 01") + "MyPassword" + Bytes(6, '\0'));
  CHECK(requests_after("jvc", {}, {"PJ_OK", "PJACK"}).front() == "PJREQ");
  CHECK(requests_after("jvc", {.password = "12345678"}, {"PJ_OK", "PJACK"}).front() ==
        "PJREQ_12345678" + Bytes(2, '\0'));
  CHECK(requests_after("sharp-pn", {}, {"Login:", "Password:", "OK\r\n"}) == Texts{"\r", "\r", "POWR????\r"});
  CHECK(requests_after("sharp-aquos", {.password = "b", .username = "a"}, {"Login:", "Password:", "\r"}) ==
        Texts{"a\r", "b\r", "POWR?   \r"});
  CHECK(requests_after("sharp-aquos", {}, {}) == Texts{"POWR?   \r"});
}

TEST_CASE("logins: a JVC that refuses the password gets its digest") {
  VirtualSite site{on_own_port("jvc", "1234567890"), {.simulator = {.password = "1234567890"}}};
  site.run(20s);
  CHECK(site.cable("d").times_sent("PJREQ_cc3054cf7c701a32a883bf45a7b19cbf7f62db778208b3c058e0c6dde886996f") == 1);
  CHECK(site.history("d/link/state") == Texts{"ok"});
}

TEST_CASE("logins: the usual port has one, also if it closes after each reply, echoes or splits") {
  const auto name = GENERATE(from_range(with_logins()));
  const auto given = GENERATE(as<std::string>{}, "", password);
  const auto manner = GENERATE(as<std::string>{}, "polite", "idle close", "split", "echo");
  CAPTURE(name, given, manner);
  VirtualSite site{on_own_port(name, given), {.simulator = {.password = given}}};
  if (manner == "idle close") site.cable("d").closes_when_idle = 900ms;
  if (manner == "split" || manner == "echo")
    site.cable("d").far_end.set_rate(manner == "echo" ? Fault::echo : Fault::split, 1);
  site.run(40s);
  CHECK(outcome(site.command("d/input/set", "hdmi2")) == "ok");
  CHECK(site.display("d").value("input") == Value{"hdmi2"});
  CHECK(site.history("d/link/state") == Texts{"ok"});
}

TEST_CASE("logins: a wrong or missing password gives auth_failed, is tried seldom, and is shown nowhere") {
  const auto name = GENERATE(from_range(with_logins()));
  const auto given = GENERATE(as<std::string>{}, "", password);
  CAPTURE(name, given);
  VirtualSite site{on_own_port(name, given), {.simulator = {.password = "another1"}}};
  Bytes traced;
  site.cable("d").line.set_tap([&](OnWire, ByteView bytes) { traced += bytes; });
  site.cable("d").far_end.set_rate(Fault::echo, 1);
  site.run(30s);
  CHECK(site.retained("d/link/state") == "auth_failed");
  for (int i = 0; i < 10; ++i) {
    CHECK(site.command("d/power/set", "ON").find("password") != std::string::npos);
    site.run(6min);
  }
  if (!given.empty())
    CHECK(site.cable("d").connections <= (name.starts_with("panasonic") ? 2 : name == "jvc" ? 16 : 8));
  CHECK(traced.find(password) == Bytes::npos);
  for (const auto& message : site.published) CHECK(message.payload.find(password) == std::string::npos);
  site.reload(on_own_port(name, "another1"));
  site.run(20s);
  CHECK(site.retained("d/link/state") == "ok");
}

TEST_CASE("logins: a projector that is busy is left in peace, and commands say so") {
  const auto name = GENERATE(as<std::string>{}, "jvc", "epson");
  CAPTURE(name);
  VirtualSite site{on_own_port(name, "")};
  site.cable("d").script = [&](ByteView) {
    return name == "jvc" ? "PJ_NG" : "ESC/VP.net" + from_hex("10 03 00 00 53 00");
  };
  site.run(1min);
  CHECK(site.cable("d").connections <= 15);
  CHECK(site.retained("d/link/state") == "port_busy");
  CHECK(site.command("d/power/set", "OFF").find("busy") != std::string::npos);
  site.cable("d").script = nullptr;
  site.run(10s);
  CHECK(site.retained("d/link/state") == "ok");
}

TEST_CASE("logins: an Epson that says nothing has not refused the password") {
  VirtualSite site{on_own_port("epson", password), {.absent = {"d"}}};
  site.run(10min);
  CHECK(site.history("d/link/state") == Texts{"no_reply"});
}

TEST_CASE("logins: a greeting on the serial wiring gets a message that names the key") {
  const auto [name, greeting] = GENERATE(table<std::string, Bytes>({{"panasonic-projector", "NTCONTROL 1 23181e1e\r"},
                                                                    {"panasonic-display", "PDPCONTROL 0\r"},
                                                                    {"sharp-pn", "\r\nLogin:"},
                                                                    {"sony-adcp", "NOKEY\r\n"},
                                                                    {"jvc", "PJ_OK"}}));
  CAPTURE(name);
  VirtualSite site{display_table("d", name, tcp)};
  site.cable("d").script = [said = greeting](ByteView) { return said; };
  site.run(10s);
  CHECK(site.command("d/power/set", "ON").find(R"(set wiring = \"lan\")") != std::string::npos);
}

TEST_CASE("logins: a report holds none, and replays without a password") {
  const auto name = GENERATE(from_range(with_logins()));
  CAPTURE(name);
  DisplayKeys keys{{"protocol", name}, {"wiring", "lan"}, {"password", password}};
  if (shipped(name).on_lan->has_username) keys["username"] = "admin1";
  VirtualReport report{keys};
  report.cable.far_end.add({.address = report.settings.displays.front().address, .password = password});
  const auto text = transcript::write(report.read_everything());
  for (const auto& secret : {Bytes{password}, to_hex(password), Bytes{"admin1"}, Bytes{"<hidden>"}})
    CHECK(text.find(secret) == std::string::npos);
  const auto recorded = transcript_from(text);
  CHECK(results_of(recorded).front() == "power ON");
  CHECK(differences_in_replay(recorded).empty());
}

}  // namespace d2m::test::lan_logins
