#include "tests/simulation/brokers/truth.hpp"

#include <fmt/core.h>

#include "model/text.hpp"
#include "topics/json.hpp"

namespace d2m::test::brokers {
namespace {

bool has_part(std::string_view text, std::string_view part) { return text.find(part) != std::string_view::npos; }

}  // namespace

void Truth::excuse_what_cannot_be_known() {
  const auto& retained = stage_.site.retained_messages;
  for (const auto& [topic, payload] : retained) {
    if (topic.starts_with("homeassistant/") || has_part(topic, "/bridge/")) continue;
    const auto base = topic.substr(0, 3);
    const auto levels = split(std::string_view{topic}.substr(4), '/');
    const auto info = retained.find(fmt::format("{}/{}/info", base, levels[0]));
    const bool told =
        info != retained.end() && (levels.size() == 2 || has_part(info->second, fmt::format("\"{}\":{{", levels[1])));
    if (!told || levels[1] == "mute") excused_.emplace(topic, payload);
  }
}

bool Truth::has_whole(const BridgePlan& bridge, const std::string& group) const {
  if (group != "all") return std::ranges::any_of(bridge.screens, &Screen::in_group);
  const bool alone = !stage_.share_a_base() || stage_.bridges.at(bridge.number == 0 ? 1 : 0).screens.empty();
  return alone && !bridge.screens.empty();
}

std::string Truth::unsettled() {
  if (!stage_.retains) return {};
  Wanted wanted;
  optional_.clear();
  devices_.clear();
  for (const auto& bridge : stage_.bridges) {
    const auto own = bridge.topic("bridge/" + bridge.name);
    std::vector<std::string> ids;
    for (const auto& screen : bridge.screens) ids.push_back('"' + screen.id + '"');
    std::ranges::sort(ids);
    wanted[own + "/availability"] = "online";
    wanted[own + "/info"] = R"("displays":[)" + join(ids, ",") + "]";
    wanted[own + "/health"] = "{";
    devices_.insert(own);
    for (const auto& screen : bridge.screens) want_display(wanted, bridge, screen);
    for (const auto& group : {std::string{"all"}, bridge.group()}) {
      if (has_whole(bridge, group)) want_group(wanted, bridge, group);
    }
  }
  const auto difference = compare(wanted);
  return difference.empty() ? compare_discovery() : difference;
}

void Truth::want_display(Wanted& wanted, const BridgePlan& bridge, const Screen& screen) {
  const auto& display = stage_.hardware(screen.port);
  const auto start = bridge.topic(screen.id);
  devices_.insert(start);
  wanted[start + "/availability"] = "online";
  wanted[start + "/info"] = fmt::format(R"("name":"Screen {}","bridge":"{}")", screen.renamings, bridge.name);
  wanted[start + "/state"] = fmt::format(R"("volume":{},)", to_text(display.value("volume")));
  for (const std::string name : {"power", "input", "signal", "volume", "mute", "brightness"}) {
    if (name != "brightness" || !screen.without_brightness)
      wanted[fmt::format("{}/{}/state", start, name)] = to_text(display.value(name));
  }
  optional_.insert(start + "/mute/state");
  wanted[start + "/on_hours/state"] = "";
  for (const auto& [name, value] :
       {std::pair{"power_status", "on"}, {"link", "ok"}, {"problem", "OFF"}, {"problem_cause", "ok"}})
    wanted[fmt::format("{}/{}/state", start, name)] = value;
}

void Truth::want_group(Wanted& wanted, const BridgePlan& bridge, const std::string& id) {
  const auto start = bridge.topic(id);
  devices_.insert(start);
  std::set<std::string> volumes;
  for (const auto& screen : bridge.screens) {
    if (id == "all" || screen.in_group) volumes.insert(to_text(stage_.hardware(screen.port).value("volume")));
  }
  wanted[start + "/availability"] = "online";
  wanted[start + "/info"] = fmt::format(R"("bridge":"{}")", bridge.name);
  wanted[start + "/state"] = R"("power":"ON")";
  wanted[start + "/power/state"] = "ON";
  wanted[start + "/problem/state"] = "OFF";
  if (volumes.size() == 1) wanted[start + "/volume/state"] = *volumes.begin();
  for (const auto* name : {"input", "mute", "brightness"}) {
    wanted[*optional_.insert(fmt::format("{}/{}/state", start, name)).first] = "";
  }
}

std::string Truth::compare(const Wanted& wanted) {
  const auto& retained = stage_.site.retained_messages;
  for (const auto& [topic, payload] : retained) {
    if (topic.starts_with("homeassistant/")) continue;
    const auto found = wanted.find(topic);
    const bool required = found != wanted.end() && !optional_.contains(topic);
    if (!required && excused_.contains({topic, payload})) continue;
    if (found == wanted.end()) return fmt::format("{} is left over", topic);
    const auto& part = found->second;
    if (payload.starts_with('{') || part.empty() ? !has_part(payload, part) : payload != part)
      return fmt::format("{} is {}, and should have {}", topic, payload.substr(0, 100), part);
  }
  const bool info_fits = stage_.site.broker().manners.terms.largest_packet >= 2000;
  for (const auto& [topic, part] : wanted) {
    const bool may_lack = optional_.contains(topic) || stage_.is_denied(topic) ||
                          (!info_fits && topic.ends_with("/info") && !has_part(topic, "/bridge/"));
    if (!may_lack && !retained.contains(topic)) return topic + " is missing";
  }
  return {};
}

/// Each device has exactly one document, whatever its topic.
std::string Truth::compare_discovery() {
  const bool expected = stage_.bridges.front().discovery && !stage_.is_denied("homeassistant/");
  auto missing = expected ? devices_ : std::set<std::string>{};
  for (const auto& [topic, payload] : stage_.site.retained_messages) {
    if (!topic.starts_with("homeassistant/")) continue;
    constexpr std::string_view key = R"("identifiers":")";
    const auto start = payload.find(key) + key.size();
    if (missing.erase(payload.substr(start, payload.find('"', start) - start)) == 0) return topic + " is left over";
    if (has_part(payload, R"({"platform":"number"})")) return topic + " still tells of a dropped component";
  }
  const bool all_fit = stage_.site.broker().manners.terms.largest_packet >= 2000;
  return missing.empty() || !all_fit ? "" : *missing.begin() + " has no discovery document";
}

}  // namespace d2m::test::brokers
