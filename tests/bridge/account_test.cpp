#include "bridge/mqtt/event_feed.hpp"
#include "model/text.hpp"
#include "tests/bridge/offices.hpp"
#include "tests/support/scratch.hpp"

namespace d2m::test {
namespace {

std::string metered(std::string_view more = "watts = 200\nstandby_watts = 10") {
  return "bridge.time_zone = 'Europe/Berlin'\n" + display_table("d", "philips-sicp", "/dev/d", more);
}

double count_of(VirtualSite& site, const std::string& name) {
  return Json::parse(site.command("d/" + name + "/get", "")).at("value").get<double>();
}

bool only_grows(const Texts& payloads) {
  return payloads.size() > 1 && std::ranges::is_sorted(payloads, {}, [](auto& text) { return std::stod(text); });
}

}  // namespace

TEST_CASE("an event says who changed a value, and so does the log") {
  const Log log;
  Office site{monday_noon, metered()};
  CHECK(site.events().empty());
  site.command("d/power/set", "OFF");
  site.run(20s);
  site.by_hand("power", true);
  site.command("d/volume/set", "up 5");
  site.desire("d", R"({"input":"hdmi2"})");
  site.by_hand("temperature", number(41));
  site.run(2min);
  CHECK(site.events() == Texts{"changed power OFF command", "changed power ON display", "changed volume 55 command",
                               "changed input hdmi2 desired"});
  CHECK(site.history("d/event").front() ==
        R"({"time":"2026-12-21T12:00:40+01:00","event":"changed","property":"power","from":"ON","to":"OFF",)"
        R"("cause":"command"})");
  CHECK(log.lines_with("changed from").at(1) == "d: power changed from OFF to ON; cause: display");
  CHECK(topics_with(site, "/event").empty());
  CHECK(site.history("all/event").empty());
}

TEST_CASE("problems, recoveries and failures are events") {
  Office site{monday_noon, metered()};
  site.cable("d").unplug();
  site.run(1min);
  site.command("d/volume/set", "5");
  site.cable("d").plug_in();
  site.run(1min);
  CHECK(site.events() == Texts{"problem problem_cause unreachable display", "failed volume 5 command",
                               "recovered problem_cause ok display"});
  CHECK(Json::parse(site.history("d/event").at(1))["error"] == "unreachable");
}

TEST_CASE("a write whose answers were lost is still the cause of its change") {
  Office site{monday_noon, metered()};
  site.cable("d").far_end.set_rate(Fault::drop, 1);
  CHECK(outcome(site.command("d/input/set", "hdmi2")) != "ok");
  site.cable("d").far_end.clear_faults();
  site.run(1min);
  CHECK(lists(site.events(), "changed input hdmi2 command"));
}

TEST_CASE("without a broker, only the latest events are kept", "[long]") {
  Office site{monday_noon, metered()};
  site.lose_broker();
  for (std::size_t i = 0; i < EventFeed::capacity + 100; ++i)
    site.bridge()->site().submit({"d", {{{"volume", "x" + std::to_string(i)}}}, {}, {.source = "http"}});
  site.restart_broker();
  site.run(10s);
  const auto events = site.events();
  REQUIRE(events.size() == EventFeed::capacity);
  CHECK(events.front() == "failed volume x100 command");
}

TEST_CASE("hours and energy count the time on, in standby, and not out of reach") {
  Office site{monday_noon, metered()};
  site.run(2h - first_poll);
  CHECK(count_of(site, "on_hours") == 2);
  CHECK(count_of(site, "estimated_energy") == 0.4);
  site.command("d/power/set", "OFF");
  site.run(3h);
  site.cable("d").unplug();
  site.run(1h);
  CHECK(site.retained("d/on_hours/state") == "2");
  CHECK(site.retained("d/estimated_energy/state") == "0.43");
  CHECK(Json::parse(site.history("d/telemetry").back())["estimated_energy"] == 0.43);
  CHECK(only_grows(site.history("d/estimated_energy/state")));
}

TEST_CASE("without watts there are hours and no energy") {
  const Office site{monday_noon, metered("")};
  const auto properties = Json::parse(site.retained("d/info")).at("properties");
  CHECK(properties.at("on_hours").dump() == R"({"type":"reading","access":"read","unit":"h"})");
  CHECK_FALSE(properties.contains("estimated_energy"));
  CHECK(topics_with(site, "estimated_energy").empty());
}

TEST_CASE("the counts carry over whatever happens to the bridge or the broker, and never fall") {
  Office site{monday_noon, metered(), {.manners = {.delay = 300ms, .terms = GENERATE(Terms{}, mqtt_3)}}};
  site.run(1h - first_poll + 30s);
  auto most_lost = 0.002;
  switch (GENERATE(range(0, 6))) {
    case 0:
      site.stop_bridge();
      site.start_bridge(site.configuration);
      break;
    case 1:
      site.start_bridge(site.configuration);
      most_lost += 1.0 / 60;
      break;
    case 2: site.reload(metered("watts = 200\nname = 'Renamed'")); break;
    case 3:
      site.stop_bridge();
      site.start_bridge(display_table("d", "lg", "/dev/another", "watts = 200"));
      break;
    case 4: site.restart_broker(); break;
    default:
      site.stop_bridge();
      site.lose_broker();
      site.start_bridge(site.configuration);
      site.run(20s);
      site.broker().start();
  }
  site.run_to("2026-12-21T14:00:00+01:00");
  const auto hours = count_of(site, "on_hours");
  CHECK(hours <= 2);
  CHECK(hours >= 2 - most_lost);
  CHECK(only_grows(site.history("d/on_hours/state")));
  CHECK(only_grows(site.history("d/estimated_energy/state")));
}

TEST_CASE("a stored count that is no count is replaced") {
  const auto* stored = GENERATE("nan", "-5", "1e300", "many", "{}");
  Office site{monday_noon, metered(), {.retained = {{"display2mqtt/d/on_hours/state", stored}}}};
  CHECK(count_of(site, "on_hours") == 0.011);
}

TEST_CASE("a display's own meter is preferred to the configured watts") {
  const auto [unit, later, expected] =
      GENERATE(table<std::string, int, double>({{"W", 500, 1.5}, {"Wh", 1250, 0.25}, {"kWh", 1003, 3}}));
  const Scratch folder;
  const auto file = folder.write("meter.toml", fmt::format(R"([text]
[properties.power]
read = "P?"
write = "P{{value}}"
reply = "P={{value}}"
codes = {{ on = "1", off = "0" }}
[properties.consumption]
type = "number"
unit = "{}"
read = "C?"
reply = "C={{value}}"
)",
                                                           unit));
  Office site{monday_noon, display_table("d", file, serial, "watts = 9")};
  site.change_at_panel("d", "consumption", number(1000));
  site.run(2min);
  const auto before = count_of(site, "estimated_energy");
  site.run(1h);
  site.change_at_panel("d", "consumption", number(later));
  site.run(1h);
  CHECK(std::abs(count_of(site, "estimated_energy") - before - expected) < 0.01);
}

}  // namespace d2m::test
