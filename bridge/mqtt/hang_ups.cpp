#include "bridge/mqtt/hang_ups.hpp"

#include <spdlog/spdlog.h>

#include <algorithm>
#include <utility>

#include "model/text.hpp"

namespace d2m {
namespace {

constexpr int strikes_for_a_ban = 2;
constexpr int strikes_for_a_vital_ban = 5;
constexpr Duration first_term = 5min;
/// For what may well be the victim of a bad link, or would be sorely missed.
constexpr Duration short_first_term = 10s;
constexpr Duration longest_term = 6h;
constexpr std::size_t smallest_likely_limit = 1000;
// The sender of a command chooses its response topic, so these could grow without end.
constexpr std::size_t most_suspects = 1000;
constexpr std::size_t most_bans = 1000;
constexpr std::size_t most_families = 100000;

std::string name_of(const HangUps::Act& act) {
  return act.size > 0 ? std::string{act.topic} : "the subscription to " + std::string{act.topic};
}

bool matches(std::string_view filter, std::string_view topic) {
  const auto wanted = split(filter, '/');
  const auto levels = split(topic, '/');
  for (std::size_t i = 0; i < wanted.size(); ++i) {
    if (wanted[i] == "#") return true;
    if (i == levels.size() || (wanted[i] != "+" && wanted[i] != levels[i])) return false;
  }
  return wanted.size() == levels.size();
}

}  // namespace

HangUps::HangUps(std::string base_topic, Agenda& agenda, std::function<void()> on_parole)
    : base_topic_{std::move(base_topic)}, agenda_{agenda}, on_parole_{std::move(on_parole)} {}

bool HangUps::Ban::covers(const Act& act) const {
  if (above > 0) return act.size > above;
  return act.size > 0 ? matches(filter, act.topic) : filter == name_of(act);
}

HangUps::Verdict HangUps::judge(const Act& act) const {
  auto verdict = !strikes_.empty() && strikes_.contains(name_of(act)) ? Verdict::send_alone : Verdict::send;
  for (const auto& each : bans_) {
    if (!each.covers(act)) continue;
    if (!each.paroled) return Verdict::withhold;
    verdict = Verdict::send_alone;
  }
  return verdict;
}

std::size_t HangUps::largest_packet() const {
  const auto limit = std::ranges::find_if(bans_, [](const Ban& each) { return each.above > 0 && !each.paroled; });
  return limit == bans_.end() ? any_size : limit->above;
}

void HangUps::answered(const Act& act) {
  if (!strikes_.empty()) strikes_.erase(name_of(act));
  if (act.size == 0) accepted_families_.insert(std::hash<std::string>{}(name_of(act)));
  largest_accepted_ = std::max(largest_accepted_, act.size);
  if (!act.accepted_before && accepted_families_.size() < most_families) {
    for (const auto& family : families_of(act)) accepted_families_.insert(std::hash<std::string>{}(family));
  }
  std::erase_if(bans_, [&](const Ban& each) {
    if (!each.paroled || !each.covers(act)) return false;
    if (each.above == 0 && of_bans_.allows()) spdlog::info("the broker takes {} again", printable(each.filter, 256));
    return true;
  });
}

void HangUps::suspect(const Act& act) {
  if (strikes_.size() >= most_suspects) strikes_.clear();
  strikes_.try_emplace(name_of(act), 0);
}

void HangUps::strike(const Act& act) {
  if (const auto again = std::ranges::find_if(bans_, [&](const Ban& each) { return each.covers(act); });
      again != bans_.end()) {
    again->term = std::min(again->term * 3, longest_term);
    return serve(*again);
  }
  suspect(act);
  const auto family = family_to_ban(act);
  const bool has_precedent = !family.empty() || (largest_packet() != any_size && act.size > smallest_likely_limit);
  if (++strikes_[name_of(act)] < (act.vital ? strikes_for_a_vital_ban : strikes_for_a_ban) && !has_precedent) return;
  const bool largest_yet = act.size > std::max(largest_accepted_, smallest_likely_limit);
  largest_yet&& family.empty() ? limit_size(act) : ban(act, family);
}

/// The topics that an access rule would treat alike, the narrowest first.
std::vector<std::string> HangUps::families_of(const Act& act) const {
  if (act.size == 0) return {};
  const std::string topic{act.topic};
  if (!topic.starts_with(base_topic_ + "/")) {
    const auto levels = split(topic, '/');
    if (levels.size() > 3 && levels.back() == "config")
      return {topic.substr(0, topic.rfind('/', topic.rfind('/') - 1)) + "/+/config"};
    return {std::string{levels.front()} + "/#"};
  }
  const auto end_of_id = topic.find('/', base_topic_.size() + 1);
  if (end_of_id == std::string::npos) return {};
  const auto rest = topic.substr(end_of_id);
  std::vector families{base_topic_ + "/+" + rest, topic.substr(0, end_of_id) + "/#"};
  if (rest != "/state" && rest.ends_with("/state")) families.push_back(base_topic_ + "/+/+/state");
  return families;
}

/// One of which another member is left out already, and none was ever taken. Otherwise a fleet would need a broken
/// connection for each of its displays.
std::string HangUps::family_to_ban(const Act& act) const {
  for (auto& family : families_of(act)) {
    const auto is_member = [&](const Ban& each) { return each.above == 0 && matches(family, each.filter); };
    if (!accepted_families_.contains(std::hash<std::string>{}(family)) && std::ranges::any_of(bans_, is_member))
      return std::move(family);
  }
  return {};
}

void HangUps::ban(const Act& act, const std::string& family) {
  strikes_.erase(name_of(act));
  const auto filter = family.empty() ? name_of(act) : family;
  // If it was this topic that suggested a limit on size, there is none.
  std::erase_if(
      bans_, [&](const Ban& each) { return each.above > 0 ? each.filter == act.topic : matches(filter, each.filter); });
  if (bans_.size() >= most_bans) bans_.erase(bans_.begin());
  const bool in_doubt =
      act.vital || act.accepted_before || accepted_families_.contains(std::hash<std::string>{}(name_of(act)));
  auto& added = bans_.emplace_back(Ban{filter, 0, in_doubt ? short_first_term : first_term});
  serve(added);
  if (!of_bans_.allows()) return;
  spdlog::warn(
      "the broker hangs up on {}, so {} left out, and tried again in {}; check its access rules, and set [mqtt] retain "
      "= false if it has no retained messages",
      printable(name_of(act), 256), family.empty() ? "that is" : "all of " + printable(family, 256) + " is",
      to_text(added.term));
}

void HangUps::limit_size(const Act& act) {
  const auto limit = std::max({largest_accepted_, smallest_likely_limit, act.size / 2});
  std::erase_if(bans_, [](const Ban& each) { return each.above > 0; });
  serve(bans_.emplace_back(Ban{std::string{act.topic}, limit, first_term}));
  if (!of_bans_.allows()) return;
  spdlog::warn("the broker hangs up on {}, whose {} bytes may be too large for it; keeping to {} bytes",
               printable(act.topic, 256), act.size, limit);
}

void HangUps::serve(Ban& ban) {
  ban.paroled = false;
  ban.until = agenda_.now() + ban.term;
  agenda_.after(ban.term, [this] { parole_if([this](const Ban& each) { return each.until <= agenda_.now(); }); });
}

void HangUps::parole_all() {
  strikes_.clear();
  parole_if([](const Ban&) { return true; });
}

void HangUps::parole_if(const std::function<bool(const Ban&)>& due) {
  bool any = false;
  for (auto& each : bans_) {
    if (due(each) && !std::exchange(each.paroled, true)) any = true;
  }
  if (any) on_parole_();
}

}  // namespace d2m
