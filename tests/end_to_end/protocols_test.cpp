#include "config/library.hpp"
#include "tests/end_to_end/programs.hpp"

namespace d2m::test {
namespace {

void control_a_display(const Protocol& protocol, Simulator::Transport transport) {
  CAPTURE(protocol.name);
  const auto inputs = find_property(protocol.properties, "input")->tokens();
  const Broker broker;
  const Simulator display{protocol.name, transport};
  const auto watcher = broker.watch();
  Bridge bridge{broker.url(), display.table() + "poll_status = '1s'"};
  watcher->expect("d/availability online");
  watcher->expect("d/input/state " + inputs[0]);

  broker.publish("d/input/set", inputs[1]);
  display.expect("1 input " + inputs[1]);
  watcher->expect("d/input/state " + inputs[1]);
  watcher->expect(R"(d/result {"property":"input","value":")" + inputs[1] + R"(","status":"ok"})");

  display.type("input " + inputs[2 % inputs.size()]);
  watcher->expect("d/input/state " + inputs[2 % inputs.size()]);

  broker.publish("d/set", R"({"power":false,"id":"night"})");
  display.expect("1 power OFF");
  watcher->expect(R"(d/result {"property":"power","value":"OFF","status":"ok","id":"night"})");
  broker.watch()->expect("d/power/state OFF");

  CHECK(watcher->times_printed("offline") == 0);
  CHECK(bridge.stop(SIGTERM) == 0);
  watcher->expect("bridge/main/availability offline");
}

}  // namespace

TEST_CASE("every serial protocol works from Mosquitto to a pseudo-terminal") {
  auto serial_protocols = shipped_protocols();
  std::erase_if(serial_protocols, [](const auto& protocol) { return protocol->network_only; });
  control_a_display(*GENERATE_COPY(from_range(serial_protocols)), Simulator::pty);
}

TEST_CASE("every protocol works from Mosquitto to TCP") {
  control_a_display(*GENERATE(from_range(shipped_protocols())), Simulator::tcp);
}

TEST_CASE("an MQTT 5 request is also answered on its response topic, but never on a set topic") {
  const RunningSite site;
  Process replies{Words{"stdbuf", "-oL"} + site.broker.command("mosquitto_sub") +
                  Words{"-V", "5", "-d", "-t", "replies", "-F", "%D %p"}};
  replies.expect("received SUBACK");
  site.broker.publish("d/volume/set", "41", {"-V", "5", "-D", "publish", "response-topic", "display2mqtt/d/mute/set"});
  site.broker.publish(
      "d/tint/set", "40",
      {"-V", "5", "-D", "publish", "response-topic", "replies", "-D", "publish", "correlation-data", "c7"});
  replies.expect(R"(c7 {"property":"tint","value":40,"status":"ok","display":"d"})");
  site.watcher->expect("d/result {", 2);
  CHECK(site.watcher->times_printed("d/mute/set") == 0);
}

TEST_CASE("SIGTERM gives each pending command its result") {
  RunningSite site{"reply_timeout = '1m'"};
  site.display.inject("silence");
  site.broker.publish("d/set", R"({"volume":1,"contrast":2,"tint":3,"nonsense":4})");
  site.watcher->expect("unknown_property");
  CHECK(site.bridge.stop(SIGTERM) == 0);
  site.watcher->expect("bridge/main/availability offline");
  CHECK(site.watcher->times_printed("d/result {") == 4);
  CHECK(site.watcher->times_printed("d/availability offline") == 1);
}

TEST_CASE("after SIGKILL the will says that the bridge is offline") {
  RunningSite site;
  CHECK(site.bridge.stop(SIGKILL) == 128 + SIGKILL);
  site.watcher->expect("bridge/main/availability offline");
  site.broker.watch()->expect("bridge/main/availability offline");
}

}  // namespace d2m::test
