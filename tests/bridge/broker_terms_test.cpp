#include "bridge/mqtt/reasons.hpp"
#include "tests/bridge/brokers.hpp"

namespace d2m::test {

TEST_CASE("what is too large for the broker is reduced or left out, and commands still work") {
  FOR_EVERY_PROTOCOL;
  const Log log;
  OneDisplay site{protocol, serial, "", {.manners = {.terms = {.largest_packet = 2000}}}};
  site.check_it_obeys();
  CHECK(site.broker().connections == 1);
  const auto document = Json::parse(site.retained_messages.at("homeassistant/device/display2mqtt_d/config"));
  CHECK(document.at("components").contains("power"));
  CHECK(log.lines_with("display2mqtt_d/config is too large").size() == 1);
}

TEST_CASE("a result that is too large is shortened, and a value that is too large does not stay stale") {
  VirtualSite site{panoramics(1),
                   {.retained = {{"display2mqtt/d/state", "{}"}}, .manners = {.terms = {.largest_packet = 150}}}};
  site.run(5s);
  CHECK(outcome(site.command("d/input/set", "é" + std::string(100, 'x'))) == "invalid_value");
  CHECK(site.retained("d/state").empty());
  CHECK(site.retained("d/volume/state") == "50");
  CHECK(site.broker().offences.empty());
}

TEST_CASE("the broker's keep-alive, QoS, window and lack of retained messages are obeyed") {
  const auto terms =
      GENERATE(Terms{.keepalive = 2s}, Terms{.qos = 0}, Terms{.receive_maximum = 1}, Terms{.retain = false});
  VirtualSite site{"telemetry.interval = 0\n[mqtt]\nkeepalive = 60\nlow_latency = false\n" + panoramics(3),
                   {.manners = {.delay = 20ms, .terms = terms}}};
  site.run(5min);
  CHECK(outcome(site.command("d/volume/set", "7")) == "ok");
  CHECK(site.history("d/volume/state") == Texts{"50", "7"});
  CHECK(site.history("bridge/main/availability") == Texts{"online"});
  CHECK(site.broker().offences.empty());
}

TEST_CASE("a refused message is sent again, ever more slowly, and the log says so once") {
  const Log log;
  OneDisplay site{"panoramic"};
  const int code = GENERATE(reason::quota_exceeded, reason::not_authorized);
  int refusals = 0;
  site.broker().manners.on_publish = [&](const Message& message) {
    if (message.topic != "display2mqtt/d/volume/state") return Reaction{};
    return ++refusals <= 5 ? Reaction{Reaction::refuse, code} : Reaction{};
  };
  site.command("d/volume/set", "33");
  site.run(30s);
  CHECK(site.retained("d/volume/state") == "50");
  site.run(2s);
  CHECK(site.retained("d/volume/state") == "33");
  CHECK(log.lines_with("refused a message on display2mqtt/d/volume/state").size() == 1);
  CHECK(log.lines_with("has now accepted a message on display2mqtt/d/volume/state").size() == 1);
}

TEST_CASE("the log has no token from the broker's URL") {
  const Log log;
  VirtualSite site{"mqtt.url = 'wss://broker.example/mqtt?token=s3cret'\n" + panoramics(1)};
  site.lose_broker();
  site.run(5s);
  CHECK(log.lines_with("wss://broker.example").size() == 3);
  CHECK(log.lines_with("s3cret").empty());
}

TEST_CASE("a refused subscription is asked for again") {
  const auto filter = GENERATE(as<std::string>{}, "display2mqtt/+/+/set", "display2mqtt/+/info");
  int refusals = 3;
  const auto refuse = [&](const std::string& asked) {
    return asked == filter && refusals-- > 0 ? Reaction{Reaction::refuse, reason::quota_exceeded} : Reaction{};
  };
  OneDisplay site{"panoramic",
                  serial,
                  "",
                  {.retained = {{"display2mqtt/x/info", R"({"bridge":"main"})"}}, .manners = {.on_subscribe = refuse}}};
  site.check_it_obeys();
  CHECK(site.retained("x/info").empty());
}

TEST_CASE("a broker that hangs up on a family of topics is left alone with them after a few tries", "[long]") {
  const auto [part, named] =
      GENERATE(table<std::string, std::string>({{"homeassistant/", "all of homeassistant/device/+/config"},
                                                {"/signal/", "all of display2mqtt/+/signal/state"},
                                                {"/d2/", "all of display2mqtt/d2/#"},
                                                {"/health", "display2mqtt/bridge/main/health"}}));
  const Log log;
  VirtualSite site{panoramics(50), {.manners = {1ms, mqtt_3, on_topics_with(part, {Reaction::hang_up})}}};
  site.run(15s);
  const int connections = site.broker().connections;
  CHECK(connections < 12);
  CHECK_FALSE(log.lines_with(named).empty());
  CHECK(log.lines_with("client id").empty());
  CHECK(outcome(site.command("d/volume/set", "7")) == "ok");
  site.run(4min);
  CHECK(site.broker().connections == connections);
  CHECK(site.retained("d50/volume/state") == "50");

  site.broker().manners.on_publish = {};
  site.run(2min);
  CHECK_FALSE(topics_with(site, part).empty());
}

TEST_CASE("a link that breaks at the same result again and again does not cost it") {
  OneDisplay site{"panoramic"};
  int breaks = 4;
  site.broker().manners.on_publish = [&](const Message& message) {
    return message.topic.ends_with("/result") && breaks-- > 0 ? Reaction{Reaction::hang_up} : Reaction{};
  };
  CHECK(outcome(site.command("d/volume/set", "7")) == "ok");
}

TEST_CASE("a response topic that the broker hangs up on costs no result") {
  OneDisplay site{
      "panoramic", serial, "", {.manners = {.on_publish = on_topics_with("forbidden", {Reaction::hang_up})}}};
  for (int i = 0; i < 10; ++i) {
    site.deliver({"display2mqtt/d/volume/set", std::to_string(i), false, "forbidden"});
    site.run(5s);
  }
  CHECK(site.history("d/result").size() == 10);
  CHECK(site.broker().connections == 4);
}

TEST_CASE("a command during the first publishing of a fleet takes one round trip") {
  VirtualSite site{panoramics(400), {.manners = {.delay = 100ms, .terms = {.receive_maximum = 20}}}};
  site.run(3s);
  REQUIRE(site.retained("d99/volume/state").empty());
  const auto sent = site.now();
  site.command("d99/volume/set", "7");
  CHECK(site.now() - sent < 250ms);
  CHECK(site.retained("d99/volume/state") == "7");
}

}  // namespace d2m::test
