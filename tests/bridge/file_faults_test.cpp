#include "tests/bridge/sites.hpp"
#include "tests/support/dialogue.hpp"
#include "tests/support/log.hpp"

namespace d2m::test::file_faults {

TEST_CASE("a stray line does not pass for a text that has no fixed words") {
  const auto [name, request, noisy] = GENERATE(table<std::string, Bytes, Bytes>({
      {"sharp-pn", "INF1????\r", "Serial server ready\r\nSIMULATED\r\n"},
      {"sharp-pn", "INF1????\r", "SISIMULATED\r\n"},
      {"sony-adcp", "modelname ?\r\n", "\"S\"SIMULATED\"\r\n"},
  }));
  const auto times = GENERATE(1, 2);
  CAPTURE(name, noisy, times);
  VirtualSite site{display_table("d", name)};
  // Only a banner shows itself by the answer that follows it, and so may come twice.
  auto left = noisy.starts_with("Serial") ? times : 1;
  site.cable("d").script = [&left, asked = request, reply = noisy](ByteView sent) {
    return sent == asked && left-- > 0 ? std::optional{reply} : std::nullopt;
  };
  site.run(3min);
  CHECK(left <= 0);
  CHECK(site.history("d/model/state") == Texts{"SIMULATED"});
}

TEST_CASE("a text that is known already takes one read") {
  OneDisplay site{"sharp-pn"};
  site.wire().sent.clear();
  CHECK(outcome(site.command("d/model/get", "")) == "ok");
  CHECK(site.wire().times_sent("INF1????\r") == 1);
}

TEST_CASE("a power-on that is put off is repeated, and in the end refused in the display's words") {
  const auto asleep_for = GENERATE(10s, 600s);
  OneDisplay site{"sony-adcp"};
  site.command("d/power/set", "OFF");
  site.run(1min);
  const auto start = site.now();
  site.wire().script = [&](ByteView) {
    return site.now() < start + asleep_for ? std::optional<Bytes>{"err_cmd\r\n"} : std::nullopt;
  };
  const auto result = site.command("d/power/set", "ON");
  CHECK(outcome(result) == (asleep_for == 10s ? "ok" : "refused"));
  if (asleep_for > 10s) CHECK_CONTAINS(result, "err_cmd");
  CHECK(site.holds("power") == (asleep_for == 10s ? "ON" : "OFF"));
  CHECK(site.now() < start + 20s);
  CHECK(site.retained("d/problem/state") == "OFF");
}

TEST_CASE("a display that will not state its power is not believed to lack a property") {
  VirtualSite site{display_table("d", "sony-adcp")};
  site.cable("d").script = [](ByteView) { return Bytes{"err_cmd\r\n"}; };
  site.run(first_poll);
  CHECK(outcome(site.command("d/input/set", "hdmi2")) == "refused");
  CHECK(outcome(site.command("d/input/get", "")) == "refused");
  CHECK(Json::parse(site.retained("d/info")).at("properties").contains("input"));

  OneDisplay awake{"sony-adcp"};
  awake.answer("input ?\r\n", "err_cmd\r\n");
  CHECK(outcome(awake.command("d/input/get", "")) == "unsupported");
}

TEST_CASE("optoma: a telnet negotiation is skipped, and is no fault of its own port") {
  const auto port = GENERATE(23, 4001);
  const Log log;
  VirtualSite site{display_table("d", "optoma", fmt::format("tcp://192.0.2.1:{}", port))};
  site.cable("d").script = [first = true](ByteView) mutable {
    return std::exchange(first, false) ? std::optional{from_hex("FF FB 01 FF FB 03 FF FD 21") + "Ok1\r"} : std::nullopt;
  };
  site.run(1s);
  CHECK(site.retained("d/power/state") == "ON");
  CHECK(log.lines_with("telnet mode").size() == (port == 23 ? 0 : 1));
}

TEST_CASE("sony-bravia-serial: standby is enabled before an OFF that comes first") {
  const auto enable = from_hex("8C 00 01 02 01 90");
  const auto off = from_hex("8C 00 00 02 00 8E");
  const auto done = from_hex("70 00 70");
  Dialogue{shipped("sony-bravia-serial")}.write("power", "OFF").sends(enable).receives(done).sends(off);
  Dialogue{shipped("sony-bravia-serial")}.prepare().receives(done).write("power", "OFF").sends(off);
}

TEST_CASE("a reply behind a cut-off start of itself is not lost") {
  Dialogue{shipped("viewsonic")}.read("power").receives("80801rl001\r").reports("power", "ON");
  Dialogue{shipped("viewsonic")}.write("volume", "20").receives("4401+\r").ends(Outcome::ok);
  for (const auto* reply : {"OOk12\r", "OkOk12\r", "Ok1Ok12\r"})
    Dialogue{shipped("optoma")}.read("brightness").receives(reply).reports("brightness", "12");
  Dialogue{shipped("optoma")}.read("brightness").receives("Look 12\r").reports_nothing();
  Dialogue{shipped("viewsonic")}.read("power").receives("80802rl001\r").reports_nothing();

  const auto name = GENERATE(as<std::string>{}, "viewsonic", "optoma");
  OneDisplay site{name};
  site.wire().far_end.set_rate(Fault::junk, 1);
  site.run(3min);
  site.check_it_obeys();
  CHECK(site.wire().line.counters().timeouts == 0);
}

TEST_CASE("smart-board: a notice without a line ending is taken once the line is quiet") {
  OneDisplay site{"smart-board", serial, "poll_status = '1h'"};
  site.wire().inject("\r\n#volume=3");
  site.wire().inject("1", 10ms);
  site.run(200ms);
  CHECK(site.history("d/volume/state") == Texts{"50", "31"});
}

TEST_CASE("optoma: a fault is only announced, and ends when the projector starts") {
  OneDisplay site{"optoma"};
  CHECK(site.offers("fault"));
  CHECK(outcome(site.command("d/fault/get", "")) == "unsupported");
  site.wire().inject("INFO7\r");
  site.run(10s);
  CHECK(site.retained("d/problem_cause/state") == "too_hot");
  site.wire().inject("INFO24\r");
  site.run(10s);
  CHECK(site.history("d/fault/state") == Texts{"temperature", "ok"});
  CHECK(site.retained("d/problem_cause/state") == "ok");
}

TEST_CASE("hisense-bm: frames are hex text on the network port, and bytes on RS-232") {
  const auto& profile = *shipped_profile("hisense-bm");
  Dialogue{*profile.on_lan}
      .write("mute", "ON")
      .sends("DD FF 00 07 C1 26 00 00 01 01 E0 BB CC\r\n\n")
      .receives("[1]:AB AB 00 07 C1 26 00 00 01 01 E1 CD CD\r")
      .receives_nothing()
      .ends(Outcome::timeout)
      .write("mute", "ON")
      .receives("[1]:AB AB 00 07 C1 26 00 00 01 01 E0 CD CD\r")
      .ends(Outcome::ok);
  Dialogue{profile}.write("mute", "ON").sends(from_hex("DD FF 00 07 C1 26 00 00 01 01 E0 BB CC"));

  VirtualSite site{"[displays.d]\nprofile = 'hisense-bm'\nport = 'tcp://192.0.2.1'"};
  site.cable("d").far_end.set_rate(GENERATE(Fault::split, Fault::echo, Fault::junk), 1);
  site.run(first_poll);
  CHECK(outcome(site.command("d/volume/set", "30")) == "ok");
  CHECK(site.cable("d").times_sent("DD FF 00 07 C1 27 00 00 01 1E FE BB CC\r\n\n") == 1);
}

}  // namespace d2m::test::file_faults
