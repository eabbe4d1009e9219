#include "tests/bridge/sites.hpp"

namespace d2m::test {
namespace {

const Property* first_action(const Protocol& protocol) {
  const auto found = std::ranges::find(protocol.properties, Type::action, &Property::type);
  return found == protocol.properties.end() ? nullptr : &*found;
}

}  // namespace

TEST_CASE("every writable property can be set, and is then the state") {
  FOR_EVERY_PROTOCOL;
  OneDisplay site{protocol};
  for (const auto& property : site.protocol.properties) {
    const bool plain = property.type == Type::level || property.type == Type::choice || property.type == Type::on_off;
    if (!plain || !property.writable() || property.command_line_only || property.name == "power") continue;
    const auto value = property.type == Type::level    ? std::to_string((property.min + property.max) / 2 - 2)
                       : property.type == Type::choice ? property.tokens().back()
                                                       : "ON";
    CAPTURE(property.name, value);
    CHECK(outcome(site.command("d/" + property.name + "/set", value)) == "ok");
    CHECK(site.holds(property.name) == value);
    CHECK(site.retained("d/" + property.name + "/state") == value);
  }
}

TEST_CASE("a result names property, value and status, and the state comes before it") {
  OneDisplay site{"k-ascii"};
  site.published.clear();
  CHECK(site.command("d/volume/set", "40") == R"({"property":"volume","value":40,"status":"ok"})");
  CHECK(site.published.front().topic == "display2mqtt/d/volume/state");
  CHECK(Json::parse(site.retained("d/state")).at("volume") == 40);
  CHECK(site.command("d/set", R"({"mute":true,"id":7})") == R"({"property":"mute","value":"ON","status":"ok","id":7})");
}

TEST_CASE("a command that cannot be right is refused with nothing sent") {
  const auto [topic, payload, error, message] = GENERATE(table<std::string, std::string, std::string, std::string>({
      {"d/volume/set", "101", "invalid_value", "a number from 0 to 100"},
      {"d/volume/set", "nan", "invalid_value", "a number from 0 to 100"},
      {"d/volume/set", "50abc", "invalid_value", "a number from 0 to 100"},
      {"d/volume/set", "050\rk01sA000\r", "invalid_value", "a number from 0 to 100"},
      {"d/time/set", "08:30\rk01sA000", "invalid_value", "HH:MM"},
      {"d/input/set", "scart", "invalid_value", "one of hdmi1, hdmi2"},
      {"d/set", "{", "invalid_value", "JSON object"},
      {"d/volme/set", "1", "unknown_property", "did you mean \\\"volume\\\""},
      {"d/temperature/set", "1", "read_only", "can only be read"},
      {"d/link/set", "ok", "read_only", "can only be read"},
      {"d/bass/get", "", "unsupported", "cannot read bass"},
      {"d/tint/set", "1", "not_allowed", "exclude"},
      {"d/factory_reset/set", "PRESS", "not_allowed", "needs allow"},
  }));
  OneDisplay site{"k-ascii", serial, "exclude = ['tint']"};
  site.wire().sent.clear();
  const auto result = site.command(topic, payload);
  CHECK(outcome(result) == error);
  CHECK_CONTAINS(result, message);
  CHECK(site.wire().sent.empty());
}

TEST_CASE("factory_reset works where it is allowed, and never through a group") {
  OneDisplay site{"k-ascii", serial, "allow = ['factory_reset']\ngroups = ['floor']"};
  site.send("floor/factory_reset/set", "PRESS");
  site.send("all/set", R"({"factory_reset":true})");
  site.run(1s);
  CHECK(outcomes(site, "d") == Texts{"factory_reset not_allowed", "factory_reset not_allowed"});
  CHECK(site.display("d").times_run("factory_reset") == 0);
  CHECK(outcome(site.command("d/factory_reset/set", "PRESS")) == "ok");
  CHECK(site.display("d").times_run("factory_reset") == 1);
}

TEST_CASE("in one message, power-on goes first and power-off last") {
  FOR_EVERY_PROTOCOL;
  OneDisplay site{protocol};
  site.send("d/set", dump({{"power", "OFF"}, {"input", site.input(1)}}));
  site.run(30s);
  site.send("d/set", dump({{"input", site.input(2)}, {"power", "ON"}}));
  site.run(30s);
  CHECK(outcomes(site, "d") == Texts{"input ok", "power ok", "power ok", "input ok"});
  CHECK(site.holds("input") == site.input(2));
}

TEST_CASE("of a slider's flood the first goes at once, then only the newest") {
  OneDisplay site{"panoramic"};
  site.wire().sent.clear();
  const auto start = site.now();
  for (int volume = 1; volume <= 100; ++volume) {
    site.send("d/volume/set", std::to_string(volume));
    site.run(10ms);
  }
  site.run(1s);
  CHECK(site.wire().sent.front().at == start);
  CHECK(site.wire().sent.front().bytes ==
        "\x0f"
        "001VOLW0010\r");
  const auto results = outcomes(site, "d");
  CHECK(results.size() == 100);
  CHECK(std::ranges::count(results, "volume superseded") > 70);
  CHECK(results.back() == "volume ok");
  CHECK(site.retained("d/volume/state") == "100");
}

TEST_CASE("key presses and steps are never merged") {
  OneDisplay site{"k-ascii"};
  for (int i = 0; i < 3; ++i) {
    site.send("d/key/set", "down");
    site.send("d/volume/set", "up");
  }
  site.run(1s);
  CHECK(site.display("d").times_run("key") == 3);
  CHECK(site.holds("volume") == "53");
}

TEST_CASE("an action whose acknowledgement is lost is not sent again") {
  const auto protocol =
      GENERATE(from_range(protocols_where([](const Protocol& p) { return first_action(p) != nullptr; })));
  const auto* action = first_action(shipped(protocol));
  CAPTURE(protocol, action->name);
  OneDisplay site{protocol, GENERATE(as<const char*>{}, serial, tcp),
                  action->needs_allow ? "allow = 'factory_reset'" : ""};
  site.wire().far_end.set_rate(Fault::drop, 1);
  CHECK(outcome(site.command("d/" + action->name + "/set", "up")) != "ok");
  CHECK(site.display("d").times_run(action->name) == 1);
}

TEST_CASE("toggle starts from what the display has now") {
  OneDisplay site{"k-ascii"};
  site.change_at_panel("d", "mute", true);
  CHECK(site.command("d/mute/set", "toggle") == R"({"property":"mute","value":"OFF","status":"ok"})");
}

TEST_CASE("get reads at once and publishes an unchanged value again") {
  OneDisplay site{"k-ascii"};
  CHECK(site.command("d/contrast/get", "") == R"({"property":"contrast","value":50,"status":"ok"})");
  CHECK(site.history("d/contrast/state") == Texts{"50", "50"});
  CHECK(site.wire().sent.back().bytes == "k01ga000\r");
}

TEST_CASE("a value that the display acknowledges and ignores is not the state") {
  OneDisplay site{"k-ascii"};
  site.answer("k01sP040\r", "k01y\r");
  const auto result = site.command("d/volume/set", "40");
  CHECK(outcome(result) == "refused");
  CHECK_CONTAINS(result, "then reported 50");
  CHECK(site.history("d/volume/state") == Texts{"50"});
}

TEST_CASE("a value that cannot be read is forgotten when a write goes unanswered") {
  OneDisplay site{"k-ascii"};
  site.command("d/bass/set", "10");
  site.answer("k01sJ020\r", "");
  CHECK(outcome(site.command("d/bass/set", "20")) == "timeout");
  CHECK(site.history("d/bass/state") == Texts{"10", ""});
}

TEST_CASE("a command that cannot start in time expires and never reaches the wire") {
  OneDisplay site{"k-ascii", serial, "command_timeout = '3s'\nreply_timeout = '5s'"};
  site.answer("k01sJ020\r", "");
  site.send("d/bass/set", "20");
  CHECK(outcome(site.command("d/volume/set", "40")) == "expired");
  site.run(1min);
  CHECK(site.wire().times_sent("k01sP040\r") == 0);
}

TEST_CASE("the command beyond a full queue is refused at once") {
  OneDisplay site{"k-ascii"};
  for (int i = 0; i < 128; ++i) site.send("d/key/set", "up");
  const auto start = site.now();
  CHECK(outcome(site.command("d/key/set", "up")) == "overloaded");
  CHECK(site.now() == start);
  site.run(10s);
  CHECK(site.display("d").times_run("key") == 128);
}

TEST_CASE("retained commands, their clearing, and commands for other ids get no answer") {
  OneDisplay site{"k-ascii"};
  site.deliver({"display2mqtt/d/power/set", "OFF", true});
  site.deliver({"display2mqtt/d/power/set", "", true});
  site.send("other/power/set", "OFF");
  site.run(5s);
  CHECK(site.history("d/result").empty());
  CHECK(site.history("other/result").empty());
  CHECK(site.holds("power") == "ON");
}

TEST_CASE("pending changes to one block go out in one write") {
  OneDisplay site{"iiyama-sicp"};
  site.change_at_panel("d", "tint", number(55));
  site.send("d/set",
            R"({"brightness":55,"saturation":55,"contrast":55,"sharpness":55,"black_level":55,"gamma_curve":"2.2"})");
  site.run(1s);
  CHECK(site.wire().times_sent(from_hex("A6 01 00 00 00 0A 01 32 37 37 37 37 37 37 03 9D")) == 1);
  CHECK(outcomes(site, "d").size() == 6);
}

TEST_CASE("stepping to a level shows progress, follows a newer target, and lets power cut in") {
  OneDisplay site{"adnotam"};
  site.send("d/volume/set", "90");
  site.run_until([&] { return site.retained("d/volume/state") == "53"; }, 1min);
  site.send("d/volume/set", "51");
  site.run(20s);
  CHECK(site.history("d/volume/state") == Texts{"50", "51", "52", "53", "52", "51"});
  CHECK(outcomes(site, "d") == Texts{"volume superseded", "volume ok"});

  site.send("d/volume/set", "0");
  site.run(2s);
  site.send("d/power/set", "OFF");
  site.run(20s);
  CHECK(outcomes(site, "d") == Texts{"volume superseded", "volume ok", "power ok", "volume standby"});
  CHECK(site.display("d").timing_violations() == 0);
}

}  // namespace d2m::test
