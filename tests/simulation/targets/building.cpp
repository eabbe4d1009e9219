#include "tests/simulation/targets/building.hpp"

#include <fmt/core.h>

#include "topics/json.hpp"

namespace d2m::test::targets {
namespace {

using namespace std::chrono;

constexpr std::array day_names{"Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun"};
constexpr UnixTime berlin_summer_begins = sys_days{2027y / 3 / 28} + 1h;
constexpr sys_days good_friday = 2027y / 3 / 26;

/// Counts the edges so far: odd within the hours.
int edges_before(const Building::Hours& hours, UnixTime time) {
  const auto local = time + (time < berlin_summer_begins ? 1h : 2h);
  int edges = 0;
  for (sys_days day = 2027y / 3 / 1; day <= local; day += days{1}) {
    if ((hours.days >> (weekday{day}.iso_encoding() - 1) & 1) == 0 || day == good_friday) continue;
    edges += (local >= day + hours.opens * 1h ? 1 : 0) + (local >= day + (hours.opens + hours.length) * 1h ? 1 : 0);
  }
  return edges;
}

std::string lines_of(std::string_view table, const Values& values) {
  std::string text;
  for (const auto& [name, value] : values) text += fmt::format("{}.{} = '{}'\n", table, name, value);
  return text;
}

}  // namespace

Building::Building(Dice& dice, bool quiet) : poll{quiet ? 120s : 5s}, dice_{dice}, staggered_{dice.one_in(3)} {
  for (int i = dice.between(1, 2); i > 0; --i) {
    auto& hours = schedules_.emplace_back(Hours{dice.between(1, 127), dice.between(4, 12), dice.between(1, 11)});
    hours.during = random_values(false);
    hours.during["power"] = "ON";
    if (!dice.one_in(4)) hours.otherwise["power"] = "OFF";
    if (dice.one_in(3)) hours.restore_after = 20min;
  }
  for (int i = dice.between(2, 4); i > 0; --i) {
    auto& screen = screens.emplace_back(Screen{fmt::format("d{}", i)});
    screen.protocol = dice.pick(std::array{"philips-sicp", "samsung-mdc", "lg", "nec", "sony-bravia-ip", "planar"});
    screen.groups =
        dice.pick(std::vector<std::vector<std::string>>{{}, {"wing"}, {"wing", "floor"}, {"floor", "wing"}});
    if (!dice.one_in(4)) screen.schedule = dice.between(0, std::ssize(schedules_) - 1);
  }
}

Values Building::random_values(bool with_power) {
  Values values;
  if (with_power) values["power"] = dice_.one_in(3) ? "OFF" : "ON";
  if (dice_.one_in(2)) values["input"] = dice_.one_in(2) ? "hdmi1" : "hdmi2";
  if (values.empty() || dice_.one_in(2)) values["volume"] = std::to_string(dice_.between(1, 4) * 10);
  return values;
}

std::string Building::configuration() const {
  auto text = fmt::format(
      "[bridge]\ntime_zone = 'Europe/Berlin'\npower_stagger = {}\n[telemetry]\ninterval = '1h'\n"
      "[mqtt]\nlow_latency = false\nkeepalive = '{}'\n"
      "[defaults]\nwatts = 100\npoll_status = '{}'\npoll_settings = 0\npoll_diagnostics = 0\n",
      staggered_ ? 7 : 0, to_text(2 * poll), to_text(poll));
  for (std::size_t i = 0; i < schedules_.size(); ++i) {
    const auto& hours = schedules_[i];
    text += fmt::format("[schedules.s{}]\nholidays = ['2027-03-26']\nhours = [", i);
    for (std::size_t day = 0; day < day_names.size(); ++day) {
      if ((hours.days >> day & 1) != 0)
        text += fmt::format("'{} {:02}:00-{:02}:00', ", day_names.at(day), hours.opens, hours.opens + hours.length);
    }
    text += "]\n" + lines_of("during", hours.during) + lines_of("otherwise", hours.otherwise);
    if (hours.restore_after) text += fmt::format("restore_after = '{}'\n", to_text(*hours.restore_after));
  }
  for (const auto& screen : screens) {
    text +=
        fmt::format("[displays.{0}]\nprotocol = '{1}'\nport = 'tcp://{0}.example:4001'\nname = 'N{2}'\ngroups = {3}\n",
                    screen.id, screen.protocol, screen.renamed, Json(screen.groups).dump());
    if (screen.schedule) text += fmt::format("schedule = 's{}'\n", *screen.schedule);
  }
  return text;
}

std::string Building::payload_of(const Desire& desire) {
  Json json(desire.values);
  if (desire.until) json["until"] = Zone{}.stamp(*desire.until);
  if (desire.restore_after) json["restore_after"] = to_text(*desire.restore_after);
  if (desire.locked) json["locked"] = true;
  return json.dump();
}

Building::Wants Building::wants(const Screen& screen, UnixTime time) const {
  auto owners = screen.groups;
  owners.insert(owners.begin(), screen.id);
  owners.emplace_back("all");
  Wants all;
  for (const bool locked : {true, false}) {
    for (const auto& owner : owners) {
      const auto found = desires.find(owner);
      if (found == desires.end()) continue;
      const auto& desire = found->second;
      if (desire.locked != locked || (desire.until && *desire.until <= time)) continue;
      const auto spell = fmt::format("{} {}", owner, desire.until.value_or(UnixTime{}).time_since_epoch().count());
      for (const auto& [name, value] : desire.values) all.insert({name, {value, spell, desire.restore_after, locked}});
    }
  }
  if (!screen.schedule) return all;
  const auto& hours = schedules_.at(*screen.schedule);
  const auto edges = edges_before(hours, time);
  for (const auto& [name, value] : edges % 2 == 1 ? hours.during : hours.otherwise)
    all.insert({name, {value, std::to_string(edges), hours.restore_after}});
  return all;
}

}  // namespace d2m::test::targets
