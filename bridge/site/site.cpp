#include "bridge/site/site.hpp"

namespace d2m {

Site::Site(Agenda::Clock clock, std::function<std::tm()> local_time, Fleet::MakeLine make_line)
    : agenda_{std::move(clock)}, fleet_{std::move(make_line), {audience_, std::move(local_time), stagger_}, audience_} {
  add(groups_);
  add(journal_);
}

void Site::apply(Settings settings) {
  stagger_.interval = settings.power_stagger;
  other_shards_ = std::move(settings.other_shards).value_or(OtherShards{});
  groups_.dissolve();
  fleet_.apply(std::move(settings.lines), agenda_.now());
  groups_.form(fleet_.members(), other_shards_.split_groups);
  audience_.reconfigured();
}

bool Site::has(std::string_view display_or_group) const {
  return fleet_.members().contains(display_or_group) || groups_.members_of(display_or_group) != nullptr;
}

std::size_t Site::submit(Order order) {
  if (const auto display = fleet_.members().find(order.target); display != fleet_.members().end())
    return hand_out(std::move(order), {&display->second, 1}, agenda_.now());
  const auto* members = groups_.members_of(order.target);
  return members != nullptr ? hand_out(std::move(order), *members, agenda_.now()) : 0;
}

}  // namespace d2m
