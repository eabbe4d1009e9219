#include "model/text.hpp"
#include "tests/bridge/sites.hpp"

namespace d2m::test {
namespace {

/// A level that can be read and set to any value, by preference one that is not written together with others.
const Property* exact_level(const Protocol& protocol) {
  const Property* found = nullptr;
  for (const auto& row : protocol.properties) {
    const bool exact =
        row.type == Type::level && row.readable() && row.writable() && row.rounding == 0 && row.max <= 100;
    if (exact && (found == nullptr || (found->field && !row.field))) found = &row;
  }
  return found;
}

/// Some protocols have no refusal at all.
bool can_refuse(const Protocol& protocol) {
  const auto driver = protocol.make_driver(protocol.properties, {});
  const auto request = driver->read(*find_property(protocol.properties, "input")).exchange->request;
  return !protocol.from_templates || !protocol.make_simulator(protocol.properties, {})->refuse_for_now(request).empty();
}

std::size_t count_sent(const VirtualCable& cable, ByteView start) {
  return std::ranges::count_if(cable.sent, [start](const auto& sent) { return sent.bytes.starts_with(start); });
}

}  // namespace

TEST_CASE("an echo, a prompt and loose wording change nothing") {
  FOR_EVERY_SHIPPED_PROTOCOL;
  const auto fault = GENERATE(Fault::echo, Fault::prompt, Fault::sloppy);
  CAPTURE(fault_names().at(static_cast<std::size_t>(fault)));
  OneDisplay clean{protocol};
  clean.run(4min);

  VirtualSite site{display_table("d", protocol)};
  site.cable("d").far_end.set_rate(fault, 1);
  site.run(5min);
  CHECK(timeless(site.retained("d/state")) == timeless(clean.retained("d/state")));
  CHECK(outcome(site.command("d/input/set", clean.input(1))) == "ok");
  CHECK(outcome(site.command("d/power/set", "OFF")) == "ok");
  CHECK(site.history("d/input/state") == Texts{clean.input(0), clean.input(1)});
  CHECK(site.history("d/power/state") == Texts{"ON", "OFF"});
}

TEST_CASE("an echo confirms no command that the display refuses or never hears") {
  FOR_EVERY_SHIPPED_PROTOCOL;
  const auto echo = GENERATE(Fault::echo, Fault::prompt);
  const auto fault = GENERATE(Fault::busy, Fault::silence);
  CAPTURE(echo == Fault::prompt, fault == Fault::busy);
  OneDisplay site{protocol};
  site.wire().far_end.set_rate(echo, 1);
  site.run(10s);
  site.wire().far_end.set_rate(can_refuse(site.protocol) ? fault : Fault::silence, 1);
  CHECK(outcome(site.command("d/input/set", site.input(1))) != "ok");
  CHECK(site.history("d/input/state") == Texts{site.input(0)});
}

TEST_CASE("a display that is busy for a while loses nothing for good") {
  const auto protocol = GENERATE(from_range(protocols_where(can_refuse, shipped_protocol_names())));
  CAPTURE(protocol);
  OneDisplay clean{protocol};
  clean.run(4min);

  VirtualSite site{display_table("d", protocol)};
  site.run_until([&] { return site.retained("d/power/state") == "ON"; }, 1min);
  site.cable("d").far_end.set_rate(Fault::busy, 1);
  site.run(20s);
  const auto refusal = outcome(site.command("d/input/set", clean.input(1)));
  CHECK(refusal == "refused");
  site.cable("d").far_end.clear_faults();
  site.run(3min);
  CHECK(timeless(site.retained("d/state")) == timeless(clean.retained("d/state")));
  CHECK(site.history("d/power/state") == Texts{"ON"});
  CHECK(site.history("d/availability") == Texts{"online"});
}

TEST_CASE("not now is not never") {
  VirtualSite site{display_table("d", "adnotam")};
  site.change_at_panel("d", "volume", number(20));
  const auto refusals = GENERATE(2, 10);
  site.cable("d").script = [left = refusals](ByteView request) mutable {
    return request == "&VOL?***\r" && left-- > 0 ? std::optional<Bytes>{"!ERR:002\r"} : std::nullopt;
  };
  site.run(3min);
  CHECK(site.history("d/volume/state") == Texts{"20"});
  for (const auto& info : site.history("d/info")) CHECK(Json::parse(info).at("properties").contains("volume"));
}

TEST_CASE("a value that the display will not state can still be set, and stays offered") {
  FOR_EVERY_SHIPPED_PROTOCOL;
  OneDisplay site{protocol, serial, "", {.simulator = {.unreadable = {"input"}}}};
  site.check_it_obeys();
  site.run(20min);
  CHECK(site.offers("input"));
  CHECK(site.retained("d/input/state") == site.input(1));
  site.check_it_obeys(0);
}

TEST_CASE("a level that cannot be read steps from what was written") {
  OneDisplay site{"sharp-aquos"};
  site.start_bridge(display_table("d", "sharp-aquos"));
  site.answer("VOLM?   \r", "ERR\r");
  site.run(20s);
  CHECK(site.command("d/volume/set", "25") == R"({"property":"volume","value":25,"status":"ok"})");
  CHECK(site.wire().times_sent("VOLM25  \r") == 1);
  CHECK(site.command("d/volume/set", "up 5") == R"({"property":"volume","value":30,"status":"ok"})");
}

TEST_CASE("an input that the display will no longer state is cleared, unless a command chose it") {
  OneDisplay site{"sharp-aquos"};
  const bool by_command = GENERATE(true, false);
  by_command ? site.send("d/input/set", "tv") : site.change_at_panel("d", "input", "tv");
  site.run(1min);
  CHECK(site.retained("d/input/state") == (by_command ? "tv" : ""));
  site.change_at_panel("d", "input", "hdmi2");
  site.run(10s);
  CHECK(site.retained("d/input/state") == "hdmi2");
  site.change_at_panel("d", "input", "tv");
  site.run(1min);
  CHECK(site.retained("d/input/state").empty());
  CHECK(site.offers("input"));
}

TEST_CASE("a value beyond the range is published, and a step leads back into the range") {
  const auto protocol = GENERATE(from_range(
      protocols_where([](const Protocol& one) { return exact_level(one) != nullptr; }, shipped_protocol_names())));
  CAPTURE(protocol);
  OneDisplay site{protocol};
  const auto* level = exact_level(site.protocol);
  const auto topic = "d/" + level->name;
  site.change_at_panel("d", level->name, level->max + 3);
  site.run(2min);
  CHECK(site.retained(topic + "/state") == std::to_string(level->max + 3));
  CHECK(outcome(site.command(topic + "/set", "up")) == "ok");
  CHECK(site.holds(level->name) == std::to_string(level->max + 3));
  CHECK(outcome(site.command(topic + "/set", "down")) == "ok");
  CHECK(site.holds(level->name) == std::to_string(level->max));
}

TEST_CASE("standby clears measurements and keeps settings") {
  FOR_EVERY_SHIPPED_PROTOCOL;
  const bool by_command = GENERATE(true, false);
  OneDisplay site{protocol};
  by_command ? site.send("d/power/set", "OFF") : site.change_at_panel("d", "power", false);
  site.run(1min);
  REQUIRE(site.retained("d/power/state") == "OFF");
  CHECK(site.retained("d/input/state") == site.input(0));
  for (const std::string name : {"signal", "temperature", "fan", "fan_speed", "illuminance", "resolution"}) {
    const auto* row = find_property(site.protocol.properties, name);
    if (row == nullptr) continue;
    CAPTURE(name);
    CHECK(site.retained("d/" + name + "/state") == (row->polled_in_standby ? site.holds(name) : ""));
  }
}

TEST_CASE("a measurement of an earlier run is cleared if the display is in standby") {
  OneDisplay site{"k-ascii"};
  REQUIRE_FALSE(site.retained("d/temperature/state").empty());
  site.kill_bridge();
  site.change_at_panel("d", "power", false);
  site.start_bridge(display_table("d", "k-ascii"));
  site.run(1min);
  CHECK(site.retained("d/temperature/state").empty());
}

TEST_CASE("the reason for off is read when the display goes off") {
  OneDisplay site{"lg"};
  site.answer("ka 01 ff\r", "a 01 OK00x");
  site.answer("kz 01 ff\r", "z 01 OK02x");
  site.run(6s);
  CHECK(site.retained("d/off_reason/state") == "remote");
}

TEST_CASE("a late acknowledgement does not confirm the command behind it") {
  OneDisplay site{"k-ascii", tcp};
  const auto refusal_takes = GENERATE(1ms, 600ms);
  site.wire().script = [&, attempts = 0](ByteView request) mutable -> std::optional<Bytes> {
    if (request == "k01sJ040\r") site.wire().inject("k01y\r", attempts++ == 0 ? 1700ms : 1000ms);
    if (request == "k01sK060\r") site.wire().inject("k01n\r", refusal_takes);
    return request.starts_with("k01s") ? std::optional<Bytes>{""} : std::nullopt;
  };
  site.send("d/bass/set", "40");
  site.send("d/treble/set", "60");
  site.run(20s);
  CHECK(outcomes(site, "d") == Texts{"bass ok", "treble refused"});
  CHECK(site.history("d/treble/state").empty());
}

TEST_CASE("a late acknowledgement confirms nothing that the display never heard") {
  const auto protocol = GENERATE(from_range(protocols_where(
      [](const Protocol& one) {
        // Where success is silent, a write that is lost and cannot be read back looks like any other.
        return one.name != "christie" && find_property(one.properties, "input")->tokens().size() > 2;
      },
      shipped_protocol_names())));
  CAPTURE(protocol);
  const auto lateness = GENERATE(1.2, 1.9, 2.6, 3.4);
  CAPTURE(lateness);
  // Without a read-back, the acknowledgement is all that there is.
  OneDisplay site{protocol, tcp, "", {.simulator = {.unreadable = {"input"}}}};
  const auto twin = site.protocol.make_simulator(site.protocol.properties, {});
  const auto& input = *find_property(site.protocol.properties, "input");
  const auto late = std::chrono::duration_cast<Duration>(
      lateness * std::min<Duration>(site.wire().line.displays().front().settings().reply_timeout, 4s));
  auto clock = site.now();
  site.wire().script = [&](ByteView request) -> std::optional<Bytes> {
    twin->change_at_panel(input, site.input(0), clock);
    auto acknowledgement = twin->receive(request, clock += 1min);
    if (twin->value("input") == Value{site.input(0)}) return std::nullopt;
    if (twin->value("input") == Value{site.input(1)}) site.wire().inject(std::move(acknowledgement), late);
    return "";
  };
  site.command("d/input/set", site.input(1));
  CHECK(outcome(site.command("d/input/set", site.input(2))) != "ok");
  CHECK(site.retained("d/input/state") != site.input(2));
}

TEST_CASE("a clock is set only if it then shows that time") {
  OneDisplay site{"k-ascii"};
  const auto [hour, minute, second, expected] = GENERATE(table<std::string, std::string, std::string, std::string>(
      {{"08", "15", "00", "refused"}, {"12", "30", "03", "ok"}, {"12", "29", "00", "refused"}}));
  site.wire().script = [&, hour = hour, minute = minute, second = second](ByteView request) -> std::optional<Bytes> {
    if (!request.starts_with("k01gq")) return std::nullopt;
    const auto field = request.at(5);
    return fmt::format("k01rq{}{}\r", field, field == 'H' ? hour : field == 'M' ? minute : second);
  };
  CHECK(outcome(site.command("d/time/set", "12:30:00")) == expected);
}

TEST_CASE("a report in an unknown code does not refute an acknowledged write") {
  OneDisplay site{"lg"};
  site.answer("xb 01 ff\r", "b 01 OKeex");
  CHECK(site.command("d/input/set", "hdmi2") == R"({"property":"input","value":"unknown_ee","status":"ok"})");
}

TEST_CASE("power is only ever ON or OFF") {
  OneDisplay site{"lg"};
  site.answer("ka 01 ff\r", "a 01 OK7ex");
  site.run(1min);
  CHECK(site.history("d/power/state") == Texts{"ON"});
  CHECK(site.history("d/availability") == Texts{"online"});
}

TEST_CASE("a step has a size, and a sign is refused") {
  const auto protocol = GENERATE(from_range(protocols_where(
      [](const Protocol& one) {
        const auto* volume = find_property(one.properties, "volume");
        return volume != nullptr && volume->max >= 15;
      },
      shipped_protocol_names())));
  CAPTURE(protocol);
  OneDisplay site{protocol};
  const auto top = find_property(site.protocol.properties, "volume")->max;
  site.command("d/volume/set", "10");
  site.wire().sent.clear();
  for (const auto* text : {"+5", "-5", "up 0", "up -5", "up +5", "up five", "down 1000", "up 5 5", "upside"}) {
    CAPTURE(text);
    const auto result = site.command("d/volume/set", text);
    CHECK(outcome(result) == "invalid_value");
    CHECK(result.find(R"(such as \"up 5\")") != std::string::npos);
  }
  CHECK(site.wire().sent.empty());
  CHECK(site.command("d/volume/set", "up 5") == R"({"property":"volume","value":15,"status":"ok"})");
  CHECK(site.command("d/set", R"({"volume":"Down  5"})") == R"({"property":"volume","value":10,"status":"ok"})");
  site.command("d/volume/set", fmt::format("down {}", top));
  CHECK(site.holds("volume") == "0");
}

TEST_CASE("presses that come at once step from each other's read-back") {
  OneDisplay site{"adnotam"};
  site.change_at_panel("d", "volume", number(20));
  site.wire().sent.clear();
  for (int i = 0; i < 15; ++i) site.send("d/volume/set", "up");
  site.run_until([&] { return outcomes(site, "d").size() == 15; }, 2min);
  CHECK(outcomes(site, "d") == Texts(15, "volume ok"));
  CHECK(site.holds("volume") == "35");
  CHECK(count_sent(site.wire(), "&VOL") <= 18);
  CHECK(site.display("d").timing_violations() == 0);
}

TEST_CASE("a display that says that it has come on gets its pause") {
  OneDisplay site{"adnotam"};
  site.command("d/power/set", "OFF");
  site.run(22s);
  site.change_at_panel("d", "power", true);
  site.wire().inject("%PWR:ON*\r");
  site.wire().sent.clear();
  site.send("d/mute/set", "ON");
  site.wire().sent.clear();
  site.run(9900ms);
  CHECK(site.retained("d/power/state") == "ON");
  CHECK(site.wire().sent.size() <= 1);
  site.run(10s);
  CHECK(outcomes(site, "d").back() == "mute ok");
}

TEST_CASE("a late level is no reason to step beyond the one that was set") {
  OneDisplay site{"adnotam", serial, "", {.simulator = {.later_firmware = true}}};
  site.wire().script = [&](ByteView request) -> std::optional<Bytes> {
    if (request != "&VOL:040\r") return std::nullopt;
    site.change_at_panel("d", "volume", number(40));
    return "%VOL:050\r";
  };
  CHECK(outcome(site.command("d/volume/set", "40")) == "ok");
  CHECK(site.wire().times_sent("&VOL:DN*\r") == 0);
}

TEST_CASE("diagnostics whose first queries were lost are found later") {
  VirtualSite site{display_table("d", "popai")};
  site.cable("d").script = [left = 2](ByteView request) mutable {
    return request == from_hex("02 00 01 01 FE 01 01 0F 03") && left-- > 0 ? std::optional{Bytes{}} : std::nullopt;
  };
  site.run(5min);
  REQUIRE(site.retained("d/diagnostic_count/state") == "0");
  site.run(20min);
  CHECK(site.retained("d/diagnostic_count/state") == "1");
}

TEST_CASE("a factory reset is followed by the preparation of a display that was just found") {
  OneDisplay site{"popai", serial, "allow = ['factory_reset']"};
  site.wire().sent.clear();
  CHECK(outcome(site.command("d/factory_reset/set", "PRESS")) == "ok");
  site.run(10s);
  CHECK(site.wire().times_sent(from_hex("02 00 01 01 00 0A 01 01 03")) == 1);
}

TEST_CASE("one lost answer after a busy spell does not remove a rare setting") {
  VirtualSite site{display_table("d", "lg")};
  site.cable("d").script = [asked = 0](ByteView request) mutable -> std::optional<Bytes> {
    if (request != "fh 01 ff\r" || ++asked > 5) return std::nullopt;
    return asked < 5 ? "h 01 NG03x" : "";
  };
  site.run(15min);
  CHECK(site.retained("d/power_on_delay/state") == "0");
}

TEST_CASE("rare settings that a model ignores cost a chain little") {
  const auto& table = shipped("lg").properties;
  SimulatorOptions ignoring;
  for (const auto& row : table) {
    if (row.poll == Poll::rare && row.readable()) ignoring.lacks.insert(row.name);
  }
  REQUIRE(ignoring.lacks.size() > 5);
  VirtualSite site{chain("lg", 4), {.simulator = ignoring}};
  auto& cable = site.cable("d1");
  cable.script = [&](ByteView request) -> std::optional<Bytes> {
    const auto address = parse_integer(request.substr(3, 2), 16).value();
    const auto reply = cable.far_end.find(static_cast<int>(address))->receive(request, site.now());
    return reply.find("NG") == Bytes::npos ? reply : "";
  };
  site.run(10min);
  CHECK(cable.line.counters().timeouts <= 45);
  CHECK(cable.times_sent("kf 01 ff\r") >= 108);  // nine tenths of its polls
  site.run(2h);
  const auto learnt = cable.line.counters().timeouts;
  for (const auto& name : ignoring.lacks)
    CHECK_FALSE(Json::parse(site.retained("d4/info")).at("properties").contains(name));
  site.send("all/power/set", "OFF");
  site.run(1min);
  site.send("all/power/set", "ON");
  site.run(3min);
  CHECK(cable.line.counters().timeouts - learnt <= 10);
}

}  // namespace d2m::test
