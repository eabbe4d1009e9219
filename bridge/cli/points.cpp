#include "topics/points.hpp"

#include <fmt/core.h>

#include <cstdio>
#include <deque>
#include <fstream>

#include "bridge/bacnet/ede.hpp"
#include "bridge/cli/commands.hpp"
#include "bridge/core/initial_state.hpp"
#include "bridge/io/live_line.hpp"
#include "model/group.hpp"

namespace d2m::cli {
namespace {

/// The displays and groups of a configuration, before anything is known of them.
struct States {
  explicit States(const Settings& settings) {
    for (const auto& line : settings.lines) {
      for (const auto& display : line.displays) displays.push_back(&owned.emplace_back(initial_state(display, nobody)));
    }
    for (const auto& [id, members] : members_by_group(displays)) groups.try_emplace(id, id, members, nobody);
  }

  DisplayListener nobody;
  std::deque<DisplayState> owned;
  std::vector<const DisplayState*> displays;
  std::map<std::string, Group> groups;
};

bacnet::Directory directory_of(const Settings& settings, const States& states) {
  bacnet::Directory directory;
  const auto& numbers = settings.numbers;
  for (const auto* display : states.displays) {
    if (numbers.contains(display->id())) directory.add_display(*display, numbers.at(display->id()));
  }
  for (const auto& [id, members] : members_by_group(states.displays)) {
    const bool is_split = settings.other_shards && settings.other_shards->split_groups.contains(id);
    if (numbers.contains(id))
      directory.add_group(id, numbers.at(id), is_split ? nullptr : &states.groups.at(id).state(), members);
  }
  directory.finish();
  return directory;
}

void write_whole_file(const std::string& path, const std::string& content) {
  std::ofstream file{path, std::ios::binary};
  file << content;
  file.close();
  if (!file) throw std::system_error{errno, std::generic_category(), "cannot write " + path};
  say(path);
}

}  // namespace

int points(const std::string& config_file) {
  const auto loaded = load_settings(config_file, process_environment);
  if (!usable(loaded)) return bad_usage;
  const auto& settings = loaded.settings;

  const States states{settings};
  auto listed = states.displays;
  for (const auto& [id, group] : states.groups) listed.push_back(&group.state());

  const auto csv = points_csv(listed, {settings.mqtt.base_topic, settings.bridge_name}, settings.mqtt.booleans);
  if (std::fputs(csv.c_str(), stdout) == EOF || std::fflush(stdout) != 0) {
    throw std::system_error{errno, std::generic_category(), "cannot write the list"};
  }
  return success;
}

int write_ede(const std::string& config_file, const std::string& shard, const std::string& name) {
  if (name.empty() || name.ends_with('/'))
    throw BadValue{"--ede needs a name for the files to start with, such as displays"};
  const auto loaded = load_share(config_file, shard);
  if (!usable(loaded)) return bad_usage;
  const auto& settings = loaded.settings;
  if (!settings.bacnet) throw BadValue{config_file + ": --ede needs a [bacnet] table with a device_instance"};
  if (settings.numbers.empty()) throw BadValue{config_file + ": there are no points, since no display has a number"};

  const States states{settings};
  const auto today = local_time();
  const auto files =
      bacnet::ede_files(*settings.bacnet, directory_of(settings, states),
                        fmt::format("{}-{:02}-{:02}", today.tm_year + 1900, today.tm_mon + 1, today.tm_mday));
  write_whole_file(name + "_EDE.csv", files.objects);
  write_whole_file(name + "_StateTexts.csv", files.state_texts);
  return success;
}

}  // namespace d2m::cli
