#include <fmt/core.h>

#include <list>

#include "config/shard.hpp"
#include "model/text.hpp"
#include "tests/end_to_end/programs.hpp"

namespace d2m::test {
namespace {

constexpr int nodes = 3;
constexpr int lines = 9;

/// Three NATS servers with JetStream and MQTT.
struct Cluster {
  Cluster() {
    const std::array<std::string, nodes> route_ports{free_port(), free_port(), free_port()};
    Words routes;
    for (const auto& port : route_ports) routes.push_back("\"nats://127.0.0.1:" + port + "\"");
    for (std::size_t i = 0; i < nodes; ++i) {
      const auto name = fmt::format("n{}", i);
      const auto settings =
          fmt::format(R"(server_name: {}
listen: "127.0.0.1:{}"
jetstream {{ store_dir: "{}" }}
cluster {{ name: test, listen: "127.0.0.1:{}", routes: [{}] }}
mqtt {{ listen: "127.0.0.1:{}", stream_replicas: 3 }})",
                      name, free_port(), folder / name, route_ports.at(i), join(routes), doors.at(i).port);
      servers.emplace_back(Words{"nats-server", "-c", folder.write(name + ".conf", settings)});
    }
    for (const auto& door : doors) wait_until_usable(door);
  }

  /// The cluster takes no MQTT client while it is electing a leader.
  static void wait_until_usable(const Clients& door) {
    REQUIRE(eventually(
        [&] {
          return run(door.command("mosquitto_pub") + Words{"-q", "1", "-t", "probe", "-m", "x"}).status == 0;
        },
        120s));
  }

  std::string urls_from(std::size_t first) const {
    Words urls;
    for (std::size_t i = 0; i < nodes; ++i) urls.push_back(doors.at((first + i) % nodes).url());
    return join(urls, ",");
  }

  Scratch folder;
  std::array<Clients, nodes> doors;
  std::list<Process> servers;
};

/// With a node gone, NATS turns subscriptions down at random, and any shard can be kept out for a minute or two. A
/// command that is sent meanwhile is lost, so this one is harmless and is repeated with another value.
void wait_until_all_obey(const Clients& door, const Process& watcher) {
  int round = 0;
  const auto all_have_answered = [&] {
    for (int i = 0; i < lines; ++i) {
      if (watcher.times_printed(fmt::format(R"(/d{}/result {{"property":"brightness","value":{},)", i, round)) == 0)
        return false;
    }
    return true;
  };
  const auto all_obey = [&] {
    round = round % 100 + 1;
    run(door.command("mosquitto_pub") +
        Words{"-q", "1", "-t", "display2mqtt/all/brightness/set", "-m", std::to_string(round)});
    return eventually(all_have_answered, 5s);
  };
  REQUIRE(eventually(all_obey, 300s));
}

}  // namespace

TEST_CASE("three shards on a broker cluster outlive a node, and no command runs twice") {
  Cluster cluster;
  std::list<Simulator> displays;
  std::string inventory = "republish_interval = '10s'\n";
  // The ports are random, so simulators are drawn until each shard has as many.
  std::array<int, nodes> shares{};
  for (std::size_t taken = 0; taken < lines;) {
    const auto& display = displays.emplace_back("panoramic", Simulator::tcp);
    if (++shares.at(static_cast<std::size_t>(shard_of(display.port, nodes))) > lines / nodes) {
      displays.pop_back();
    } else {
      inventory += display.table(fmt::format("d{}", taken++));
    }
  }
  const auto& door = cluster.doors.back();
  const auto watcher = door.watch();
  std::list<Bridge> shards;
  const auto start_shard = [&](std::size_t i) {
    shards.emplace_back(door.url(), inventory, Words{"DISPLAY2MQTT_MQTT_URL=" + cluster.urls_from(i)},
                        Words{"--shard", fmt::format("{}/3", i)});
  };
  // A busy node can turn a client away, and the first shard has to be on the node that is killed.
  const auto on_first_node = "connected to " + cluster.doors.front().url();
  const auto start_on_first_node = [&] {
    shards.clear();
    start_shard(0);
    return eventually([&] { return shards.front().times_printed(on_first_node) > 0; }, 15s);
  };
  REQUIRE(eventually(start_on_first_node, 120s));
  for (std::size_t i = 1; i < nodes; ++i) start_shard(i);
  const auto press_everywhere = [&](const char* key) {
    door.publish("all/key/set", key);
    watcher->expect(fmt::format(R"("value":"{}","status":"ok")", key), lines);
  };
  for (std::size_t i = 0; i < lines; ++i) watcher->expect(fmt::format("/d{}/availability online", i));
  press_everywhere("up");

  cluster.servers.front().stop(SIGKILL);
  for (const auto& display : displays) display.type("volume 7");
  wait_until_all_obey(door, *watcher);
  INFO(shards.front().output() << cluster.servers.back().output() << std::next(cluster.servers.begin())->output());
  CHECK(shards.front().times_printed("connected to") > 1);
  CHECK(shards.front().times_printed(on_first_node) == 1);
  for (std::size_t i = 0; i < lines; ++i) watcher->expect(fmt::format("/d{}/volume/state 7\n", i));
  press_everywhere("down");

  Cluster::wait_until_usable(cluster.doors.at(1));
  const auto newcomer = cluster.doors.at(1).watch();
  for (std::size_t i = 0; i < lines; ++i) newcomer->expect(fmt::format("/d{}/volume/state 7\n", i));
  for (std::size_t i = 0; i < nodes; ++i) newcomer->expect(fmt::format("main-{}/availability online", i));
  for (const auto& display : displays) CHECK(display.times_printed("key up") + display.times_printed("key down") == 2);
}

}  // namespace d2m::test
