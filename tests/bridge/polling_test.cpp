#include "tests/bridge/sites.hpp"

namespace d2m::test {

TEST_CASE("the first poll publishes every readable property, and later ones only changes") {
  FOR_EVERY_PROTOCOL_AND_PORT;
  OneDisplay site{protocol, port};
  for (const auto& property : site.protocol.properties) {
    if (!property.readable() || property.command_line_only) continue;
    CAPTURE(property.name);
    CHECK(site.history("d/" + property.name + "/state") == Texts{site.holds(property.name)});
  }
  CHECK(site.history("d/link/state") == Texts{"ok"});

  const auto retained = site.retained_messages;
  site.published.clear();
  site.run(10min);
  site.change_at_panel("d", "input", site.input(1));
  site.run(20s);
  CHECK(site.history("d/input/state") == Texts{site.input(1)});
  CHECK(site.history("d/state").size() == 1 + site.history("d/on_hours/state").size());
  CHECK(site.history("d/power/state").empty());
  CHECK(site.history("d/info").empty());
  CHECK(site.display("d").timing_violations() == 0);
}

TEST_CASE("each poll class has its own interval, and identity is read once") {
  OneDisplay site{"k-ascii", serial, "poll_status = 10\npoll_settings = 100\npoll_diagnostics = 250"};
  site.run(300s);
  site.wire().sent.clear();
  site.run(1001s);
  CHECK(site.wire().times_sent("k01gf000\r") == 100);
  CHECK(site.wire().times_sent("k01gb000\r") == 10);
  CHECK(site.wire().times_sent("k01gn000\r") == 4);
  CHECK(site.wire().times_sent("k01gr000\r") == 0);
}

TEST_CASE("identity is read again after power-on and after the line was down") {
  OneDisplay site{"k-ascii"};
  site.command("d/power/set", "OFF");
  site.command("d/power/set", "ON");
  site.run(10s);
  CHECK(site.wire().times_sent("k01gr000\r") == 2);
  site.wire().unplug();
  site.run(10s);
  site.wire().plug_in();
  site.run(10s);
  CHECK(site.wire().times_sent("k01gr000\r") == 3);
}

TEST_CASE("a display in standby is asked only for its power") {
  OneDisplay site{"iiyama-sicp"};
  site.command("d/power/set", "OFF");
  site.wire().sent.clear();
  site.run(5min);
  CHECK(site.wire().sent.size() > 50);
  CHECK(site.wire().times_sent(from_hex("A6 01 00 00 00 03 01 19 BC")) == site.wire().sent.size());
}

TEST_CASE("on a saturated chain a command goes next, and no display starves") {
  VirtualSite site{chain("panoramic", 16, "poll_status = '100ms'")};
  site.run(30s);
  auto& cable = site.cable("d1");
  cable.sent.clear();
  site.command("d9/volume/set", "40");
  CHECK(cable.sent.front().bytes ==
        "\x0f"
        "009VOLW0400\r");

  cable.sent.clear();
  site.run(3min);
  for (int i = 1; i <= 16; ++i) {
    CAPTURE(i);
    CHECK(cable.times_sent(fmt::format("\x0f{:03}PWSR0000\r", i)) > 90);
    CHECK(cable.times_sent(fmt::format("\x0f{:03}DISR0000\r", i)) >= 1);
  }
  for (std::size_t i = 1; i < cable.sent.size(); ++i) REQUIRE(cable.sent[i].at - cable.sent[i - 1].at >= 27ms);
}

TEST_CASE("a chain may mix displays that are on, off and absent") {
  FOR_EVERY_PROTOCOL_THAT_CHAINS;
  const auto& facts = shipped(protocol);
  VirtualSite site{chain(protocol, 3), {.absent = {"d1"}}};
  site.change_at_panel("d2", "power", false);
  site.run(3min);
  CHECK(site.retained("d1/link/state") == (facts.silent_in_standby ? "silent" : "no_reply"));
  CHECK(site.history("d2/availability") == Texts{"online"});
  CHECK(site.retained("d2/power/state") == "OFF");

  const auto input = find_property(facts.properties, "input")->tokens().at(1);
  site.send("all/input/set", input);
  site.run(20s);
  CHECK(outcomes(site, "d1") == Texts{facts.silent_in_standby ? "input standby" : "input unreachable"});
  CHECK(outcomes(site, "d2") == Texts{"input standby"});
  CHECK(outcomes(site, "d3") == Texts{"input ok"});
}

TEST_CASE("probing a dead display takes little of a chain's time") {
  VirtualSite site{chain("panoramic", 4), {.absent = {"d2"}}};
  site.run(5min);
  const auto before = site.cable("d1").line.counters().timeouts;
  site.run(10min);
  CHECK(site.cable("d1").line.counters().timeouts - before <= 20);
}

TEST_CASE("polling leaves most of an ad notam display's 20 commands to people") {
  OneDisplay site{"adnotam"};
  for (int round = 0; round < 20; ++round) {
    site.run(11300ms);
    const auto start = site.now();
    for (int i = 0; i < 10; ++i) site.command("d/key/set", "up");
    CHECK(site.now() - start < 5200ms);
  }
  CHECK(site.display("d").timing_violations() == 0);
}

TEST_CASE("a notification is published at once") {
  OneDisplay site{"popai", serial, "poll_status = '1h'"};
  site.change_at_panel("d", "volume", number(31));
  site.run(50ms);
  CHECK(site.retained("d/volume/state") == "31");
}

TEST_CASE("a diagnostic that noise made up goes away again") {
  OneDisplay site{"popai"};
  site.wire().inject(from_hex("02 00 01 04 0F 7E 01 09 03"));
  site.run(1s);
  CHECK(site.retained("d/diagnostic_0f7e/state") == "9");
  site.run(5min);
  CHECK_FALSE(site.offers("diagnostic_0f7e"));
  CHECK(site.retained("d/diagnostic_0f7e/state").empty());
  CHECK(site.retained("d/diagnostic_0f01/state") == "42");
}

TEST_CASE("a broker that forgot gets the present truth, not a backlog") {
  FOR_EVERY_PROTOCOL;
  OneDisplay site{protocol};
  site.lose_broker();
  for (const std::size_t index : {1, 2, 1, 0}) {
    site.change_at_panel("d", "input", site.input(index));
    site.run(30s);
  }
  const auto before = site.retained_messages;
  site.published.clear();
  site.restart_broker();
  site.run(5s);
  for (const auto& [topic, payload] : before) {
    CAPTURE(topic);
    CHECK(site.retained_messages.contains(topic));
    if (!topic.ends_with("/health") && !topic.ends_with("/on_hours/state"))
      CHECK(timeless(site.retained_messages[topic]) == timeless(payload));
  }
  CHECK(site.history("d/input/state") == Texts{site.input(0)});
}

TEST_CASE("republish_interval mends what a broker lost without a word") {
  VirtualSite site{"mqtt.republish_interval = '1m'\n" + display_table("d", "k-ascii")};
  site.run(50s);
  const auto before = std::exchange(site.retained_messages, {});
  site.run(15s);
  for (const auto& [topic, payload] : before) {
    CAPTURE(topic);
    CHECK(site.retained_messages.contains(topic));
    if (!topic.ends_with("/health") && !topic.ends_with("/on_hours/state"))
      CHECK(timeless(site.retained_messages[topic]) == timeless(payload));
  }
}

TEST_CASE("info describes each property") {
  const OneDisplay site{"k-ascii", serial, "name = 'Board'\nexclude = ['tint']"};
  const auto info = Json::parse(site.retained("d/info"));
  CHECK(info.at("protocol") == "k-ascii");
  CHECK(info.at("name") == "Board");
  const auto& properties = info.at("properties");
  CHECK(dump(properties.at("volume")) == R"({"type":"level","access":"read_write","range":[0,100]})");
  CHECK(dump(properties.at("temperature")) == R"({"type":"reading","access":"read","unit":"°C"})");
  CHECK(properties.at("input").at("options").at(0) == "hdmi1");
  CHECK_FALSE(site.offers("tint"));
  CHECK_FALSE(site.offers("factory_reset"));
}

}  // namespace d2m::test
