#include "tests/bridge/sites.hpp"
#include "tests/harness/scene.hpp"

namespace d2m::test {
namespace {

struct Chain : VirtualSite {
  Chain(const std::string& protocol, int displays, const std::string& more = {}, const SiteOptions& options = {})
      : VirtualSite{"homeassistant.enabled = false\n" + chain(protocol, displays, more), options}, size{displays} {
    run(2min);
  }

  /// Sends a message to all, and counts the outcomes of its results.
  std::map<std::string, int> tell_all(const std::string& topic, const std::string& payload, int properties = 1) {
    published.clear();
    send("all/" + topic, payload);
    std::map<std::string, int> counts;
    int missing = size * properties;
    const auto all_answered = [&] {
      for (const auto& message : std::exchange(published, {})) {
        if (!message.topic.ends_with("/result")) continue;
        ++counts[outcome(message.payload)];
        --missing;
      }
      return missing == 0;
    };
    REQUIRE(run_until(all_answered, 10min));
    return counts;
  }

  void check_all_obey(const std::string& topic, const std::string& payload, int properties = 1) {
    CAPTURE(topic, payload);
    CHECK(tell_all(topic, payload, properties) == std::map<std::string, int>{{"ok", size * properties}});
  }

  Duration play(const Scene& scene, Duration standby = 47s) {
    check_all_obey("power/set", "OFF");
    run(standby);
    const auto start = now();
    check_all_obey("set", dump(Json{{"power", "ON"}, {"input", scene.input}, {"volume", scene.volume}}), 3);
    check_all_obey("power/set", "OFF");
    for (const auto& display : wire().far_end.displays()) {
      CHECK(display->value("volume") == number(scene.volume));
      CHECK_FALSE(display->is_on());
      CHECK(display->timing_violations() == 0);
    }
    return now() - start;
  }

  VirtualCable& wire() { return cable("d1"); }

  int size;
};

/// A chain that may be broadcast to.
struct Wall : Chain {
  explicit Wall(const std::string& protocol, const std::string& more = {}, SiteOptions options = {})
      : Chain{protocol, 4, "broadcast = true\n" + more, options}, driver{driver_for(shipped(protocol))} {}

  static std::unique_ptr<Driver> driver_for(const Protocol& protocol) {
    return protocol.make_driver(protocol.properties, {.alone = false, .dialect = protocol.dialect});
  }

  std::size_t broadcasts(const std::string& name, const Value& value) {
    const auto& table = wire().line.settings().protocol->properties;
    return wire().times_sent(driver->broadcast({find_property(table, name), value}).value());
  }

  std::unique_ptr<Driver> driver;
};

std::vector<std::string> protocols_that_broadcast() {
  return protocols_where([](const Protocol& protocol) {
    return Wall::driver_for(protocol)->broadcast({&protocol.properties.front(), true}).has_value();
  });
}

}  // namespace

TEST_CASE("a scene on 16 displays takes little more than its bytes and the vendor's pauses") {
  FOR_EVERY_PROTOCOL_THAT_CHAINS;
  const Scene scene{shipped(protocol)};
  Chain site{protocol, 16};
  // The scene meets the polls of standby at another point each time.
  const auto standby = GENERATE(40000ms, 40100ms, 43300ms);
  const auto ratio = 1.0 * site.play(scene, standby) / scene.least_time(16);
  CHECK(ratio >= 1);
  CHECK(ratio <= 1.25);
}

TEST_CASE("nothing of a scene expires on 32 displays, even if they are deaf while they warm up", "[long]") {
  FOR_EVERY_PROTOCOL_THAT_CHAINS;
  const auto deaf = GENERATE(0s, 15s);
  CAPTURE(deaf.count());
  const auto& facts = shipped(protocol);
  Chain site{protocol, std::min(32, facts.addressing.highest), "", {.simulator = {.warmup = deaf}}};
  site.play(Scene{facts});
}

TEST_CASE("an acknowledged OFF is enough where silence follows") {
  Chain site{"k-ascii", 22};
  site.check_all_obey("power/set", "OFF");
  CHECK(site.wire().line.counters().timeouts == 0);
  site.check_all_obey("power/set", "ON");
}

TEST_CASE("one answer shows that a display which standby had silenced is on and ready") {
  Chain site{"k-ascii", 2};
  site.check_all_obey("power/set", "OFF");
  site.run(22s);
  site.wire().sent.clear();
  site.send("d1/set", R"({"power":"ON","volume":20})");
  site.run_until([&] { return site.retained("d1/volume/state") == "20"; }, 10s);
  Texts sent;
  for (const auto& request : site.wire().sent) {
    if (request.bytes.starts_with("k01") && sent.size() < 3) sent.push_back(request.bytes);
  }
  CHECK(sent == Texts{"k01sA001\r", "k01gh000\r", "k01sP020\r"});
  CHECK(site.retained("d1/power/state") == "ON");
}

TEST_CASE("the tail of a neighbour's refusal is no sign of life") {
  Chain site{"k-ascii", 2, "", {.absent = {"d2"}}};
  site.wire().script = [](ByteView request) {
    return request.starts_with("k02") ? std::optional<Bytes>{"k0\xFFn\r"} : std::nullopt;
  };
  site.run(3min);
  CHECK(site.history("d2/link/state") == Texts{"silent"});
}

TEST_CASE("displays that fall silent after OFF do not hold up their neighbour") {
  Chain site{"k-ascii", 6};
  for (int i = 1; i <= 5; ++i) site.send(fmt::format("d{}/power/set", i), "OFF");
  site.run(200ms);
  const auto start = site.now();
  CHECK(outcome(site.command("d6/volume/set", "30")) == "ok");
  CHECK(site.now() - start < 50ms);
}

TEST_CASE("a scene for a whole chain is broadcast, and each display is read") {
  const auto protocol = GENERATE(from_range(protocols_that_broadcast()));
  const auto deaf = GENERATE(0s, 5s);
  CAPTURE(protocol, deaf.count());
  std::map<std::string, std::set<TimePoint>> moments;
  const Wall* clock = nullptr;
  const auto note = [&](const std::string&, const std::string& name, const std::string& value) {
    if (clock != nullptr) moments[name + " " + value].insert(clock->now());
  };
  Wall site{protocol, "", {.simulator = {.warmup = deaf}, .on_change = note}};
  clock = &site;
  const Scene scene{shipped(protocol)};
  site.play(scene);
  CHECK(site.broadcasts("power", true) == 1);
  CHECK(site.broadcasts("input", scene.input) == 1);
  // A second OFF can wake an iiyama, so each is asked first.
  if (protocol != "iiyama-sicp") CHECK(site.broadcasts("power", false) == 2);
  CHECK(moments.at("power ON").size() == 1);
  CHECK(moments.at("input " + scene.input).size() == 1);
  CHECK(site.retained("d4/input/state") == scene.input);
}

TEST_CASE("a broadcast confirms nothing by itself") {
  const auto protocol = GENERATE(from_range(protocols_that_broadcast()));
  CAPTURE(protocol);
  const Scene scene{shipped(protocol)};
  SECTION("displays that missed it are told one by one") {
    Wall site{protocol};
    site.wire().script = [&](ByteView) -> std::optional<Bytes> {
      const bool shared = site.broadcasts("input", scene.input) > 0;
      if (shared) site.wire().sent.clear();
      return shared ? std::optional{Bytes{}} : std::nullopt;
    };
    site.check_all_obey("input/set", scene.input);
    CHECK(site.display("d3").value("input") == Value{scene.input});
  }
  SECTION("it has started for all, so it expires for none") {
    Wall site{protocol, "command_timeout = '1s'", {.absent = {"d1", "d2", "d3"}}};
    auto counts = site.tell_all("input/set", scene.input);
    CHECK(site.broadcasts("input", scene.input) == 1);
    CHECK(counts["expired"] == 0);
  }
  SECTION("one that is absent or in standby has its own result") {
    Wall site{protocol, "", {.absent = {"d2"}}};
    site.change_at_panel("d3", "power", false);
    site.run(1min);
    auto counts = site.tell_all("input/set", scene.input);
    CHECK(site.broadcasts("input", scene.input) == 1);
    CHECK(counts["ok"] == 2);
    CHECK(counts["standby"] + counts["unreachable"] == 2);
  }
}

TEST_CASE("what is not for the whole chain at once is not broadcast") {
  Wall site{"samsung-mdc"};
  const auto keys = "broadcast = true\ngroups = ['some']\n";
  SECTION("a part of it") {
    site.reload(chain("samsung-mdc", 3, keys) +
                display_table("d4", "samsung-mdc", serial, "address = 4\nbroadcast = true"));
    site.run(1min);
    site.send("some/power/set", "OFF");
    site.run(20s);
    CHECK(site.display("d4").is_on());
    CHECK_FALSE(site.display("d3").is_on());
  }
  SECTION("without the key") {
    site.reload(chain("samsung-mdc", 4));
    site.check_all_obey("power/set", "OFF");
  }
  SECTION("a toggle") { site.check_all_obey("power/set", "toggle"); }
  SECTION("a power-on that has to take turns") {
    for (int i = 1; i <= 4; ++i) site.change_at_panel(fmt::format("d{}", i), "power", false);
    site.start_bridge("bridge.power_stagger = '2s'\n" + chain("samsung-mdc", 4, keys));
    site.run(10s);
    site.check_all_obey("power/set", "ON");
  }
  CHECK(site.broadcasts("power", false) + site.broadcasts("power", true) == 0);
}

}  // namespace d2m::test
