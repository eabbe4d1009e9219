#include "config/shard.hpp"

#include <fmt/core.h>

#include "config/port.hpp"
#include "config/problem.hpp"
#include "config/values.hpp"
#include "model/text.hpp"

namespace d2m {
namespace {

constexpr int most_shards = 1000;

/// SplitMix64's finaliser: ports that differ in one digit must land far apart.
std::uint64_t scramble(std::uint64_t value) {
  value = (value ^ (value >> 30U)) * 0xBF58476D1CE4E5B9U;
  value = (value ^ (value >> 27U)) * 0x94D049BB133111EBU;
  return value ^ (value >> 31U);
}

}  // namespace

Shard parse_shard(std::string_view text) {
  const auto parts = split(text, '/');
  const auto index = parse_integer(parts.front()).value_or(-1);
  const auto count = parse_integer(parts.back()).value_or(0);
  if (parts.size() != 2 || index < 0 || index >= count || count > most_shards) {
    throw BadValue{"--shard takes I/N such as 0/3, with I from 0 to N-1 and N up to 1000, not " + in_quotes(text)};
  }
  return {static_cast<int>(index), static_cast<int>(count)};
}

/// Rendezvous hashing: each shard draws a lot for the port, and the highest wins.
int shard_of(std::string_view port, int count) {
  const auto lot = [hash = std::uint64_t{stable_hash(port)}](int shard) {
    return scramble(hash << 32U | static_cast<std::uint64_t>(shard));
  };
  int winner = 0;
  for (int shard = 1; shard < count; ++shard) {
    if (lot(shard) > lot(winner)) winner = shard;
  }
  return winner;
}

void keep_shard(Settings& settings, Shard shard) {
  settings.bridge_name += "-" + std::to_string(shard.index);
  settings.mqtt.client_id += "-" + std::to_string(shard.index);
  if (auto& bacnet = settings.bacnet) {
    if (static_cast<int>(bacnet->device_instance) + shard.count - 1 > BacnetSettings::highest_instance) {
      throw BadValue{
          fmt::format("bacnet.device_instance {} leaves no room for {} shards: each adds its number, up to {}",
                      bacnet->device_instance, shard.count, BacnetSettings::highest_instance)};
    }
    bacnet->device_instance += static_cast<std::uint32_t>(shard.index);
    bacnet->device_name += "-" + std::to_string(shard.index);
  }

  auto& others = settings.other_shards.emplace();
  std::map<std::string, std::set<int>> shards_by_group;
  std::erase_if(settings.lines, [&](const LineSettings& line) {
    // A line stays with its shard when its server changes to another mode.
    const int owner = shard_of(line.tcp ? to_text(NetworkPort{*line.tcp}) : line.port, shard.count);
    for (const auto& display : line.displays) {
      if (owner != shard.index) others.ids.insert(display.id);
      shards_by_group["all"].insert(owner);
      for (const auto& group : display.groups) shards_by_group[group].insert(owner);
    }
    return owner != shard.index;
  });
  for (const auto& [group, owners] : shards_by_group) {
    if (owners.size() > 1) others.split_groups.insert(group);
    if (owners.size() == 1 && !owners.contains(shard.index)) others.ids.insert(group);
  }
}

}  // namespace d2m
