#include "tests/bridge/sites.hpp"

namespace d2m::test {

TEST_CASE("echo, junk, split, doubled and late replies change nothing") {
  FOR_EVERY_PROTOCOL_AND_PORT;
  const auto fault = GENERATE(Fault::echo, Fault::junk, Fault::split, Fault::duplicate, Fault::delay);
  CAPTURE(fault_names().at(static_cast<std::size_t>(fault)));
  const OneDisplay clean{protocol, port};

  VirtualSite site{display_table("d", protocol, port)};
  auto& cable = site.cable("d");
  cable.far_end.set_rate(fault, fault == Fault::delay ? 0.1 : 1);
  cable.far_end.set_delay(cable.line.displays().front().settings().reply_timeout + 100ms);
  site.run(5min);
  CHECK(timeless(site.retained("d/state")) == timeless(clean.retained("d/state")));
  CHECK(site.history("d/availability") == Texts{"online"});
  CHECK(site.history("d/power/state") == Texts{"ON"});
  CHECK(outcome(site.command("d/input/set", clean.input(1))) == "ok");
  CHECK(site.history("d/input/state") == Texts{clean.input(0), clean.input(1)});
}

TEST_CASE("a command gets its result though every reply comes too late") {
  FOR_EVERY_PROTOCOL_AND_PORT;
  const auto lateness = GENERATE(100ms, 300ms, 700ms);
  OneDisplay site{protocol, port};
  auto& cable = site.cable("d");
  cable.far_end.set_rate(Fault::delay, 1);
  cable.far_end.set_delay(cable.line.displays().front().settings().reply_timeout + lateness);
  site.deliver({"display2mqtt/d/input/set", site.input(1)});
  site.run(90s);
  CHECK(site.history("d/result").size() == 1);
}

TEST_CASE("a request that comes back late is no sign of a display") {
  FOR_EVERY_PROTOCOL_AND_PORT;
  VirtualSite site{display_table("d", protocol, port)};
  auto& cable = site.cable("d");
  const auto delay = cable.line.displays().front().settings().reply_timeout + 100ms;
  cable.script = [&](ByteView request) {
    // The framer drops the first copy of the latest request, so it takes two to get past it.
    cable.inject(Bytes{request}, delay);
    cable.inject(Bytes{request}, delay + 10ms);
    return Bytes{};
  };
  site.run(1min);
  CHECK(std::ranges::count(site.history("d/link/state"), "ok") == 0);
}

TEST_CASE("one lost or damaged message loses no command") {
  FOR_EVERY_PROTOCOL_AND_PORT;
  const auto fault = GENERATE(Fault::drop, Fault::silence, Fault::corrupt);
  OneDisplay site{protocol, port};
  site.run_until([&, polled = site.wire().sent.size()] { return site.wire().sent.size() > polled; }, 1min);
  site.run(4s);
  site.wire().far_end.set_rate(fault, 1);
  site.wire().script = [&site, requests = 0](ByteView) mutable {
    if (++requests == 2) site.wire().far_end.clear_faults();
    return std::nullopt;
  };
  site.check_it_obeys();
  CHECK(site.history("d/availability") == Texts{"online"});
}

TEST_CASE("a write that is refused or unanswered, yet applied, is ok") {
  FOR_EVERY_PROTOCOL_AND_PORT;
  OneDisplay site{protocol, port};
  const bool refused = GENERATE(true, false);
  const auto stubborn = site.protocol.make_simulator(site.protocol.properties, {.lacks = {"input"}});
  const auto twin = site.protocol.make_simulator(site.protocol.properties, {});
  int writes = 0;
  auto clock = site.now();
  site.wire().script = [&](ByteView request) -> std::optional<Bytes> {
    twin->change_at_panel(*find_property(site.protocol.properties, "input"), site.input(0), clock);
    twin->receive(request, clock += 1min);
    if (twin->value("input") == Value{site.input(0)}) return std::nullopt;
    ++writes;
    site.display("d").receive(request, site.now());
    return refused ? stubborn->receive(request, clock) : "";
  };
  site.check_it_obeys();
  CHECK(writes > 0);
}

TEST_CASE("a feature that the model lacks leaves info, and is tried again after power-on") {
  FOR_EVERY_PROTOCOL_AND_PORT;
  OneDisplay site{protocol, port, "", {.simulator = {.lacks = {"input"}}}};
  site.run(1min);
  CHECK_FALSE(site.offers("input"));
  CHECK(site.history("d/availability") == Texts{"online"});
  CHECK(outcome(site.command("d/input/set", site.input(1))) == "unsupported");

  const auto complete = site.protocol.make_simulator(site.protocol.properties, {});
  site.wire().script = [&](ByteView request) { return complete->receive(request, site.now()); };
  site.command("d/power/set", "OFF");
  site.command("d/power/set", "ON");
  site.run(first_poll);
  CHECK(site.offers("input"));
  CHECK(site.retained("d/input/state") == site.input(0));
}

TEST_CASE("a refusal in standby proves no feature missing") {
  FOR_EVERY_PROTOCOL_AND_PORT;
  VirtualSite site{display_table("d", protocol, port)};
  site.run_until([&] { return site.retained("d/power/state") == "ON"; }, 1min);
  const auto info = Json::parse(site.retained("d/info"));
  site.change_at_panel("d", "power", false);
  site.run(15min);
  for (const auto& property : info.at("properties").items()) {
    CHECK(Json::parse(site.retained("d/info")).at("properties").contains(property.key()));
  }
}

TEST_CASE("a report shorter than documented is read, and written back as short") {
  VirtualSite site{display_table("d", "iiyama-sicp"), {.simulator = {.lacks = {"line_out_volume"}}}};
  site.cable("d").script = [](ByteView request) {
    const bool volume = request == from_hex("A6 01 00 00 00 03 01 45 E0");
    return volume ? std::optional{from_hex("21 01 00 00 04 01 45 32 52")} : std::nullopt;
  };
  site.run(first_poll);
  CHECK(site.retained("d/volume/state") == "50");
  CHECK(outcome(site.command("d/volume/set", "50")) == "ok");
  CHECK(site.cable("d").times_sent(from_hex("A6 01 00 00 00 04 01 44 32 D4")) == 1);
  CHECK_FALSE(Json::parse(site.retained("d/info")).at("properties").contains("line_out_volume"));
}

TEST_CASE("status 03 to a read means that the model lacks the feature") {
  OneDisplay site{"iiyama-sicp"};
  site.answer(from_hex("A6 01 00 00 00 03 01 3B 9E"), from_hex("21 01 00 00 04 01 00 03 26"));
  site.run(2min);
  CHECK_FALSE(site.offers("aspect"));
  CHECK(site.history("d/aspect/state") == Texts{"full", ""});
  CHECK(site.retained("d/availability") == "online");
}

TEST_CASE("k-ascii replies from the field") {
  OneDisplay site{"k-ascii"};
  SECTION("refused, yet applied") {
    site.answer("k01sD050\r", "k01n\r");
    CHECK(site.command("d/brightness/set", "50") == R"({"property":"brightness","value":50,"status":"ok"})");
  }
  SECTION("our own request comes back first") {
    site.answer("k01gf000\r", "k01gf000\rk01rf025\r");
    CHECK(site.command("d/volume/get", "") == R"({"property":"volume","value":25,"status":"ok"})");
  }
  SECTION("a late reply comes with the next") {
    site.answer("k01gf000\r", "");
    site.answer("k01gb000\r", "k01rf025\rk01rb080\r");
    CHECK(outcome(site.command("d/volume/get", "")) == "timeout");
    CHECK(site.command("d/brightness/get", "") == R"({"property":"brightness","value":80,"status":"ok"})");
  }
  SECTION("a late acknowledgement does not confirm the next command") {
    site.wire().script = [&](ByteView request) -> std::optional<Bytes> {
      if (request == "k01sU000\r") site.wire().inject("y\r", 600ms);
      return request.starts_with("k01s") ? std::optional<Bytes>{""} : std::nullopt;
    };
    site.send("d/key/set", "up");
    site.send("d/bass/set", "10");
    site.run(10s);
    CHECK(outcomes(site, "d") == Texts{"key timeout", "bass timeout"});
  }
  SECTION("a banner that ends in y is no acknowledgement") {
    site.answer("k01sJ010\r", "Serial server ready\r\n");
    CHECK(outcome(site.command("d/bass/set", "10")) == "timeout");
  }
  SECTION("three frames in one piece") {
    site.wire().inject("k01rf025\rk01rb080\rk01ra070\r");
    site.run(2ms);
    CHECK(site.retained("d/volume/state") + site.retained("d/brightness/state") + site.retained("d/contrast/state") ==
          "258070");
  }
}

TEST_CASE("a doubled label that passes for the next one is corrected") {
  VirtualSite site{display_table("d", "iiyama-sicp")};
  site.cable("d").script = [&site, round = 0](ByteView request) mutable {
    const bool doubled = request == from_hex("A6 01 00 00 00 04 01 A2 02 02") && round++ == 0;
    if (doubled) site.cable("d").inject(from_hex("21 01 00 00 04 01 A2 58 DF"));
    return std::nullopt;
  };
  site.run(2min);
  CHECK(site.history("d/platform_version/state") == Texts{"X", "1.0"});
}

TEST_CASE("a late label that passes for the next one is corrected") {
  VirtualSite site{display_table("d", "iiyama-sicp")};
  site.cable("d").script = [round = 0](ByteView request) mutable -> std::optional<Bytes> {
    if (request == from_hex("A6 01 00 00 00 04 01 A2 01 01") && round == 0) return ++round, "";
    if (request != from_hex("A6 01 00 00 00 04 01 A2 02 02") || round++ != 1) return std::nullopt;
    return from_hex("21 01 00 00 04 01 A2 58 DF");
  };
  site.run(2min);
  CHECK(site.history("d/platform_version/state") == Texts{"X", "1.0"});
}

TEST_CASE("an unasked frame before the answer counts too") {
  OneDisplay site{"adnotam"};
  site.answer("&PWR?***\r", "%VOL:031\r%PWR:ON*\r");
  CHECK(site.command("d/power/get", "") == R"({"property":"power","value":"ON","status":"ok"})");
  CHECK(site.retained("d/volume/state") == "31");
}

TEST_CASE("a display's text cannot break JSON") {
  VirtualSite site{display_table("d", "iiyama-sicp")};
  site.change_at_panel("d", "model", "A\"\n\xFF\x1B");
  site.run(first_poll);
  CHECK(site.retained("d/model/state") == "A\"\uFFFD\uFFFD\uFFFD");
  CHECK(Json::parse(site.retained("d/state")).at("model") == "A\"\uFFFD\uFFFD\uFFFD");
}

}  // namespace d2m::test
