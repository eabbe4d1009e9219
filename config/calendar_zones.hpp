#pragma once

#include <map>
#include <variant>

#include "config/recurrence.hpp"

namespace d2m {

/// The clocks that a calendar's times are on. Each call may throw BadValue, at `line` if the zone is unknown.
class CalendarZones {
 public:
  /// `home` is for dates and floating times. The arguments must outlive this.
  CalendarZones(const std::vector<CalendarPart>& parts, const Zone& home, Recurrences& recurrences);

  UnixTime when(const CalendarTime& time, const CalendarLine& line);
  /// What the clock of `like` shows at a moment.
  LocalTime local(UnixTime moment, const CalendarTime& like, const CalendarLine& line);

 private:
  /// A zone that only the file knows, such as Outlook's "W. Europe Standard Time".
  struct OwnZone {
    struct Change {
      UnixTime moment;
      std::chrono::seconds before;
      std::chrono::seconds after;
    };
    std::vector<Change> changes;  ///< in order, and at least one

    UnixTime when(LocalTime time) const;
    LocalTime local(UnixTime time) const;
  };
  using AnyZone = std::variant<Zone, OwnZone>;

  const AnyZone& zone_of(const CalendarTime& time, const CalendarLine& line);
  OwnZone read_zone(const CalendarPart& definition);

  AnyZone home_;
  AnyZone utc_;
  Recurrences& recurrences_;
  std::map<std::string, const CalendarPart*> definitions_;
  std::map<std::string, AnyZone> known_;
};

}  // namespace d2m
