#include "config/load.hpp"

#include <algorithm>
#include <tuple>

#include "config/bacnet_section.hpp"
#include "config/http_section.hpp"
#include "config/lines.hpp"
#include "config/mqtt_section.hpp"
#include "config/schedule_section.hpp"
#include "config/text_file.hpp"
#include "config/values.hpp"
#include "config/zones.hpp"

namespace d2m {
namespace {

Inventory read_inventory(Section& root, const std::filesystem::path& folder) {
  Inventory inventory;
  std::string encoding;
  root.read("inventory_encoding", encoding, parse_name);
  root.value("inventory", [&](const std::string& path) {
    const auto file = (folder / parse_label(path)).lexically_normal();
    inventory = {read_file(file), file, encoding, root.problems()};
  });
  return inventory;
}

Settings read_settings(const Entry& document, const std::filesystem::path& folder, const Environment& environment,
                       Problems& problems) {
  Settings settings;
  Section root{&document, {}, problems};

  auto bridge = root.child("bridge");
  bridge.read("name", settings.bridge_name, parse_name);
  bridge.read("power_stagger", settings.power_stagger, parse_duration);
  bridge.read("time_zone", settings.zone, parse_zone);
  if (!bridge.has("time_zone")) settings.zone = zone_of_machine(environment, problems);
  bridge.report_unknown_keys();

  auto home_assistant = root.child("homeassistant");
  home_assistant.read("enabled", settings.home_assistant, parse_flag);
  home_assistant.read("discovery_prefix", settings.discovery_prefix, parse_topic_prefix);
  home_assistant.read("status_topic", settings.home_assistant_status_topic, parse_topic);
  home_assistant.report_unknown_keys();

  auto telemetry = root.child("telemetry");
  telemetry.read("interval", settings.telemetry_interval, parse_interval);
  telemetry.report_unknown_keys();

  settings.mqtt = read_mqtt(root.child("mqtt"), settings.bridge_name, folder, environment);
  settings.http = read_http(root, folder, environment);
  settings.bacnet = read_bacnet(root, settings.bridge_name, environment);
  const auto defaults = root.child("defaults");
  auto schedules = read_schedules(root.child("schedules"), settings.zone, folder);
  NumberReader numbers;
  settings.lines =
      read_lines(root.child("displays"), read_inventory(root, folder), defaults, folder, numbers, schedules.names);
  numbers.read_groups(root.child("groups"), settings.lines);
  settings.numbers = numbers.take();
  check_wanted_values(schedules.wanted, settings.lines, problems);
  settings.schedules = std::move(schedules.by_name);
  root.report_unknown_keys();
  return settings;
}

/// In the order of the file, and a mistake in [defaults] once rather than for every display.
void tidy(Problems& problems, const std::string& file) {
  const auto order = [](const Problem& problem) {
    return std::tie(problem.file, problem.line, problem.key, problem.message);
  };
  std::ranges::sort(problems, {}, order);
  problems.erase(std::unique(problems.begin(), problems.end()), problems.end());
  for (auto& problem : problems) {
    if (problem.file.empty()) problem.file = file;
  }
}

void set_warnings_apart(Loaded& loaded) {
  std::ranges::copy_if(loaded.problems, std::back_inserter(loaded.warnings), &Problem::warning);
  std::erase_if(loaded.problems, std::mem_fn(&Problem::warning));
}

}  // namespace

Loaded load_settings(const std::string& file, const Environment& environment) {
  try {
    return parse_settings(read_file(file), file, environment);
  } catch (const BadValue& bad) {
    return {{}, {{file, 0, {}, bad.message}}};
  }
}

Loaded parse_settings(std::string_view content, const std::string& file, const Environment& environment) {
  Loaded loaded;
  try {
    const auto document = parse_toml(decode_text(content));
    if (document.children.empty())
      throw BadValue{"the file holds no settings; it needs a table such as [displays.lobby]"};
    loaded.settings = read_settings(document, std::filesystem::path{file}.parent_path(), environment, loaded.problems);
  } catch (const BadValue& bad) {
    loaded.problems.push_back({{}, bad.line, {}, bad.message});
  }
  tidy(loaded.problems, file);
  set_warnings_apart(loaded);
  return loaded;
}

Loaded settings_for_one_display(const std::map<std::string, std::string>& keys) {
  Entry display{"display"};
  for (const auto& [key, text] : keys) display.children.push_back({key, 0, Entry::quoted, text});
  const Entry displays{.children = {display}};

  Loaded loaded;
  NumberReader numbers;
  loaded.settings.lines = read_lines({&displays, {}, loaded.problems}, {}, {nullptr, {}, loaded.problems}, {}, numbers);
  for (auto& problem : loaded.problems) {
    if (!problem.file.empty()) continue;
    problem.key = "--" + problem.key.substr(problem.key.rfind('.') + 1);
    std::ranges::replace(problem.key, '_', '-');
  }
  set_warnings_apart(loaded);
  return loaded;
}

}  // namespace d2m
