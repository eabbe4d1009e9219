#include "tests/simulation/world.hpp"

#include <spdlog/spdlog.h>

#include "topics/json.hpp"

namespace d2m::test {

World::World(SitePlan site_plan) : plan{std::move(site_plan)}, site{plan.configuration, watched_options()} {
  for (const auto& member : plan.members) {
    if (!member.has_mac) continue;
    auto& cable = site.cable(member.id);
    cable.dark_in_standby = member.dark_in_standby;
    cable.wake_switches_on = member.wake_switches_on;
    cable.on_wake = [this, &member] {
      take_results();
      tell(member.id + " gets a magic packet");
      for (const auto& check : checks_) check->woken(member);
    };
  }
}

void World::command(const Member* member, const std::map<std::string, std::string>& values) {
  const auto target = "display2mqtt/" + (member == nullptr ? "all" : member->id);
  Message message{target + "/set", dump(values), false, "replies", std::to_string(++commands_)};
  if (const auto& [name, value] = *values.begin(); values.size() == 1) {
    message.topic = fmt::format("{}/{}/{}", target, name, value.empty() ? "get" : "set");
    message.payload = value;
  }
  tell(fmt::format("command {}: {} {}", commands_, message.topic, message.payload));
  for (const auto& each : plan.members) {
    if (member != nullptr && member != &each) continue;
    for (const auto& [property, value] : values) {
      const auto& wish = open_.emplace_back(Wish{&each, commands_, property, value, now()});
      for (const auto& check : checks_) check->sent(wish);
    }
  }
  site.deliver(message);
}

void World::touch_panel(const Member& member, const std::string& property, const Value& value) {
  at_panel_ = true;
  site.change_at_panel(member.id, property, value);
  at_panel_ = false;
}

void World::unplug(const Member& member) {
  site.cable(member.id).unplug();
  trouble(member).until = never;
  trouble(member).unplugged_since = std::min(trouble(member).unplugged_since, now());
}

void World::mend(const Member& member) {
  auto& cable = site.cable(member.id);
  cable.plug_in();
  cable.far_end.clear_faults();
  auto& record = trouble(member);
  record.unplugged_since = never;
  if (record.half_open_connection != cable.connections) record.until = std::min(record.until, now());
}

void World::pass(Duration duration) {
  // Results are taken at every step, so that the checks see when each came.
  const auto watch = [this] {
    take_results();
    return false;
  };
  site.run_until(watch, duration);
  for (auto& cable : site.cables()) cable.sent.clear();
  for (const auto& check : checks_) check->time_passed();
}

std::string World::unsettled() {
  if (!open_.empty()) {
    const auto& wish = open_.front();
    return fmt::format("{}: command {} for {} got no result", wish.member->id, wish.number, wish.property);
  }
  for (const auto& check : checks_) {
    if (auto difference = check->unsettled(); !difference.empty()) return difference;
  }
  return {};
}

const Display& World::bridged(const Member& member) {
  const auto& displays = site.cable(member.id).line.displays();
  return *std::ranges::find(displays, member.id, [](const Display& display) { return display.settings().id; });
}

void World::tell(const std::string& what) const {
  spdlog::debug("{} s: {}", static_cast<double>((now() - start_) / 1ms) / 1000, what);
}

SiteOptions World::watched_options() {
  auto options = plan.options;
  options.on_change = [this](const std::string& id, const std::string& property, const std::string& value) {
    changed(member_named(id), property, value);
  };
  return options;
}

const Member& World::member_named(const std::string& id) const {
  const auto found = std::ranges::find(plan.members, id, &Member::id);
  if (found == plan.members.end()) throw BrokenPromise{"there is no display " + id};
  return *found;
}

void World::changed(const Member& member, const std::string& property, const std::string& value) {
  take_results();
  // Such a display hears nothing on the wire until it is on.
  const bool by_wake = member.wake_switches_on && property == "power" && value == "ON";
  const auto cause = at_panel_ ? Cause::panel : by_wake ? Cause::wake : Cause::wire;
  tell(fmt::format("{} has {} {}{}", member.id, property, value, at_panel_ ? " from its panel" : ""));
  for (const auto& check : checks_) check->changed(member, property, value, cause);
}

void World::take_results() {
  for (const auto& message : std::exchange(site.published, {})) {
    if (message.topic != "replies") continue;
    tell(fmt::format("result {}: {}", message.correlation_data, message.payload));
    const auto result = Json::parse(message.payload);
    const auto& member = member_named(result.at("display"));
    const auto number = std::stoi(message.correlation_data);
    const std::string property = result.at("property");
    const auto found = std::ranges::find_if(open_, [&](const Wish& wish) {
      return wish.member == &member && wish.number == number && wish.property == property;
    });
    if (found == open_.end()) {
      throw BrokenPromise{fmt::format("{}: command {} got a second result for {}", member.id, number, property)};
    }
    const auto wish = *found;
    open_.erase(found);
    for (const auto& check : checks_) check->answered(wish, result.value("error", result.at("status")));
  }
}

}  // namespace d2m::test
