#include "tests/bridge/sites.hpp"

namespace d2m::test {
namespace {

Json latest(const VirtualSite& site, const std::string& topic) { return Json::parse(site.history(topic).back()); }

}  // namespace

TEST_CASE("the spelling of booleans applies everywhere") {
  const auto [spelling, on, in_json] = GENERATE(table<std::string, std::string, std::string>(
      {{"ON/OFF", "ON", "\"ON\""}, {"true/false", "true", "true"}, {"1/0", "1", "1"}}));
  VirtualSite site{"mqtt.booleans = '" + spelling + "'\n" + display_table("d", "k-ascii")};
  site.run(5s);
  CHECK(site.retained("d/power/state") == on);
  CHECK(site.retained("all/power/state") == on);
  CHECK(dump(latest(site, "d/state").at("power")) == in_json);
  CHECK(dump(latest(site, "d/info").at("properties").at("problem").at("options").at(0)) == in_json);
  CHECK(dump(Json::parse(site.command("d/mute/set", "on")).at("value")) == in_json);
  const auto document = Json::parse(site.retained_messages.at("homeassistant/device/display2mqtt_d/config"));
  CHECK(document.at("components").at("power").at("payload_on") == on);
}

TEST_CASE("a choice has one number in set, info and telemetry, on every protocol") {
  OneDisplay site{GENERATE(as<std::string>{}, "k-ascii", "iiyama-sicp", "panoramic")};
  CHECK(site.command("d/input/set", "5") == R"({"property":"input","value":"displayport1","status":"ok"})");
  CHECK(outcome(site.command("d/input/set", "99")) == "invalid_value");
  site.run(1min);
  CHECK(latest(site, "d/info").at("properties").at("input").at("numbers").at("displayport1") == 5);
  CHECK(latest(site, "d/telemetry").at("input") == 5);
}

TEST_CASE("problem is one alarm point, with its cause beside it") {
  const auto [protocol, property, value, cause] = GENERATE(table<std::string, std::string, Value, std::string>({
      {"k-ascii", "temperature", number(61), "too_hot"},
      {"panoramic", "signal", Value{"no_signal"}, "no_signal"},
  }));
  OneDisplay site{protocol, serial, "max_temperature = 60"};
  site.change_at_panel("d", property, value);
  site.run(1min);
  site.command("d/power/set", "OFF");
  site.wire().unplug();
  site.run(5s);
  CHECK(site.history("d/problem_cause/state") == Texts{"ok", cause, "ok", "unreachable"});
  CHECK(site.history("d/problem/state") == Texts{"OFF", "ON", "OFF", "ON"});
}

TEST_CASE("telemetry is numbers only, and leaves out what is stale") {
  OneDisplay site{"k-ascii"};
  site.run(10min);
  CHECK(site.history("d/telemetry").size() == 10);
  auto telemetry = latest(site, "d/telemetry");
  CHECK(telemetry.at("on_hours").is_number_float());
  telemetry.erase("on_hours");
  for (const auto& value : telemetry) CHECK(value.is_number_integer());
  CHECK(telemetry.at("temperature") == 38);
  CHECK(site.retained("d/telemetry").empty());

  site.command("d/power/set", "OFF");
  site.run(1min);
  CHECK_CONTAINS(site.history("d/telemetry").back(),
                 R"(,"up":1,"power":0,"power_status":1,"link":2,"problem":0,"problem_cause":1,"on_hours":0.167})");
  site.wire().unplug();
  site.run(1min);
  CHECK_CONTAINS(site.history("d/telemetry").back(),
                 R"(,"up":0,"link":4,"problem":1,"problem_cause":2,"on_hours":0.178})");
}

TEST_CASE("telemetry can be switched off, and does not pile up while the broker is away") {
  const auto [interval, expected] = GENERATE(table<std::string, std::size_t>({{"0s", 0}, {"10s", 1}}));
  VirtualSite site{"telemetry.interval = '" + interval + "'\n" + display_table("d", "k-ascii")};
  site.lose_broker();
  site.run(1h + 1s);
  site.restart_broker();
  site.run(1s);
  CHECK(site.history("d/telemetry").size() == expected);
  CHECK(site.history("bridge/main/health").size() == 1);
}

TEST_CASE("health counts what happened on the lines") {
  OneDisplay site{"panoramic"};
  site.run(2s);
  site.wire().inject("junk");
  site.command("d/volume/set", "7");
  site.answer(
      "\x0f"
      "001RMTW-UP0\r",
      "");
  site.command("d/key/set", "up");
  site.run_until([&] { return site.history("bridge/main/health").size() == 2; }, 1min);
  const auto health = latest(site, "bridge/main/health");
  CHECK(health.at("uptime_seconds") == 60);
  CHECK(health.at("displays_online") == 1);
  CHECK(health.at("exchanges") == site.wire().sent.size());
  CHECK(health.at("timeouts") == 1);
  CHECK(health.at("bad_frames") == 1);
  CHECK(health.at("commands") == 2);
  CHECK(health.at("command_errors") == 1);
  // Four frames of 13 bytes at 9600 baud, and about 52 exchanges of half that with one timeout in a minute.
  CHECK(health.at("command_latency_mean_ms") == 54.166);
  CHECK(health.at("line_use") > 0.035);
  CHECK(health.at("line_use") < 0.045);
}

}  // namespace d2m::test
