#include "tests/simulation/brokers/stage.hpp"

#include <spdlog/spdlog.h>

#include "bridge/mqtt/reasons.hpp"

namespace d2m::test::brokers {
namespace {

std::string port_named(int port) { return fmt::format("tcp://192.0.2.1:{}", port); }

}  // namespace

Stage::Stage(Dice& seeded, std::uint64_t seed)
    : dice{seeded}, options_{draw_options(seed)}, site{configuration_of(bridges.front()), options_} {
  start_ = disturbed_until = site.now();
  if (bridges.size() == 1) return;
  if (dice.one_in(2)) site.run(dice.between(1, 3000) * 1ms);
  site.start_bridge(configuration_of(bridges.back()), 1);
  disturb("a second bridge starts");
}

SiteOptions Stage::draw_options(std::uint64_t seed) {
  SiteOptions options{.seed = seed};
  options.on_change = [this](const std::string&, const std::string& property, const std::string& value) {
    if (on_change) on_change(property, value);
  };
  auto& terms = options.manners.terms;
  options.manners.delay = dice.pick(std::array{0ms, 1ms, 20ms, 100ms, 250ms});
  terms.v5 = v5 = !dice.one_in(3);
  terms.receive_maximum = 20;
  if (terms.v5) {
    terms.qos = dice.one_in(8) ? 0 : 2;
    terms.receive_maximum = dice.pick(std::array{2U, 10U, 20U, 65535U});
    if (dice.one_in(4)) terms.largest_packet = dice.pick(std::array{700U, 2000U, 3000U});
    if (dice.one_in(4)) terms.keepalive = 3s;
  }
  terms.retain = retains = !dice.one_in(12);
  if (dice.one_in(4)) denied = dice.pick(std::array{"homeassistant/", "/telemetry", "/signal/state", "/health"});
  hangs_up = !terms.v5 || dice.one_in(4);
  if (!terms.v5 && denied.empty() && dice.one_in(4)) secret_limit = 3000;

  // Discovery takes most of a scenario's time.
  const bool discovery = dice.one_in(4) || denied == "homeassistant/";
  const bool rivals = discovery && dice.one_in(2);
  for (int number = 0, count = dice.between(1, 2); number < count; ++number) {
    auto& bridge = bridges.emplace_back(BridgePlan{number, number == 0 || rivals ? "main" : "annex",
                                                   number == 1 && rivals ? "a_b" : "a/b", discovery,
                                                   dice.one_in(8) ? 0 : 1, dice.one_in(4)});
    if (rivals) screens_ = 0;
    for (int screens = dice.between(1, 2); screens > 0; --screens) add_screen(bridge);
  }
  screens_ += 2;
  spdlog::debug("delay {}, MQTT 5 {}, QoS {}, window {}, packets {} or {}, keep-alive {}, retain {}, denies '{}' {}",
                to_text(options.manners.delay), terms.v5, terms.qos, terms.receive_maximum, terms.largest_packet,
                secret_limit, to_text(terms.keepalive), retains, denied, hangs_up ? "by hanging up" : "by refusing");
  for (const auto& bridge : bridges) spdlog::debug("{}", configuration_of(bridge));
  options.manners.on_publish = std::bind_front(&Stage::react_to, this);
  return options;
}

void Stage::add_screen(BridgePlan& bridge) {
  bridge.screens.push_back({fmt::format("d{}", ++screens_), new_port(), dice.one_in(3)});
}

std::string Stage::configuration_of(const BridgePlan& bridge) const {
  auto text = fmt::format(
      "bridge.name = '{}'\nhomeassistant.enabled = {}\n[mqtt]\nbase_topic = '{}'\nclient_id = '{}'\nqos = {}\n"
      "low_latency = {}\nretain = {}\n[defaults]\nprotocol = 'panoramic'\ncommand_timeout = '{}'\npoll_settings = 15\n",
      bridge.name, bridge.discovery, bridge.base, bridge.number, bridge.qos, bridge.low_latency, retains || v5,
      to_text(command_timeout));
  for (const auto& screen : bridge.screens) {
    text += fmt::format("[displays.{}]\nport = '{}'\nname = 'Screen {}'\n", screen.id, port_named(screen.port),
                        screen.renamings);
    if (screen.in_group) text += fmt::format("groups = ['{}']\n", bridge.group());
    if (screen.without_brightness) text += "exclude = ['brightness']\n";
  }
  return text;
}

VirtualCable& Stage::cable(int port) {
  const auto name = port_named(port);
  return *std::ranges::find(site.cables(), name, [](const VirtualCable& each) { return each.line.settings().port; });
}

Reaction Stage::react_to(const Message& message) {
  if (is_denied(message.topic))
    return hangs_up ? Reaction{Reaction::hang_up} : Reaction{Reaction::refuse, reason::not_authorized};
  if (message.payload.size() > secret_limit) return {Reaction::hang_up};
  if (spell.until != long_ago && site.now() < spell.until && dice.one_in(spell.one_in)) {
    tell("the spell hits " + message.topic);
    return spell.reaction;
  }
  spdlog::trace("the broker takes {} {}", message.topic, std::string_view{message.payload}.substr(0, 100));
  return {};
}

void Stage::pass(Duration duration) {
  const auto watch = [this] {
    on_step();
    return false;
  };
  site.run_until(watch, duration);
  for (auto& each : site.cables()) each.sent.clear();
}

void Stage::disturb(const std::string& what, Duration length) {
  tell(length > 0s ? what + " " + to_text(length) : what);
  disturbed_until = std::max(disturbed_until, site.now() + length + 1ms);
}

void Stage::tell(const std::string& what) const {
  spdlog::debug("{} s: {}", static_cast<double>((site.now() - start_) / 1ms) / 1000, what);
}

}  // namespace d2m::test::brokers
