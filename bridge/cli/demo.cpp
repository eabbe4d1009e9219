#include <fmt/core.h>

#include <list>
#include <set>

#include "bridge/cli/commands.hpp"
#include "bridge/cli/private_broker.hpp"
#include "bridge/io/live_line.hpp"
#include "bridge/io/scratch_folder.hpp"
#include "bridge/io/simulator_port.hpp"
#include "bridge/service/service.hpp"
#include "config/values.hpp"
#include "model/text.hpp"

namespace d2m::cli {
namespace {

constexpr std::string_view scheduled_id = "shop-window";
constexpr int demo_device = 4321;

/// On for two minutes and off for one, for the next hour, so that a visitor sees an edge.
std::string brisk_schedule() {
  const auto now = local_time();
  const auto after = [&](int minutes) {
    minutes += now.tm_hour * 60 + now.tm_min;
    return fmt::format("{:02}:{:02}", minutes / 60 % 24, minutes % 60);
  };
  std::string hours;
  for (int start = 0; start < 60; start += 3) hours += fmt::format("'daily {}-{}', ", after(start), after(start + 2));
  return "[schedules.opening]\nhours = [" + hours +
         "]\nduring = { power = 'ON', input = 'hdmi2' }\notherwise = { power = 'OFF' }\nrestore_after = '30s'\n";
}

/// Prints what the bridge publishes. Of the first values it shows only a few, or they would fill several screens.
class Narrator {
 public:
  Narrator(EventLoop& loop, const Settings& settings)
      : topics_{settings.mqtt.base_topic, settings.bridge_name},
        broker_{settings.mqtt.urls.front().address},
        invitation_{loop, [this] { invite(); }} {}

  void operator()(const Message& message) {
    const auto levels = topics_.levels(message.topic);
    if (message.payload.empty() || levels.size() < 2) return;
    if (levels[0] != scheduled_id && !lists(shipped_protocol_names(), levels[0])) return;
    const bool is_value =
        levels.size() == 3 && levels[2] == "state" && !is_one_of(levels[1], {"on_hours", "estimated_energy"});
    const bool first = seen_.insert(message.topic).second;
    if (levels[1] == "result" || levels[1] == "availability" || (is_value && (!first || levels[1] == "power"))) {
      say(fmt::format("{:<48} {}", message.topic, message.payload));
    }
    if (first && levels[1] == "availability" && ++present_ == shipped_protocols().size() + 1)
      invitation_.at(EventLoop::now() + 200ms);
  }

  std::string page_url;
  std::string bacnet_address;

 private:
  void invite() const {
    const auto where = fmt::format("-h {} -p {}", broker_.host, broker_.port);
    say(fmt::format("\nThe bridge is running with {} simulated displays. Its status page is at\n\n  {}\n", present_,
                    page_url));
    say(fmt::format("It is also BACnet device {}, at {}\n", demo_device, bacnet_address));
    say("Or paste this into another terminal:\n");
    say(fmt::format("  mosquitto_pub {} -t {} -m 40", where, topics_.of("iiyama-sicp", "volume", "set")));
    say(fmt::format("  mosquitto_pub {} -t {} -m OFF", where, topics_.of("all", "power", "set")));
    say(fmt::format("  mosquitto_sub {} -v -t '{}/#'", where, topics_.base));
    say(fmt::format("\n{} has a schedule: for an hour it is on for two minutes, and off for one.", scheduled_id));
    say("Changes appear below. Ctrl-C stops the demo.\n");
  }

  Topics topics_;
  HostPort broker_;
  Timer invitation_;
  std::set<std::string> seen_;
  std::size_t present_ = 0;
};

}  // namespace

int demo(const std::string& broker_url) {
  EventLoop loop;
  const ScratchFolder folder;
  std::optional<PrivateBroker> broker;
  const auto url = broker_url.empty() ? BrokerUrl{.address = {"127.0.0.1", broker.emplace(loop, folder.path()).port()}}
                                      : parse_broker_url(broker_url);

  // Under a name of its own, so that it can share a broker with a real bridge.
  auto config = fmt::format("bridge.name = 'demo'\nmqtt.url = '{}'\nhttp.listen = 0\n", to_text(url));
  config += fmt::format("groups.all.number = 100\n[bacnet]\nlisten = 0\ndevice_instance = {}\nwriters = '127.0.0.1'\n",
                        demo_device);
  std::list<SimulatedLine> lines;
  std::list<SimulatorPort> ports;
  const auto add_display = [&](std::string_view id, const Protocol& protocol) {
    auto& line = lines.emplace_back(protocol);
    line.add({.later_firmware = true});
    const auto& port = protocol.tcp_port ? ports.emplace_back(loop, line, HostPort{"127.0.0.1", 0})
                                         : ports.emplace_back(loop, line, folder.path() + "/" + std::string{id});
    config += fmt::format("[displays.{}]\nprotocol = '{}'\nport = '{}'\nnumber = {}\n", id, protocol.name, port.name(),
                          lines.size());
  };
  for (const auto& protocol : shipped_protocols()) add_display(protocol->name, *protocol);
  add_display(scheduled_id, *shipped_protocol("philips-sicp"));
  config += "schedule = 'opening'\nwatts = 140\n" + brisk_schedule();
  auto loaded = parse_settings(config, "demo", [&](const char* name) {
    const std::string_view variable = name;
    const bool for_another_broker =
        variable.starts_with("DISPLAY2MQTT_MQTT_") && (broker || variable.ends_with("_URL"));
    // Its BACnet takes writes without a login, so it stays on loopback.
    return for_another_broker || variable == "DISPLAY2MQTT_BACNET_LISTEN" ? std::nullopt : process_environment(name);
  });
  if (!usable(loaded)) return bad_usage;

  loaded.settings.passing = true;
  Narrator narrator{loop, loaded.settings};
  const Service service{loop, std::move(loaded.settings), std::ref(narrator)};
  narrator.page_url = service.page_url();
  narrator.bacnet_address = to_text(service.bacnet_address());
  loop.run();
  wait_for_background(400ms);
  return success;
}

}  // namespace d2m::cli
