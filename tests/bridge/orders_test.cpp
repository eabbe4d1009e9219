#include "tests/bridge/brokers.hpp"

namespace d2m::test {

TEST_CASE("what came while the bridge or its link stood still counts that time") {
  const auto [pause, expected] = GENERATE(table<Duration, std::string>({{3s, "volume ok"}, {6s, "volume expired"}}));
  OneDisplay site{"panoramic", serial, "command_timeout = 5"};
  GENERATE(true, false) ? site.bridge()->freeze(pause) : site.broker().stall(pause);
  site.send("d/volume/set", "90");
  site.run(pause + 10ms);
  site.run(1s);
  CHECK(outcomes(site, "d") == Texts{expected});
  CHECK((site.holds("volume") == "90") == (expected == "volume ok"));
  site.check_it_obeys();
}

TEST_CASE("a command's Message Expiry holds while it waits for a warm-up") {
  OneDisplay site{"panoramic", serial, "", {.simulator = {.warmup = 5s}}};
  site.command("d/power/set", "OFF");
  site.run(1min);
  site.published.clear();
  site.send("d/power/set", "ON");
  site.deliver({.topic = "display2mqtt/d/volume/set", .payload = "90", .expiry = 2s});
  site.deliver({.topic = "display2mqtt/d/brightness/set", .payload = "90", .expiry = 60s});
  site.run(1min);
  CHECK(outcomes(site, "d") == Texts{"volume expired", "power ok", "brightness ok"});
}

TEST_CASE("an empty command runs nothing, and is answered where it cannot be a clearing") {
  const bool v5 = GENERATE(true, false);
  OneDisplay site{"panoramic", serial, "", {.manners = {.terms = v5 ? Terms{} : mqtt_3}}};
  for (const auto* topic : {"d/volume/set", "d/auto_adjust/set"}) site.send(topic, "");
  site.run(5s);
  CHECK(outcomes(site, "d") == (v5 ? Texts{"volume invalid_value", "auto_adjust invalid_value"} : Texts{}));
  CHECK(site.display("d").times_run("auto_adjust") == 0);
}

TEST_CASE("any number of unknown keys is one error for each display, and the known ones still run") {
  VirtualSite site{panoramics(2) + display_table("k", "k-ascii")};
  site.run(5s);
  Json object{{"tint", 7}, {"volume", 7}};
  for (int i = 0; i < 400; ++i) object[fmt::format("k{}", i)] = 0;
  site.send("all/set", dump(object));
  site.run(5s);
  CHECK(outcomes(site, "d") == Texts{"tint unsupported", "k0 unsupported", "volume ok"});
  CHECK(outcomes(site, "k") == Texts{"k0 unsupported", "tint ok", "volume ok"});
  CHECK_CONTAINS(site.history("k/result").front(), "also unknown: k1, k2, k3, k4, k5 and 394 more");
}

TEST_CASE("a failed command is logged once, and so is its recovery") {
  const Log log;
  OneDisplay site{"panoramic"};
  site.wire().unplug();
  for (int i = 0; i < 5; ++i) site.command("d/mute/set", "ON");
  site.wire().plug_in();
  site.run(1min);
  site.command("d/mute/set", "ON");
  CHECK(log.lines_with("d: a command for mute failed with unreachable").size() == 1);
  CHECK(log.lines_with("d: commands for mute work again").size() == 1);
}

TEST_CASE("a fleet's failures are counted instead of listed", "[long]") {
  const Log log;
  VirtualSite site{panoramics(100)};
  site.send("all/volume/set", "loud");
  site.run(2min);
  CHECK(log.lines_with("failed with invalid_value").size() == 20);
  CHECK(log.lines_with("80 more failed commands").size() == 1);
}

TEST_CASE("a problem is logged with its cause and its end, and one that flaps is not logged each time") {
  const Log log;
  OneDisplay site{"panoramic"};
  const auto flap = [&] {
    for (const auto* signal : {"no_signal", "ok"}) {
      site.change_at_panel("d", "signal", signal);
      site.run(10s);
    }
  };
  flap();
  CHECK(log.lines_with("no_signal") == Texts{"d: has a problem: no_signal", "d: recovered from no_signal"});
  for (int i = 0; i < 20; ++i) flap();
  site.run(10min);
  CHECK(log.lines_with("no_signal").size() == 6);
  CHECK(log.lines_with("d: ").back() == "d: recovered from flapping");
}

}  // namespace d2m::test
