#include "model/text.hpp"
#include "tests/bridge/offices.hpp"

namespace d2m::test {
namespace {

std::string unscheduled(std::string_view more = {}) { return display_table("d", "philips-sicp", "/dev/d", more); }

constexpr const char* notice = R"({"power":"ON","input":"hdmi1","locked":true})";

}  // namespace

TEST_CASE("a desired state reaches a display that was unreachable when it was set") {
  Office site{monday_noon, unscheduled()};
  site.cable("d").unplug();
  site.change_at_panel("d", "power", false);
  site.run(1min);
  site.desire("d", R"({"power":"on","input":"HDMI 2","volume":"30%"})");
  site.run(2h);
  CHECK(site.target()["values"].dump() == R"({"power":"ON","input":"hdmi2","volume":30})");
  CHECK(site.target()["reached"] == false);
  CHECK(site.events() == Texts{"problem problem_cause unreachable display"});
  site.cable("d").plug_in();
  site.run(1min);
  CHECK(site.shows() == "ON hdmi2 30");
  CHECK(site.target()["source"] == "desired:d");

  site.desire("d", "");
  CHECK(site.target().is_null());
  CHECK(site.shows() == "ON hdmi2 30");
}

TEST_CASE("property by property, the source that is first in rank wins") {
  Office site{monday_noon, office_schedule() + scheduled_display("d", "groups = ['wing', 'floor']")};
  const auto ranks = GENERATE(Texts{"all", "floor", "wing", "d"}, Texts{"d", "wing", "floor", "all"});
  const std::map<std::string, int> volumes{{"all", 31}, {"floor", 32}, {"wing", 33}, {"d", 34}};
  for (const auto& id : ranks) site.desire(id, fmt::format(R"({{"volume":{}}})", volumes.at(id)));
  CHECK(site.target()["source"] == "desired:d");
  CHECK(site.target()["other_sources"].dump() == R"({"power":"schedule:office","input":"schedule:office"})");
  for (const auto* id : {"d", "wing", "floor", "all"}) {
    CHECK(site.shows() == fmt::format("ON hdmi2 {}", volumes.at(id)));
    site.desire(id, "");
  }
  CHECK(site.shows() == "ON hdmi2 20");
  site.desire("d", R"({"volume":34})");
  site.desire("all", R"({"volume":31,"locked":true})");
  CHECK(site.shows() == "ON hdmi2 31");
}

TEST_CASE("a desired state ends at its time, and the schedule applies again") {
  Office site{monday_noon};
  site.desire("d", R"({"power":"OFF","until":"2026-12-21T11:10:00.250Z"})");
  CHECK(site.shows() == "OFF");
  CHECK(site.target()["reached"] == true);
  CHECK(site.target()["until"] == "2026-12-21T12:10:00+01:00");
  site.run(10min);
  CHECK(site.shows() == "ON hdmi2 20");
  site.step_clock_to(monday_noon);
  site.broker().cut();
  site.run(1min);
  CHECK(site.shows() == "ON hdmi2 20");
}

TEST_CASE("one that has ended does nothing at a start, nor while the clock cannot tell") {
  Office site{GENERATE(as<const char*>{}, monday_noon, "1970-01-05T00:00:00Z"),
              unscheduled(),
              {.retained = {{"display2mqtt/d/desired", R"({"power":"OFF","until":"2026-12-01T00:00:00Z"})"}}}};
  CHECK(site.display("d").is_on());
  CHECK(site.history("d/result").empty());
}

TEST_CASE("at a start, the schedule does not act before the broker has said what is desired") {
  Office site{monday_before_seven,
              office_schedule() + scheduled_display(),
              {.retained = {{"display2mqtt/all/desired", notice}}, .manners = {.delay = 700ms}}};
  CHECK(site.display("d").is_on());
  CHECK_FALSE(lists(site.events(), "changed power OFF schedule"));
}

TEST_CASE("a lock undoes a change, refuses a command against it, and leaves the rest alone") {
  Office site{monday_noon};
  site.desire("all", notice);
  CHECK(site.target()["locked"] == Json::array({"power", "input"}));
  CHECK(site.command("d/input/set", "hdmi2") ==
        R"({"property":"input","value":"hdmi2","status":"error","error":"overridden",)"
        R"("message":"input is locked by desired:all"})");
  CHECK(outcome(site.command("d/power/set", "toggle")) == "overridden");
  CHECK(outcome(site.command("d/power/set", "ON")) == "ok");
  CHECK(outcome(site.command("d/input/get", "")) == "ok");
  CHECK(outcome(site.command("d/volume/set", "60")) == "ok");
  site.change_at_panel("d", "input", "hdmi2");
  site.run(6s);
  CHECK(site.shows() == "ON hdmi1 60");
  site.change_at_panel("d", "power", false);
  site.run(6s);
  CHECK(site.shows() == "ON hdmi1 60");
}

TEST_CASE("a lock does not fight another controller at full speed") {
  int writes = 0;
  Office site{monday_noon, unscheduled(), {.on_change = [&](auto&, auto& name, auto& value) {
                writes += name == "input" && value == "hdmi1" ? 1 : 0;
              }}};
  site.desire("d", notice);
  for (int seconds = 0; seconds < 1800; ++seconds) {
    site.change_at_panel("d", "input", "hdmi2");
    site.run(1s);
  }
  CHECK(writes >= 10);
  CHECK(writes <= 15);
  CHECK(site.retained("d/problem_cause/state") == "off_target");
  site.run(5min);
  CHECK(site.retained("d/input/state") == "hdmi1");
  CHECK(site.retained("d/problem_cause/state") == "ok");
}

TEST_CASE("a target without power waits in standby, and is no problem") {
  Office site{monday_noon, unscheduled()};
  site.by_hand("power", false);
  site.desire("d", R"({"input":"hdmi2","volume":30})");
  site.run(10min);
  CHECK(site.events() == Texts{"changed power OFF display"});
  site.by_hand("power", true);
  CHECK(site.shows() == "ON hdmi2 30");
}

TEST_CASE("values that go with OFF are written before it") {
  Office site{monday_noon, unscheduled()};
  site.desire("d", R"({"power":"OFF","volume":5})");
  CHECK(site.events() == Texts{"changed volume 5 desired", "changed power OFF desired"});
  CHECK(site.target()["reached"] == true);
}

TEST_CASE("values that met a display in standby are written when a person switches it on, also after a restart") {
  Office site{monday_before_seven};
  site.desire("d", R"({"volume":5})");
  CHECK(site.target()["reached"] == true);
  CHECK(site.target()["waiting"] == Json::array({"volume"}));
  if (GENERATE(true, false)) site.restart();
  site.by_hand("power", true);
  CHECK(site.shows() == "ON hdmi1 5");
}

TEST_CASE("the same desired state again does not undo a person's change") {
  Office site{monday_noon, unscheduled()};
  site.desire("d", R"({"volume":30})");
  site.by_hand("volume", number(60));
  site.desire("d", R"({ "volume": "30" })");
  site.broker().cut();
  site.run(30s);
  site.restart();
  CHECK(site.retained("d/volume/state") == "60");
}

TEST_CASE("a bad desired state gets one result and changes nothing") {
  const auto [payload, expected] = GENERATE(table<std::string, std::string>({
      {"ON", "invalid_value"},
      {"{}", "invalid_value"},
      {R"({"locked":true})", "invalid_value"},
      {R"({"power":"toggle"})", "invalid_value"},
      {R"({"power":"OFF","volume":"up 5"})", "invalid_value"},
      {R"({"power":"OFF","volume":101})", "invalid_value"},
      {R"({"power":"OFF","restart":""})", "invalid_value"},
      {R"({"power":"OFF","temperature":20})", "read_only"},
      {R"({"power":"OFF","lokced":true,"x":1,"y":2})", "unknown_property"},
      {R"({"power":"OFF","until":"2026-12-21 19:00"})", "invalid_value"},
      {R"({"power":"OFF","until":1797876000})", "invalid_value"},
      {R"({"power":"OFF","restore_after":"soon"})", "invalid_value"},
      {R"({"power":"OFF","locked":"perhaps"})", "invalid_value"},
      {R"({"power":[[[[[["OFF"]]]]]]})", "invalid_value"},
      {R"({"power":"OFF","id":")" + std::string(5000, 'x') + "\"}", "invalid_value"},
  }));
  CAPTURE(payload);
  Office site{monday_noon, unscheduled()};
  site.desire("d", R"({"volume":30})");
  const auto before = site.target();
  site.desire("d", payload);
  site.broker().cut();
  site.run(30s);
  REQUIRE(site.history("d/result").size() == 1);
  CHECK(outcome(site.history("d/result").front()) == expected);
  CHECK(site.target() == before);
  CHECK(site.display("d").is_on());
}

TEST_CASE("a member that cannot do a part of its group's desired state says so, and does the rest") {
  Office site{monday_noon, unscheduled() + display_table("p", "pjlink")};
  site.change_at_panel("p", "power", false);
  site.run(2min);
  site.desire("all", R"({"power":"ON","tint":10,"id":"drill"})");
  CHECK(outcomes(site, "p") == Texts{"tint unsupported"});
  CHECK(Json::parse(site.history("p/result").at(0))["id"] == "drill");
  CHECK(site.display("p").is_on());
  CHECK(site.retained("d/tint/state") == "10");
}

TEST_CASE("a withdrawal is noticed after an outage, and a broker that forgets ends nothing") {
  Office site{monday_noon, office_schedule() + scheduled_display(), {.manners = {.terms = GENERATE(Terms{}, mqtt_3)}}};
  site.desire("all", notice);
  const bool withdrawn = GENERATE(true, false);
  site.lose_broker();
  withdrawn ? void(site.retained_messages.erase("display2mqtt/all/desired")) : site.retained_messages.clear();
  site.broker().start();
  site.run(30s);
  site.broker().cut();
  site.run(30s);
  CHECK(site.shows() == (withdrawn ? "ON hdmi2 20" : "ON hdmi1 20"));
  site.desire("all", "");
  CHECK(site.shows() == "ON hdmi2 20");
}

TEST_CASE("a broker that turns subscriptions down for a while ends no notice, and resets no count") {
  Office site{monday_noon};
  site.desire("all", notice);
  site.run(1h);
  site.broker().manners.on_subscribe = [](const std::string& filter) {
    return filter.ends_with("/desired") || filter.ends_with("/state") ? Reaction{Reaction::refuse, 0x80} : Reaction{};
  };
  const bool restarts = GENERATE(true, false);
  restarts ? site.start_bridge(site.configuration) : site.broker().cut();
  site.run(1min);
  if (!restarts) CHECK(site.shows() == "ON hdmi1 20");
  site.broker().manners.on_subscribe = nullptr;
  site.run(3min);
  CHECK(site.shows() == "ON hdmi1 20");
  CHECK(std::stod(site.retained("d/on_hours/state")) > 1);
}

TEST_CASE("a display or group that a reload adds gets what was desired of it before") {
  Office site{monday_noon, unscheduled()};
  site.desire("e", R"({"volume":31})");
  site.desire("wing", R"({"input":"hdmi2"})");
  site.reload(unscheduled() + display_table("e", "philips-sicp", "/dev/e", "groups = ['wing']"));
  site.run(30s);
  CHECK(site.shows("e") == "ON hdmi2 31");
}

TEST_CASE("commands work with a broker that will have nothing to do with targets and events") {
  const Reaction reaction = GENERATE(Reaction{Reaction::refuse, 0x87}, Reaction{Reaction::hang_up});
  const auto is_new = [](const std::string& topic) {
    return std::ranges::any_of(Texts{"/desired", "/target", "/event", "+/on_hours", "+/estimated"},
                               [&](const auto& part) { return topic.find(part) != std::string::npos; });
  };
  Office site{monday_noon,
              office_schedule() + scheduled_display(),
              {.manners = {.on_publish = [=](auto& message) { return is_new(message.topic) ? reaction : Reaction{}; },
                           .on_subscribe = [=](auto& filter) { return is_new(filter) ? reaction : Reaction{}; }}}};
  site.run(3min);
  CHECK(site.shows() == "ON hdmi2 20");
  CHECK(outcome(site.command("d/volume/set", "60")) == "ok");
}

TEST_CASE("a command cannot have its result sent where it would pass for a target") {
  const Topics topics{"display2mqtt", "main"};
  for (const auto* topic :
       {"display2mqtt/d/desired", "other/d/desired", "display2mqtt/d/target", "display2mqtt/d/event"})
    CHECK_FALSE(topics.may_respond_to(topic));
  CHECK(topics.may_respond_to("replies/d/event"));
}

}  // namespace d2m::test
