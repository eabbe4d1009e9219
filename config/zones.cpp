#include "config/zones.hpp"

#include <algorithm>
#include <cstdlib>
#include <filesystem>

#include "config/values.hpp"
#include "model/text.hpp"

namespace d2m {
namespace {

/// Such as "Europe/Berlin". The database's other files and folders start in lower case.
std::vector<std::string> zone_names() {
  const char* chosen = std::getenv("TZDIR");
  const std::filesystem::path folder = chosen != nullptr && *chosen != '\0' ? chosen : "/usr/share/zoneinfo";
  std::vector<std::string> names;
  std::error_code error;
  for (std::filesystem::recursive_directory_iterator file{folder, error}, end; file != end; file.increment(error)) {
    auto name = file->path().lexically_relative(folder).string();
    if (name[0] >= 'A' && name[0] <= 'Z' && file->is_regular_file(error)) names.push_back(std::move(name));
  }
  std::ranges::sort(names);
  return names;
}

std::string city_of(const std::string& zone) { return zone.substr(zone.rfind('/') + 1); }

std::optional<std::string> nearest_zone(const std::string& text, std::vector<std::string> names) {
  // Etc/GMT+1 lies west of Greenwich, and neither it nor EST has summer time, so only places are proposed.
  std::erase_if(names, [](const std::string& name) { return name == city_of(name) || name.starts_with("Etc/"); });
  std::vector<std::string> cities(names.size());
  std::ranges::transform(names, cities.begin(), city_of);
  const auto city = nearest(city_of(text), cities);
  return city ? *std::ranges::find(names, *city, city_of) : nearest(text, names);
}

}  // namespace

Zone parse_zone(const std::string& text) {
  const bool is_path = text.starts_with('/') || text.find('.') != std::string::npos;
  if (const auto zone = is_path ? std::nullopt : Zone::named(text)) return *zone;
  const auto names = zone_names();
  if (names.empty()) throw BadValue{"this machine has no time zones; install the package tzdata"};
  if (const auto same = std::ranges::find(names, lower(text), lower); same != names.end()) {
    if (const auto zone = Zone::named(*same)) return *zone;
  }
  const auto near = nearest_zone(text, names);
  throw BadValue{"there is no time zone " + in_quotes(text) +
                 (near ? "; did you mean \"" + *near + "\"?" : R"(; name a place, such as "Europe/Berlin")")};
}

Zone zone_of_machine(const Environment& environment, Problems& problems) {
  const std::string link = "/etc/localtime";
  const auto variable = environment("TZ");
  std::error_code error;
  if (!variable && (!std::filesystem::is_symlink(link, error) || std::filesystem::exists(link, error))) return {};
  const auto name = variable.value_or(link);
  if (const auto zone = Zone::named(name.substr(name.starts_with(':') ? 1 : 0))) return *zone;
  problems.push_back({.key = variable ? "TZ" : "",
                      .message = in_quotes(name) + " is no time zone of this machine, so times are in UTC; set " +
                                 R"(bridge.time_zone to one such as "Europe/Berlin")",
                      .warning = true});
  return *Zone::named("UTC");
}

}  // namespace d2m
