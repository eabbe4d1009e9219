#include "tests/simulation/brokers/mischief.hpp"

#include <fmt/core.h>

#include "bridge/mqtt/reasons.hpp"
#include "tests/simulation/check.hpp"

namespace d2m::test::brokers {
namespace {

template <typename Item>
auto any_of(Dice& dice, std::vector<Item>& items) {
  return items.begin() + dice.between(0, std::ssize(items) - 1);
}

}  // namespace

void Mischief::act() {
  auto& bridge = *any_of(dice_, stage_.bridges);
  const auto roll = dice_.between(1, 100);
  if (roll <= 50) return use(bridge);
  if (roll <= 61) return reload(bridge);
  if (roll <= 68) return restart(bridge);
  if (roll <= 71) return move_a_display(bridge);
  if (roll <= 77) return restart_broker();
  if (roll <= 87) return spoil_the_link(bridge);
  if (roll <= 94) return cast_a_spell();
  if (roll <= 97) return overwrite_a_topic(bridge);
  saved_by_broker_ = site_.retained_messages;
}

void Mischief::use(BridgePlan& bridge) {
  if (bridge.screens.empty()) return;
  const auto& screen = *any_of(dice_, bridge.screens);
  const auto roll = dice_.between(1, 5);
  if (roll <= 3) return orders_.send(bridge, screen);
  if (roll == 4) {
    const auto* value = dice_.one_in(3) ? "OFF" : "ON";
    stage_.tell(fmt::format("mute {} for {}", value, bridge.topic(screen.id)));
    return site_.deliver({bridge.topic(screen.id + "/mute/set"), value});
  }
  auto& far_end = stage_.cable(screen.port).far_end;
  far_end.change_at_panel(stage_.hardware(screen.port), *find_property(far_end.protocol().properties, "volume"),
                          number(dice_.between(0, 49)), site_.now());
}

void Mischief::change_configuration(BridgePlan& bridge) {
  const auto roll = dice_.between(1, 7);
  if (bridge.screens.empty() || roll == 1) return stage_.add_screen(bridge);
  const auto screen = any_of(dice_, bridge.screens);
  if (roll == 2) bridge.screens.erase(screen);
  if (roll == 3 || roll == 4) screen->port = stage_.new_port();
  if (roll == 5) screen->in_group = !screen->in_group;
  if (roll == 6) screen->without_brightness = !screen->without_brightness;
  if (roll == 7) ++screen->renamings;
}

void Mischief::reload(BridgePlan& bridge) {
  // A write that is cut short may have happened all the same.
  if (site_.bridge(bridge.number)->site().fleet().commands_under_way() || site_.bridge(bridge.number)->frozen()) return;
  change_configuration(bridge);
  stage_.disturb("reload to\n" + stage_.configuration_of(bridge));
  site_.reload(stage_.configuration_of(bridge), bridge.number);
}

void Mischief::move_a_display(BridgePlan& from) {
  if (!stage_.share_a_base() || from.screens.empty()) return;
  auto& to = stage_.bridges.at(from.number == 0 ? 1 : 0);
  if (site_.bridge(from.number)->frozen() || site_.bridge(to.number)->frozen()) return;
  truth_.excuse_what_cannot_be_known();
  to.screens.push_back(from.screens.back());
  from.screens.pop_back();
  stage_.disturb(fmt::format("{} moves to {}", to.screens.back().id, to.name));
  for (const auto* bridge : {&from, &to}) site_.reload(stage_.configuration_of(*bridge), bridge->number);
}

void Mischief::restart(BridgePlan& bridge) {
  if (site_.bridge(bridge.number)->frozen()) return;
  if (dice_.one_in(2)) {
    stop_cleanly(bridge);
  } else {
    stage_.disturb(fmt::format("bridge {} is killed", bridge.number));
    site_.kill_bridge(bridge.number);
    stage_.pass(dice_.between(0, 3000) * 1ms);
  }
  orders_.excuse(bridge);
  // What it had sent may still be on its way.
  stage_.pass(std::max<Duration>(stage_.disturbed_until - site_.now(), 0s) + stage_.round_trip());
  truth_.excuse_what_cannot_be_known();
  if (dice_.one_in(2)) change_configuration(bridge);
  stage_.disturb("start with\n" + stage_.configuration_of(bridge));
  site_.start_bridge(stage_.configuration_of(bridge), bridge.number);
}

void Mischief::stop_cleanly(const BridgePlan& bridge) {
  const bool has_a_will = site_.broker().holds_the_will_of(std::to_string(bridge.number));
  const auto began = site_.now();
  stage_.disturb(fmt::format("bridge {} is stopped", bridge.number));
  site_.stop_bridge(bridge.number);
  if (site_.now() - began > 2100ms) throw BrokenPromise{"stopping took " + to_text(site_.now() - began)};
  stage_.pass(std::max<Duration>(stage_.disturbed_until - site_.now(), 0s) + stage_.round_trip());
  const auto held = site_.retained_messages.find(bridge.topic("bridge/" + bridge.name + "/availability"));
  if (has_a_will && held != site_.retained_messages.end() && held->second != "offline")
    throw BrokenPromise{"a bridge that has stopped is " + held->second};
}

void Mischief::restart_broker() {
  const auto roll = dice_.between(1, 3);
  const auto pause = dice_.between(0, 8000) * 1ms;
  stage_.disturb(roll == 1   ? "the broker forgets everything, and is away for"
                 : roll == 2 ? "the broker goes back to what it had saved, and is away for"
                             : "the broker is away for",
                 pause);
  site_.lose_broker();
  if (roll == 1) site_.retained_messages.clear();
  if (roll == 2) {
    site_.retained_messages = saved_by_broker_;
    truth_.excuse_what_cannot_be_known();
  }
  stage_.pass(pause);
  site_.broker().start();
}

void Mischief::spoil_the_link(const BridgePlan& bridge) {
  const auto length = dice_.between(0, 20000) * 1ms;
  const auto roll = dice_.between(1, 4);
  if (roll == 1) {
    stage_.disturb("the link stalls for", length);
    site_.broker().stall(length);
  } else if (roll == 2) {
    if (site_.bridge(bridge.number)->site().fleet().commands_under_way()) return;
    stage_.disturb(fmt::format("bridge {} stands still for", bridge.number), length);
    site_.bridge(bridge.number)->freeze(length);
    if (!bridge.screens.empty()) orders_.send(bridge, bridge.screens.front());
  } else {
    stage_.disturb("the link breaks, and the wills come after", length);
    site_.broker().cut(length);
  }
}

void Mischief::cast_a_spell() {
  const auto length = dice_.between(100, 6000) * 1ms;
  auto reaction = dice_.pick(std::array{Reaction{Reaction::refuse, reason::quota_exceeded},
                                        Reaction{Reaction::refuse, reason::unspecified},
                                        Reaction{Reaction::lose_acknowledgement}, Reaction{Reaction::ignore}});
  // At QoS 0 nothing shows that a message was dropped, and MQTT 3.1.1 has no refusals.
  const auto at_qos_0 = [](const BridgePlan& bridge) { return bridge.qos == 0; };
  if (site_.broker().manners.terms.qos == 0 || std::ranges::any_of(stage_.bridges, at_qos_0)) return;
  if (!stage_.v5 && reaction.kind == Reaction::refuse) reaction = {Reaction::ignore};
  has_withheld_answers_ = has_withheld_answers_ || reaction.kind != Reaction::refuse;
  stage_.disturb(fmt::format("a spell of kind {} lasts", static_cast<int>(reaction.kind)), length);
  stage_.spell = {reaction, dice_.pick(std::array{1, 3, 10}), site_.now() + length};
}

void Mischief::overwrite_a_topic(const BridgePlan& bridge) {
  const auto id = bridge.screens.empty() || dice_.one_in(3) ? "bridge/" + bridge.name : bridge.screens.front().id;
  const Message message{bridge.topic(id + "/availability"), dice_.one_in(2) ? "offline" : "", true};
  stage_.disturb("somebody overwrites " + message.topic);
  site_.deliver(message);
}

}  // namespace d2m::test::brokers
