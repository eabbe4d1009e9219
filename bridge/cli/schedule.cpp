#include <fmt/core.h>

#include <cstdio>
#include <system_error>

#include "bridge/cli/commands.hpp"
#include "config/dates.hpp"
#include "config/values.hpp"

namespace d2m::cli {
namespace {

constexpr int most_days_listed = 3660;

template <typename Parse>
auto parse_argument(const std::string& option, const Parse& parse) {
  try {
    return parse();
  } catch (const BadValue& bad) {
    throw BadValue{option + ": " + bad.message};
  }
}

/// A date begins at another moment in each zone.
std::function<UnixTime(const Zone&)> parse_start(const std::string& from) {
  const auto moment =
      from.empty() ? std::chrono::floor<std::chrono::seconds>(std::chrono::system_clock::now()) : parse_stamp(from);
  if (!moment) return [day = parse_date(from)](const Zone& zone) { return zone.when(day); };
  if (!from.empty()) parse_date(from.substr(0, 10));  // for its bounds
  return [moment](const Zone&) { return *moment; };
}

}  // namespace

int list_edges(const std::string& config_file, const std::string& from, const std::string& days) {
  const auto start_in = parse_argument("--from", [&] { return parse_start(from); });
  const std::chrono::days length{
      parse_argument("--days", [&] { return parse_whole_number(days, 1, most_days_listed); })};
  const auto loaded = load_settings(config_file, process_environment);
  for (const auto& warning : loaded.warnings) fmt::print(stderr, "{}\n", to_text(warning));
  if (!usable(loaded)) return bad_usage;
  if (loaded.settings.schedules.empty()) fmt::print(stderr, "{} has no schedules\n", config_file);

  std::multimap<UnixTime, std::string> lines;
  for (const auto& [name, schedule] : loaded.settings.schedules) {
    const std::array alone{&schedule};
    const auto& zone = schedule.zone;
    const auto start = start_in(zone);
    // By the clock just before the start, since a day whose midnight is skipped starts at 01:00.
    const auto end = zone.when(zone.local(start - 1s) + 1s + length);
    const auto listed = lines.size();
    auto shift = shift_at(alone, start - 1s);
    while (shift.until && *shift.until < end) {
      const auto edge = *shift.until;
      shift = shift_at(alone, edge);
      lines.emplace(edge, fmt::format("{} {} {}\n", zone.stamp(edge), name, shift.during ? "during" : "otherwise"));
    }
    if (lines.size() == listed)
      fmt::print(stderr, "{} stays {} its hours in this time\n", name, shift.during ? "within" : "outside");
  }
  for (const auto& [edge, line] : lines) std::fputs(line.c_str(), stdout);
  if (std::fflush(stdout) != 0 || std::ferror(stdout) != 0)
    throw std::system_error{errno, std::generic_category(), "cannot write the list"};
  return success;
}

}  // namespace d2m::cli
