#include "bridge/site/site.hpp"

#include "model/link.hpp"

namespace d2m {

Site::Site(Agenda::Clock clock, std::function<std::tm()> local_time, Fleet::MakeLine make_line)
    : agenda_{std::move(clock)}, fleet_{std::move(make_line), {audience_, std::move(local_time), stagger_}, audience_} {
  add(groups_);
  add(journal_);
  add(chronicle_);
  add(reconciler_);
  add(meters_);
}

void Site::apply(Settings settings) {
  stagger_.interval = settings.power_stagger;
  other_shards_ = std::move(settings.other_shards).value_or(OtherShards{});
  zone_ = settings.zone;
  numbers_ = std::move(settings.numbers);
  reconciler_.configure(std::move(settings.schedules));
  groups_.dissolve();
  fleet_.apply(std::move(settings.lines), agenda_.now());
  groups_.form(fleet_.members(), other_shards_.split_groups);
  audience_.reconfigured();
}

std::span<const Fleet::Member> Site::members_of(std::string_view display_or_group) const {
  if (const auto display = fleet_.members().find(display_or_group); display != fleet_.members().end())
    return {&display->second, 1};
  const auto* members = groups_.members_of(display_or_group);
  return members != nullptr ? std::span{*members} : std::span<const Fleet::Member>{};
}

bool Site::has(std::string_view display_or_group) const { return !members_of(display_or_group).empty(); }

std::size_t Site::submit(Order order) {
  const auto gate = [this](DisplayState& display, const Command& command) {
    if (is_counted_by_bridge(*command.property)) meters_.read(display);
    return reconciler_.objection_to(display, command);
  };
  const auto members = members_of(order.target);
  return hand_out(std::move(order), members, gate, agenda_.now());
}

void Site::desire(Order order, DesireAge age) {
  const std::string id{order.target};
  const auto members = members_of(id);
  auto demand = read_desire(std::move(order), age, members, other_shards_.split_groups.contains(id), agenda_);
  if (!demand) return;
  demand->zone = zone_;
  reconciler_.desire(id, std::move(demand), age == DesireAge::fresh, members);
}

void Site::withdraw_desire(const std::string& display_or_group) {
  reconciler_.desire(display_or_group, std::nullopt, false, members_of(display_or_group));
}

void Site::hold(const std::string& display_or_group, const std::string& property, const std::optional<Value>& value) {
  std::optional<Demand> demand;
  if (value) demand = {Cause::bacnet, "bacnet:" + display_or_group, {{property, to_text(*value)}}, zone_};
  reconciler_.hold(display_or_group, property, std::move(demand), members_of(display_or_group));
}

void Site::recalled() {
  reconciler_.recalled();
  meters_.recalled();
}

void Site::stop() {
  reconciler_.stop();
  meters_.read_all();
  fleet_.stop_taking_commands();
}

}  // namespace d2m
