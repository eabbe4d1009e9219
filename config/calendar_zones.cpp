#include "config/calendar_zones.hpp"

#include <algorithm>

#include "config/values.hpp"

namespace d2m {
namespace {

UnixTime at_offset(LocalTime time, std::chrono::seconds offset) { return UnixTime{time.time_since_epoch() - offset}; }
LocalTime at_offset(UnixTime time, std::chrono::seconds offset) { return LocalTime{time.time_since_epoch() + offset}; }

}  // namespace

CalendarZones::CalendarZones(const std::vector<CalendarPart>& parts, const Zone& home, Recurrences& recurrences)
    : home_{home}, utc_{*Zone::named("UTC")}, recurrences_{recurrences} {
  for (const auto& part : parts) {
    if (part.name == "VTIMEZONE") definitions_.emplace(read_zone_id(part.require("TZID")), &part);
  }
}

UnixTime CalendarZones::when(const CalendarTime& time, const CalendarLine& line) {
  return std::visit([&](const auto& zone) { return zone.when(time.local); }, zone_of(time, line));
}

LocalTime CalendarZones::local(UnixTime moment, const CalendarTime& like, const CalendarLine& line) {
  return std::visit([&](const auto& zone) { return zone.local(moment); }, zone_of(like, line));
}

const CalendarZones::AnyZone& CalendarZones::zone_of(const CalendarTime& time, const CalendarLine& line) {
  if (time.kind != CalendarTime::zoned) return time.kind == CalendarTime::utc ? utc_ : home_;
  const auto& id = time.zone;
  if (const auto known = known_.find(id); known != known_.end()) return known->second;

  // The machine's rules for a place are newer than the file's copy. A name such as "EST" may mean something else there.
  const auto definition = definitions_.find(id);
  const bool is_path = id.starts_with('/') || id.find('.') != std::string::npos;
  if (!is_path && (id.find('/') != std::string::npos || definition == definitions_.end())) {
    if (const auto zone = Zone::named(id)) return known_.emplace(id, *zone).first->second;
  }
  if (definition == definitions_.end()) {
    throw line.mistake("the file has no VTIMEZONE for " + in_quotes(id) +
                       R"(; export it again, or name a zone such as "Europe/Berlin")");
  }
  return known_.emplace(id, read_zone(*definition->second)).first->second;
}

/// libical's own zones would expand their rules without a limit.
CalendarZones::OwnZone CalendarZones::read_zone(const CalendarPart& definition) {
  OwnZone zone;
  for (const auto& season : definition.parts) {
    if (season.name != "STANDARD" && season.name != "DAYLIGHT") continue;
    const auto before = read_utc_offset(season.require("TZOFFSETFROM"));
    const auto after = read_utc_offset(season.require("TZOFFSETTO"));
    const auto on_clock = [&](const CalendarTime& time) {
      return time.kind == CalendarTime::utc ? time.local + before : time.local;
    };
    const auto add = [&](LocalTime onset) { zone.changes.push_back({at_offset(onset, before), before, after}); };
    const auto start = on_clock(read_calendar_time(season.require("DTSTART")));
    add(start);
    for (const auto& line : season.lines) {
      if (line.name == "RRULE") std::ranges::for_each(recurrences_.expand(line, start, on_clock), add);
      if (line.name != "RDATE") continue;
      for (const auto& period : read_calendar_periods(line)) add(on_clock(period.start));
    }
  }
  if (zone.changes.empty()) throw BadValue{"this VTIMEZONE has neither STANDARD nor DAYLIGHT", definition.number};
  std::ranges::sort(zone.changes, {}, &OwnZone::Change::moment);
  return zone;
}

UnixTime CalendarZones::OwnZone::when(LocalTime time) const {
  const auto onset = [](const Change& change) { return at_offset(change.moment, change.before); };
  const auto next = std::ranges::upper_bound(changes, time, {}, onset);
  if (next == changes.begin()) return at_offset(time, next->before);
  return std::max(at_offset(time, std::prev(next)->after), std::prev(next)->moment);
}

LocalTime CalendarZones::OwnZone::local(UnixTime time) const {
  const auto next = std::ranges::upper_bound(changes, time, {}, &Change::moment);
  return at_offset(time, next == changes.begin() ? next->before : std::prev(next)->after);
}

}  // namespace d2m
