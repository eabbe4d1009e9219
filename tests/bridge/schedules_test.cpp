#include "model/text.hpp"
#include "tests/bridge/offices.hpp"

namespace d2m::test {
namespace {

// The command bytes of Philips SICP.
bool sets_volume(ByteView request) { return request.size() > 3 && request[3] == '\x44'; }
bool sets_power(ByteView request) { return request.size() > 3 && request[3] == '\x18'; }

std::vector<TimePoint> times_of(const VirtualCable& cable, bool (*is_wanted)(ByteView)) {
  std::vector<TimePoint> times;
  for (const auto& sent : cable.sent) {
    if (is_wanted(sent.bytes)) times.push_back(sent.at);
  }
  return times;
}

}  // namespace

TEST_CASE("a schedule brings a display to its hours, and says so") {
  Office site{monday_before_seven};
  CHECK(site.shows() == "OFF");
  CHECK(site.retained("d/next_edge/state") == "2026-12-21T07:00:00+01:00");
  site.run_to("2026-12-21T06:59:59+01:00");
  CHECK(site.shows() == "OFF");
  site.run(1100ms);
  CHECK(site.display("d").is_on());
  site.run(30s);
  CHECK(site.shows() == "ON hdmi2 20");
  CHECK(site.retained("d/target") ==
        R"({"values":{"power":"ON","input":"hdmi2","volume":20},"source":"schedule:office",)"
        R"("until":"2026-12-21T19:00:00+01:00","reached":true,"bridge":"main","boot":"1"})");
  CHECK(site.retained("d/next_edge/state") == "2026-12-21T19:00:00+01:00");
  CHECK(site.history("d/result").empty());
}

TEST_CASE("every protocol follows a schedule there and back, through warm-up", "[long]") {
  FOR_EVERY_SHIPPED_PROTOCOL;
  const auto input = find_property(shipped(protocol).properties, "input")->tokens().at(1);
  Office site{monday_before_seven,
              "bridge.time_zone = 'Europe/Berlin'\n[schedules.office]\nhours = 'daily 07:00-07:10'\n"
              "otherwise.power = 'OFF'\nduring.power = 'ON'\nduring.input = '" +
                  input + "'\n" + display_table("d", protocol, serial, "schedule = 'office'"),
              {.simulator = {.warmup = 8s}}};
  site.run_to("2026-12-21T06:55:00+01:00");
  CHECK_FALSE(site.display("d").is_on());
  site.run_to("2026-12-21T07:05:00+01:00");
  CHECK(site.display("d").is_on());
  CHECK(to_text(site.display("d").value("input")) == input);
  CHECK(site.target()["reached"] == true);
  site.run_to("2026-12-21T07:15:00+01:00");
  CHECK(site.events() == Texts{"changed power OFF schedule", "changed power ON schedule",
                               "changed input " + input + " schedule", "changed power OFF schedule"});
  CHECK(site.display("d").timing_violations() == 0);
}

TEST_CASE("only what differs is written, by what the display says now") {
  Office site{monday_noon};
  CHECK(times_of(site.cable("d"), sets_power).empty());
  CHECK(times_of(site.cable("d"), sets_volume).size() == 1);
  site.step_clock_to("2026-12-21T19:00:00+01:00");
  site.run(1min);
  // The last that the bridge saw is the target's value, and the display comes out of standby with another.
  site.change_at_panel("d", "input", "hdmi1");
  site.step_clock_to("2026-12-22T07:00:00+01:00");
  site.run(1min);
  CHECK(site.shows() == "ON hdmi2 20");
  CHECK(times_of(site.cable("d"), sets_volume).size() == 1);
}

TEST_CASE("a person's change stands until the next edge") {
  Office site{monday_noon};
  if (GENERATE(true, false)) {
    site.by_hand("volume", number(60));
  } else {
    CHECK(outcome(site.command("d/volume/set", "60")) == "ok");
  }
  site.run(20min);
  CHECK(site.shows() == "ON hdmi2 60");
  CHECK(site.target()["reached"] == true);
  CHECK(site.target()["changed"] == Json::array({"volume"}));
  CHECK(site.retained("d/problem_cause/state") == "ok");
  site.step_clock_to("2026-12-22T12:00:00+01:00");
  site.run(30s);
  CHECK(site.shows() == "ON hdmi2 20");
}

TEST_CASE("restore_after counts from a person's last change") {
  Office site{monday_noon, office_schedule("restore_after = '15m'") + scheduled_display()};
  site.by_hand("volume", number(60));
  site.run(10min);
  site.by_hand("volume", number(70));
  site.run(14min);
  CHECK(site.shows() == "ON hdmi2 70");
  site.run(1min);
  CHECK(site.shows() == "ON hdmi2 20");
  site.by_hand("power", false);
  site.run(15min);
  CHECK(site.shows() == "ON hdmi2 20");
}

TEST_CASE("a display that returns from a power cut is brought to its target") {
  Office site{monday_noon};
  site.by_hand("volume", number(60));
  site.cable("d").unplug();
  site.change_at_panel("d", "power", false);
  site.run(10min);
  CHECK(site.target()["reached"] == false);
  if (GENERATE(true, false)) site.restart();
  site.cable("d").plug_in();
  site.run(1min);
  CHECK(site.shows() == "ON hdmi2 20");
  CHECK(site.retained("d/problem_cause/state") == "ok");
}

TEST_CASE("a power cut that took the bridge down too is made good, but not what a person was seen to do") {
  Office site{monday_noon};
  const bool by_a_person = GENERATE(true, false);
  if (by_a_person) site.by_hand("power", false);
  site.kill_bridge();
  site.change_at_panel("d", "power", false);
  site.reboot();
  site.start_bridge(site.configuration);
  site.run(1min);
  CHECK(site.shows() == (by_a_person ? "OFF" : "ON hdmi2 20"));
}

TEST_CASE("a restart or reload does not repeat an edge that was reached") {
  const auto booleans = GENERATE(as<std::string>{}, "", "mqtt.booleans = 'true/false'\n");
  Office site{monday_noon,
              booleans + office_schedule() + scheduled_display(),
              {.manners = {.delay = 200ms, .terms = GENERATE(Terms{}, mqtt_3)}}};
  site.by_hand("power", false);
  switch (GENERATE(range(0, 5))) {
    case 0: site.restart(); break;
    case 1: site.start_bridge(site.configuration); break;
    case 2: site.reload(site.configuration); break;
    case 3: site.reload(office_schedule() + scheduled_display("d", "name = 'Renamed'")); break;
    default: site.reload(office_schedule("", "Mon-Fri 07:00-20:00") + scheduled_display());
  }
  site.run(2min);
  CHECK(site.shows() == "OFF");
  CHECK(site.target()["reached"] == true);
}

TEST_CASE("a restart catches up an edge that was missed, also if the values are the same again") {
  Office site{monday_noon};
  site.by_hand("power", false);
  site.stop_bridge();
  site.step_clock_to("2026-12-22T08:00:00+01:00");
  site.start_bridge(site.configuration);
  site.run(first_poll);
  CHECK(site.shows() == "ON hdmi2 20");
}

TEST_CASE("a reload applies other values, and clears the target of a display that has lost its schedule or has left") {
  Office site{monday_noon, office_schedule() + scheduled_display() + scheduled_display("e")};
  site.reload(office_schedule("", "Sun 07:00-19:00") + scheduled_display() + scheduled_display("e"));
  site.run(30s);
  CHECK(site.shows() == "OFF");
  const auto plain = display_table("d", "philips-sicp", "/dev/d");
  GENERATE(true, false) ? site.reload(plain) : site.start_bridge(plain);
  site.run(first_poll);
  CHECK(topics_with(site, "/target").empty());
  CHECK(topics_with(site, "next_edge").empty());
  CHECK(topics_with(site, "display2mqtt/e/").empty());
}

TEST_CASE("hours without end have no next edge, whatever an earlier run left") {
  Office site{monday_noon};
  site.start_bridge(office_schedule("", "daily 00:00-24:00") + scheduled_display());
  site.run(first_poll);
  CHECK(site.retained("d/next_edge/state").empty());
  CHECK_FALSE(site.target().contains("until"));
}

TEST_CASE("schedules run without a broker, which later hears what happened") {
  Office site{monday_before_seven};
  site.lose_broker();
  if (GENERATE(true, false)) site.start_bridge(site.configuration);
  site.run(15min);
  CHECK(site.shows() == "ON hdmi2 20");
  site.restart_broker();
  site.run(10s);
  CHECK(site.target()["reached"] == true);
  CHECK(lists(site.events(), "changed power ON schedule"));
}

TEST_CASE("a clock that steps back over an edge does not run it twice, unless it was plainly wrong") {
  Office site{"2026-12-21T07:01:00+01:00"};
  site.by_hand("volume", number(60));
  site.step_clock_to("2026-12-21T06:55:00+01:00");
  site.run(2min);
  CHECK(site.shows() == "ON hdmi2 60");
  site.reload(site.configuration);
  site.run(10min);
  CHECK(site.shows() == "ON hdmi2 60");
  site.step_clock_to("2026-12-20T12:00:00+01:00");
  site.run(30s);
  CHECK(site.shows() == "OFF");
}

TEST_CASE("a clock that is not set runs no schedule, and the log says so") {
  const Log log;
  Office site{"1970-01-05T03:00:00Z"};
  CHECK(site.display("d").is_on());
  CHECK(site.target().is_null());
  CHECK(log.lines_with("the clock is not set").size() == 1);
  site.step_clock_to(monday_before_seven);
  site.run(30s);
  CHECK(site.shows() == "OFF");
}

TEST_CASE("a failed attempt is repeated ever more slowly, and the third is a problem") {
  Office site{monday_before_seven};
  // The vendor's "not available".
  site.cable("d").script = [](ByteView sent) {
    return sets_volume(sent) ? std::optional{Bytes{"\x06\x01\x00\x00\x18\x1F", 6}} : std::nullopt;
  };
  site.run_to("2026-12-21T07:00:10+01:00");
  CHECK(site.retained("d/problem_cause/state") == "ok");
  site.run(30min);
  const auto attempts = times_of(site.cable("d"), sets_volume);
  std::vector<std::int64_t> waits;
  for (std::size_t i = 1; i < 9; ++i) waits.push_back((attempts.at(i) - attempts.at(i - 1)) / 1s);
  CHECK(waits == std::vector<std::int64_t>{5, 10, 20, 40, 80, 160, 300, 300});
  const auto events = site.events();
  const auto problem = std::ranges::find(events, "problem problem_cause off_target display");
  CHECK(std::count(events.begin(), problem, "failed volume 20 schedule") == 3);
  CHECK(site.retained("d/problem_cause/state") == "off_target");
  CHECK(site.target()["reached"] == false);

  site.by_hand("volume", number(20));
  CHECK(site.retained("d/problem_cause/state") == "ok");
  CHECK(site.target()["reached"] == true);
}

TEST_CASE("what a model lacks is tried once, named in the target, and no problem") {
  Office site{monday_noon,
              office_schedule() + display_table("d", "samsung-mdc", serial, "schedule = 'office'"),
              {.simulator = {.lacks = {"volume"}}}};
  site.run(20min);
  CHECK(site.target()["lacks"] == Json::array({"volume"}));
  CHECK(site.target()["reached"] == true);
  CHECK(site.retained("d/problem_cause/state") == "ok");
}

TEST_CASE("an edge keeps power_stagger, and a turn that comes after the hours is not taken") {
  std::string text = "bridge.power_stagger = '25s'\n" + office_schedule("", "Mon 07:00-07:01");
  for (const auto* id : {"a", "b", "c", "d", "e"}) text += scheduled_display(id);
  Office site{monday_before_seven, text};
  for (auto& cable : site.cables()) cable.sent.clear();
  site.run_to("2026-12-21T07:00:59+01:00");
  std::vector<TimePoint> starts;
  for (auto& cable : site.cables()) std::ranges::copy(times_of(cable, sets_power), std::back_inserter(starts));
  std::ranges::sort(starts);
  REQUIRE(starts.size() == 3);
  CHECK(starts[1] - starts[0] >= 25s);
  CHECK(starts[2] - starts[1] >= 25s);
  site.run(5min);
  CHECK(std::ranges::count_if(site.cables(), [](auto& cable) { return times_of(cable, sets_power).empty(); }) == 2);
  for (const auto* id : {"a", "b", "c", "d", "e"}) CHECK(site.shows(id) == "OFF");
}

TEST_CASE("a display that stops answering in standby is sent the ON of an edge, but not one against a person") {
  Office site{monday_noon};
  site.cable("d").script = [&](ByteView sent) {
    return site.display("d").is_on() || sets_power(sent) ? std::nullopt : std::optional{Bytes{}};
  };
  site.by_hand("power", false);
  site.run(10min);
  CHECK(site.shows() == "OFF");
  site.step_clock_to("2026-12-22T07:00:00+01:00");
  site.run(2min);
  CHECK(site.shows() == "ON hdmi2 20");
}

TEST_CASE("a display that is deaf while it warms up is not switched off on the person who switched it on") {
  Office site{monday_before_seven,
              office_schedule() + display_table("d", "lg", serial, "schedule = 'office'"),
              {.simulator = {.warmup = 25s}}};
  site.by_hand("power", true);
  site.run(2min);
  CHECK(lists(site.history("d/availability"), "offline"));
  CHECK(site.display("d").is_on());
}

TEST_CASE("a silence in standby that is no warm-up ends a person's change") {
  Office site{monday_noon, office_schedule() + display_table("d", "lg", serial, "schedule = 'office'")};
  site.by_hand("power", false);
  site.cable("d").far_end.set_rate(Fault::silence, 1);
  site.run(GENERATE(20s, 300s));
  site.cable("d").far_end.clear_faults();
  site.run(30s);
  CHECK(site.shows() == "ON hdmi2 20");
}

TEST_CASE("a display that moves to another bridge keeps its target's record and its hours") {
  Office site{monday_noon};
  const auto annex = "bridge.name = 'annex'\n" + office_schedule() + scheduled_display("e");
  site.start_bridge(annex, 1);
  site.run(1h);
  site.by_hand("volume", number(60));
  site.stop_bridge();
  site.reload(annex + scheduled_display(), 1);
  site.run(2min);
  CHECK(site.shows() == "ON hdmi2 60");
  CHECK(site.target()["bridge"] == "annex");
  CHECK(std::stod(site.retained("d/on_hours/state")) > 1.02);
}

}  // namespace d2m::test
