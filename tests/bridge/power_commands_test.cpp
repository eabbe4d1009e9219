#include "tests/bridge/sites.hpp"

namespace d2m::test {
namespace {

const std::string with_mac = "mac = '00:11:22:aa:bb:cc'\n";

void put_to_sleep(OneDisplay& site) {
  site.command("d/power/set", "OFF");
  site.run(2min);
  site.published.clear();
}

/// Sends each with a gap, and checks that the last one decides, is answered `ok` and is published.
void check_last_wins(OneDisplay& site, const Texts& commands, Duration gap, const std::string& expected) {
  for (const auto& command : commands) {
    site.send("d/power/set", command);
    site.run(gap);
  }
  site.run(5min);
  const auto results = outcomes(site, "d");
  CAPTURE(commands, to_text(gap), results);
  REQUIRE(results.size() == commands.size());
  CHECK(results.back() == "power ok");
  CHECK(site.holds("power") == expected);
  CHECK(site.retained("d/power/state") == expected);
  CHECK(site.retained("d/problem/state") == "OFF");
  CHECK(site.display("d").timing_violations() == 0);
}

/// Four displays in standby on lines of their own, which note when they come on.
struct Staggered {
  Staggered(const std::string& protocol, const std::string& more = {})
      : site{configuration(protocol, more), {.on_change = [this](const auto&, const auto& name, const auto& value) {
               if (name == "power" && value == "ON") starts.push_back(site.now());
             }}} {
    site.run(first_poll);
  }

  static std::string configuration(const std::string& protocol, const std::string& more) {
    std::string text = "bridge.power_stagger = '5s'\n[defaults]\npoll_status = '10min'\n" + more;
    for (const std::string id : {"a", "b", "c", "d"}) text += display_table(id, protocol, "tcp://" + id + ":1");
    return text;
  }

  void go_to_standby() {
    for (const auto* id : {"a", "b", "c", "d"}) site.change_at_panel(id, "power", false);
  }

  void check_they_start_apart(const std::string& command) {
    site.send("all/power/set", command);
    site.run(2min);
    REQUIRE(starts.size() == 4);
    for (std::size_t i = 1; i < starts.size(); ++i) CHECK((starts[i] - starts[i - 1]) / 1ms >= 4900);
  }

  std::vector<TimePoint> starts;
  VirtualSite site;
};

void submit(OneDisplay& site, std::string_view name, Value value, Duration limit) {
  site.wire().line.displays().front().submit({.property = find_property(site.protocol.properties, name),
                                              .verb = Verb::set,
                                              .value = std::move(value),
                                              .received = site.now(),
                                              .expires = site.now() + limit});
}

}  // namespace

TEST_CASE("the last power command wins after Wake-on-LAN", "[long]") {
  FOR_EVERY_PROTOCOL;
  const auto gap = GENERATE(as<Duration>{}, 1ms, 300ms, 4s);
  const auto [commands, expected] = GENERATE(table<Texts, std::string>(
      {{{"ON", "OFF"}, "OFF"}, {{"ON", "OFF", "ON"}, "ON"}, {{"ON", "toggle"}, "OFF"}, {{"toggle", "OFF"}, "OFF"}}));
  OneDisplay site{protocol, tcp, with_mac + "command_timeout = '10s'", {.simulator = {.warmup = 12s}}};
  site.wire().dark_in_standby = site.wire().wake_switches_on = true;
  put_to_sleep(site);
  check_last_wins(site, commands, gap, expected);
}

TEST_CASE("the last power command wins during warm-up and cool-down") {
  FOR_EVERY_PROTOCOL;
  const auto gap = GENERATE(as<Duration>{}, 300ms, 4s);
  const auto [commands, expected] = GENERATE(table<Texts, std::string>(
      {{{"ON", "OFF"}, "OFF"}, {{"ON", "OFF", "ON"}, "ON"}, {{"ON", "toggle"}, "OFF"}, {{"OFF", "ON"}, "ON"}}));
  OneDisplay site{protocol, serial, "command_timeout = '2s'", {.simulator = {.warmup = 15s}}};
  if (commands.front() == "ON") put_to_sleep(site);
  check_last_wins(site, commands, gap, expected);
}

TEST_CASE("the last power command wins after an ON whose acknowledgement was lost") {
  FOR_EVERY_PROTOCOL;
  OneDisplay site{protocol, serial, "warmup = '40s'", {.simulator = {.warmup = 30s}}};
  put_to_sleep(site);
  site.wire().far_end.set_rate(Fault::drop, 1);
  site.send("d/power/set", "ON");
  REQUIRE(site.run_until([&] { return site.display("d").is_on(); }, 10s));
  site.wire().far_end.clear_faults();
  site.send("d/power/set", "OFF");
  site.run(5min);
  CHECK(outcomes(site, "d").back() == "power ok");
  CHECK(site.holds("power") == "OFF");
}

TEST_CASE("the last power command wins on a display that went to standby unnoticed") {
  FOR_EVERY_PROTOCOL;
  OneDisplay site{protocol,
                  serial,
                  "poll_status = '10min'\npoll_settings = 0\npoll_diagnostics = 0",
                  {.simulator = {.warmup = 14s}}};
  site.change_at_panel("d", "power", false);
  site.run(10s);
  check_last_wins(site, {"ON", "OFF"}, 300ms, "OFF");
}

TEST_CASE("power-on for a display that is on shows no warm-up") {
  FOR_EVERY_PROTOCOL;
  OneDisplay site{protocol};
  CHECK(outcome(site.command("d/power/set", "ON")) == "ok");
  site.check_it_obeys();
  CHECK(site.history("d/power_status/state") == Texts{"on"});
}

TEST_CASE("the last power command wins on a display that is back from an outage") {
  FOR_EVERY_PROTOCOL;
  OneDisplay site{protocol, tcp, "poll_status = '10min'", {.simulator = {.warmup = 12s}}};
  site.wire().unplug();
  site.run(1min);
  site.change_at_panel("d", "power", false);
  site.run(1min);
  REQUIRE(site.retained("d/availability") == "offline");
  site.wire().plug_in();
  check_last_wins(site, {"ON", "OFF"}, 1s, "OFF");
}

TEST_CASE("the last power command wins over one that waits for its turn") {
  FOR_EVERY_PROTOCOL;
  const auto* const first = GENERATE("ON", "toggle");
  Staggered floor{protocol};
  floor.site.send("all/power/set", "OFF");
  floor.site.run(1min);
  floor.site.send("all/power/set", first);
  floor.site.run(4s);
  floor.site.send("all/power/set", "OFF");
  floor.site.run(2min);
  CHECK(floor.starts.size() == 1);
  for (const auto* id : {"a", "b", "c", "d"}) CHECK(!floor.site.display(id).is_on());
}

TEST_CASE("power-on is staggered after an outage") {
  FOR_EVERY_PROTOCOL;
  const auto* const command = GENERATE("ON", "toggle");
  const bool noticed = GENERATE(true, false);
  CAPTURE(command, noticed);
  Staggered floor{protocol, "poll_settings = 0\npoll_diagnostics = 0\nauto_notification = false\n"};
  if (noticed) {
    for (auto& cable : floor.site.cables()) cable.far_end.set_rate(Fault::silence, 1);
    floor.site.send("all/power/get", "");
    floor.site.run(1min);
    for (auto& cable : floor.site.cables()) cable.far_end.clear_faults();
  }
  floor.go_to_standby();
  floor.site.run(1s);
  floor.check_they_start_apart(command);
}

TEST_CASE("Wake-on-LAN is staggered for displays that went dark unnoticed") {
  FOR_EVERY_PROTOCOL;
  Staggered floor{protocol, with_mac + "poll_settings = 0\npoll_diagnostics = 0\n"};
  for (auto& cable : floor.site.cables()) cable.dark_in_standby = cable.wake_switches_on = true;
  floor.go_to_standby();
  floor.site.run(1s);
  floor.check_they_start_apart("ON");
}

TEST_CASE("a display that could not be woken is a problem until it answers") {
  FOR_EVERY_PROTOCOL;
  const bool port_opens = GENERATE(false, true);
  CAPTURE(port_opens);
  const bool needs_mac = !port_opens || !shipped(protocol).silent_in_standby;
  OneDisplay site{protocol, tcp, (needs_mac ? with_mac : "") + "warmup = '1s'\ncommand_timeout = '2s'"};
  if (port_opens) site.wire().far_end.set_rate(Fault::silence, 1);
  if (!port_opens) site.wire().unplug();
  site.run(2min);
  REQUIRE(site.retained("d/power/state") == "OFF");
  REQUIRE(site.retained("d/problem/state") == "OFF");
  site.published.clear();

  CHECK(outcome(site.command("d/power/set", "ON")) == (port_opens ? "timeout" : "unreachable"));
  CHECK(site.retained("d/problem_cause/state") == "unreachable");
  site.run(10min);
  CHECK(outcome(site.command("d/power/set", "OFF")) == "unreachable");
  CHECK(outcome(site.command("d/power/set", "ON")) != "ok");
  CHECK(site.history("d/problem/state") == Texts{"ON"});
  CHECK(site.retained("d/availability") == "online");

  site.wire().plug_in();
  site.wire().far_end.clear_faults();
  site.run(1min);
  CHECK(site.history("d/problem/state") == Texts{"ON", "OFF"});
}

TEST_CASE("a wake that fails is a problem at once, also if the display has never been heard") {
  VirtualSite site{display_table("d", "pjlink", tcp, with_mac), {.absent = {"d"}}};
  CHECK(outcome(site.command("d/power/set", "ON")) == "timeout");
  CHECK(site.retained("d/problem_cause/state") == "unreachable");
}

TEST_CASE("a power-on that failed with the port is still a problem when the port is back") {
  OneDisplay site{"k-ascii"};
  put_to_sleep(site);
  site.wire().unplug();
  site.run(1min);
  CHECK(outcome(site.command("d/power/set", "ON")) == "unreachable");
  site.wire().plug_in();
  site.run(1min);
  CHECK(site.retained("d/availability") == "online");
  CHECK(site.history("d/problem/state") == Texts{"ON"});
  CHECK(outcome(site.command("d/power/set", "ON")) == "ok");
  CHECK(site.retained("d/problem/state") == "OFF");
}

TEST_CASE("repeating power-on does not put the problem off") {
  OneDisplay site{"panoramic", tcp, with_mac};
  site.wire().unplug();
  site.run(1min);
  for (int i = 0; i < 4; ++i) {
    site.send("d/power/set", "ON");
    site.run(10s);
  }
  CHECK(site.retained("d/problem/state") == "ON");
}

TEST_CASE("a display that acknowledges power-on and is never heard again is a problem") {
  OneDisplay site{"k-ascii", serial, "", {.simulator = {.warmup = 1h}}};
  put_to_sleep(site);
  CHECK(outcome(site.command("d/power/set", "ON")) == "ok");
  site.run(1min);
  CHECK(site.retained("d/problem_cause/state") == "unreachable");
}

TEST_CASE("warm-up does not expire a scene") {
  FOR_EVERY_PROTOCOL;
  const bool dark = GENERATE(false, true);
  CAPTURE(dark);
  OneDisplay site{
      protocol, tcp, (dark ? with_mac : "") + "warmup = '10s'\ncommand_timeout = '2s'", {.simulator = {.warmup = 5s}}};
  site.wire().dark_in_standby = dark;
  put_to_sleep(site);
  site.send("d/set", dump(Json{{"power", "ON"}, {"input", site.input(1)}}));
  site.run(1min);
  CHECK(outcomes(site, "d") == Texts{"power ok", "input ok"});
  CHECK(site.holds("input") == site.input(1));
}

TEST_CASE("a display that warms up for ever does not keep a command for ever") {
  OneDisplay site{"pjlink", tcp, "warmup = '10s'\ncommand_timeout = '2s'", {.simulator = {.warmup = 1h}}};
  site.change_at_panel("d", "power", false);
  site.change_at_panel("d", "power", true);
  site.run(10s);
  REQUIRE(site.retained("d/power_status/state") == "warming");
  const auto start = site.now();
  CHECK(outcome(site.command("d/input/set", site.input(1))) == "expired");
  CHECK(site.now() - start == 2s + 10s + 2min);
}

TEST_CASE("warm-up does not extend a command's own limit") {
  FOR_EVERY_PROTOCOL;
  OneDisplay site{protocol, tcp, "", {.simulator = {.warmup = 15s}}};
  put_to_sleep(site);
  site.send("d/power/set", "ON");
  submit(site, "input", site.input(1), 3s);
  const auto expired = [&] { return std::ranges::count(outcomes(site, "d"), "input expired"); };
  site.run(2999ms);
  CHECK(expired() == 0);
  site.run(1ms);
  CHECK(expired() == 1);
  site.run(1min);
  CHECK(site.holds("input") == site.input(0));
}

TEST_CASE("a command that is past its own limit neither replaces another nor wakes") {
  OneDisplay site{"panoramic", tcp, with_mac};
  site.wire().dark_in_standby = true;
  site.send("d/volume/set", "7");
  submit(site, "volume", number(9), 0s);
  site.run(5s);
  CHECK(outcomes(site, "d") == Texts{"volume expired", "volume ok"});
  CHECK(site.holds("volume") == "7");
  put_to_sleep(site);
  submit(site, "power", true, -1s);
  site.run(1min);
  CHECK(outcomes(site, "d") == Texts{"power expired"});
  CHECK(site.wire().wake_calls == 0);
}

}  // namespace d2m::test
