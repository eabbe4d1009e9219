#include <utility>

#include "bridge/mqtt/reasons.hpp"
#include "tests/bridge/brokers.hpp"

namespace d2m::test {

TEST_CASE("a stopped bridge ends offline, however large the fleet and slow the link", "[long]") {
  const auto delay = GENERATE(0ms, 100ms, 3000ms);
  VirtualSite site{panoramics(GENERATE(1, 400)), {.manners = {.delay = delay, .terms = {.receive_maximum = 20}}}};
  REQUIRE(site.run_until([&] { return site.retained("bridge/main/availability") == "online"; }, 1min));
  site.run(1s);
  site.stop_bridge();
  site.run(10s);
  CHECK(site.retained("bridge/main/availability") == "offline");
  if (delay < 1s) CHECK(site.retained("d/availability") == "offline");
}

TEST_CASE("a will that comes late is put right") {
  OneDisplay site{"panoramic", serial, "", {.manners = {.terms = GENERATE(Terms{}, mqtt_3)}}};
  site.broker().cut(10s);
  site.run(12s);
  CHECK(site.history("bridge/main/availability") == Texts{"online", "online", "offline", "online"});
}

TEST_CASE("two bridges with one display id do not fight at full speed, and the log names the topic") {
  const Log log;
  VirtualSite site{panoramics(1)};
  site.start_bridge("bridge.name = 'annex'\n" + display_table("d", "lg"), 1);
  site.run(10min);
  CHECK(site.history("d/info").size() < 60);
  CHECK_FALSE(log.lines_with("another client keeps overwriting").empty());
}

TEST_CASE("a value that cannot be read stays with the hardware that confirmed it") {
  const auto [table_after, mute] = GENERATE(table<std::string, std::string>({
      {display_table("d", "panoramic", serial, "name = 'Renamed'"), "ON"},
      {display_table("d", "panoramic", tcp), ""},
      {display_table("d", "panoramic", serial, "address = 2"), ""},
  }));
  OneDisplay site{"panoramic"};
  site.command("d/mute/set", "ON");
  GENERATE(true, false) ? site.reload(table_after) : site.start_bridge(table_after);
  site.run(5s);
  CHECK(site.retained("d/mute/state") == mute);
}

TEST_CASE("a departed display is cleared whole, at whichever message the bridge is killed") {
  const OneDisplay before{"panoramic"};
  int allowed = GENERATE(range(0, 25));
  const auto take_some = [&](const Message&) { return allowed-- > 0 ? Reaction{} : Reaction{Reaction::ignore}; };
  VirtualSite site{"[bridge]", {.retained = before.retained_messages, .manners = {.on_publish = take_some}}};
  site.run(3s);
  site.broker().manners.on_publish = {};
  site.start_bridge("[bridge]");
  site.run(5s);
  CHECK(topics_with(site, "d/").empty());
}

TEST_CASE("a departed display's values stay until the broker has taken its blank availability") {
  OneDisplay site{"panoramic"};
  site.broker().manners.on_publish = on_topics_with("/d/availability", {Reaction::refuse, reason::quota_exceeded});
  site.reload("[bridge]");
  site.run(5s);
  CHECK(site.retained("d/volume/state") == "50");
  site.broker().manners.on_publish = {};
  site.run(1min);
  CHECK(topics_with(site, "d/").empty());
}

TEST_CASE("a moved display's new bridge is warned of a late clearing, though the warning is lost once") {
  VirtualSite site{panoramics(1)};
  site.start_bridge("bridge.name = 'annex'\n", 1);
  site.run(10s);
  const auto refuse_clearing = [](const Message& message) {
    const bool refused =
        message.payload.empty() ? message.topic.ends_with("/d/input/state") : message.topic.ends_with("/d/info");
    return refused ? Reaction{Reaction::refuse, reason::quota_exceeded} : Reaction{};
  };
  site.broker().manners.on_publish = refuse_clearing;
  site.reload("[bridge]");
  site.run(100ms);
  site.reload("bridge.name = 'annex'\n" + panoramics(1), 1);
  site.run(100ms);

  bool lost = false;
  site.broker().manners.on_publish = [&](const Message& message) {
    const bool is_warning = message.topic.ends_with("/d/availability") && message.payload.empty();
    return is_warning && !std::exchange(lost, true) ? Reaction{Reaction::ignore} : Reaction{};
  };
  site.run(2min);
  CHECK(lost);
  CHECK(site.retained("d/input/state") == "hdmi1");
  CHECK(site.retained("d/availability") == "online");
}

TEST_CASE("a group that two bridges take up at once is cleared whole") {
  const auto gap = GENERATE(0ms, 50ms, 150ms, 300ms);
  VirtualSite site{"[bridge]", {.manners = {.delay = 250ms}}};
  site.start_bridge("bridge.name = 'annex'\n", 1);
  site.run(10s);
  site.reload(panoramics(1));
  site.run(gap);
  site.reload("bridge.name = 'annex'\n" + display_table("x", "lg"), 1);
  site.run(1min);
  CHECK(topics_with(site, "all/").empty());
}

TEST_CASE("a restart blanks nothing that stays") {
  VirtualSite site{panoramics(2, "groups = ['wall']")};
  site.run(first_poll);
  const auto held = site.retained_messages;
  site.published.clear();
  site.start_bridge(panoramics(2, "groups = ['wall']"));
  site.run(first_poll);
  for (const auto& message : site.published) {
    CAPTURE(message.topic);
    if (message.topic.ends_with("/config") || message.topic.ends_with("/info")) CHECK_FALSE(message.payload.empty());
  }
  CHECK(site.retained_messages.size() == held.size());
}

TEST_CASE("base topics that read alike get discovery topics of their own, and keep them") {
  const auto [first, second] =
      GENERATE(table<std::string, std::string>({{"a/b", "a_b"}, {"a_b", "a/b"}, {"東京", "大阪"}}));
  const auto under = [](const std::string& base, const char* port) {
    return fmt::format("mqtt.base_topic = '{0}'\nmqtt.client_id = '{1}'\n", base, port[5]) +
           display_table("d", "panoramic", port);
  };
  const auto head_start = GENERATE(0s, 5s);
  VirtualSite site{under(first, "/dev/a"), {.manners = {.delay = 50ms}}};
  site.run(head_start);
  const auto alone = site.retained_messages;
  site.start_bridge(under(second, "/dev/b"), 1);
  site.run(10s);
  const auto topics = topics_with(site, "homeassistant/");
  CHECK(topics.size() == 6);
  for (const auto& [topic, payload] : alone) {
    if (topic.ends_with("/config")) CHECK(site.retained_messages.at(topic) == payload);
  }

  site.kill_bridge(0);
  site.start_bridge(under(second, "/dev/b"), 1);
  site.run(10s);
  site.start_bridge(under(first, "/dev/a"));
  site.run(10s);
  CHECK(topics_with(site, "homeassistant/") == topics);
}

TEST_CASE("a bridge that the broker has forgotten no longer keeps `all` from this one") {
  VirtualSite site{panoramics(1),
                   {.retained = {{"display2mqtt/bridge/annex/info", R"({"displays":["x"],"groups":["all"]})"}}}};
  site.run(1min);
  REQUIRE(site.retained("all/power/state").empty());
  site.restart_broker();
  site.run(1min);
  CHECK(site.retained("all/power/state") == "ON");
}

TEST_CASE("without retained messages, bridges still learn of each other") {
  VirtualSite site{panoramics(1), {.manners = {.terms = {.retain = false}}}};
  site.run(1min);
  site.published.clear();
  site.start_bridge("bridge.name = 'annex'\n" + display_table("x", "lg"), 1);
  site.run(1min);
  CHECK(site.history("all/power/state") == Texts{""});
  CHECK(site.history("bridge/main/info").size() + site.history("bridge/annex/info").size() < 6);
}

}  // namespace d2m::test
