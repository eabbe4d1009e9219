#include "config/calendar.hpp"

#include <fmt/core.h>

#include <mutex>
#include <set>
#include <utility>

#include "config/calendar_zones.hpp"
#include "model/text.hpp"

namespace d2m {
namespace {

/// An event with its recurrences, less those that are taken out.
class CalendarEvent {
 public:
  CalendarEvent(const CalendarPart& event, CalendarZones& zones, Recurrences& recurrences)
      : event_{event},
        zones_{zones},
        recurrences_{recurrences},
        start_line_{event.require("DTSTART")},
        start_{read_calendar_time(start_line_)},
        // Outlook may write an all-day event as one from midnight to midnight.
        all_day_{start_.kind == CalendarTime::date || event.says("X-MICROSOFT-CDO-ALLDAYEVENT", "TRUE")} {
    if (const auto* end = event.find("DTEND")) {
      length_ = length_between(start_, read_calendar_time(*end), *end);
    } else if (const auto* duration = event.find("DURATION")) {
      length_ = read_calendar_length(*duration);
    }
    for (const auto& line : event.lines) {
      if (line.name == "EXRULE") throw line.mistake("is not supported; list the days in EXDATE");
      if (is_one_of(line.name, {"DTSTART", "DTEND", "DURATION"}) && event.find(line.name) != &line)
        throw line.mistake("stands twice in this event");
      if (line.name == "EXDATE") leave_out(line);
    }
  }

  bool takes_no_time() const { return !all_day_ && length_.days + length_.rest == 0s; }

  /// For an EXDATE, or the RECURRENCE-ID of the event that replaces a recurrence.
  void leave_out(const CalendarLine& line) {
    for (const auto& period : read_calendar_periods(line)) {
      recurrences_.spend(1, line);
      if (all_day_ || period.start.kind == CalendarTime::date) {
        days_left_out_.insert(day_of(period.start, line));
      } else {
        times_left_out_.insert(zones_.when(on_own_clock(period.start), line));
      }
    }
  }

  void add_to(Holidays& holidays) {
    auto start = all_day_ ? CalendarTime{day_of(start_, start_line_), CalendarTime::date} : start_;
    const auto first = start.local;
    add(start, length_, start_line_, holidays);
    for (const auto& line : event_.lines) {
      if (line.name == "RDATE") add_listed(line, holidays);
      if (line.name != "RRULE") continue;
      const auto local_end = [&](const CalendarTime& until) { return last_start(until, line); };
      for (const auto next : recurrences_.expand(line, first, local_end)) {
        start.local = next;
        add(start, length_, start_line_, holidays);
      }
    }
  }

 private:
  CalendarTime on_own_clock(const CalendarTime& time) const {
    return time.kind == CalendarTime::floating ? CalendarTime{time.local, start_.kind, start_.zone} : time;
  }

  /// Programs name a day by its midnight in UTC, by its last second in UTC, or by their own midnight converted to UTC.
  Day day_of(const CalendarTime& time, const CalendarLine& line) {
    const auto clock = time.local - time.day();
    if (time.kind != CalendarTime::utc || clock == 0s || clock == 24h - 1s) return time.day();
    return std::chrono::floor<std::chrono::days>(zones_.local(zones_.when(time, line), {{}, CalendarTime::date}, line));
  }

  LocalTime last_start(const CalendarTime& until, const CalendarLine& line) {
    if (all_day_ || until.kind == CalendarTime::date) return day_of(until, line) + 24h - 1s;
    return until.kind == CalendarTime::utc ? zones_.local(zones_.when(until, line), start_, line) : until.local;
  }

  CalendarLength length_between(const CalendarTime& start, const CalendarTime& end, const CalendarLine& line) {
    CalendarLength length;
    if (all_day_) {
      const bool ends_at_night = end.kind != CalendarTime::date && end.local - end.day() >= 23h + 59min;
      length.days = day_of(end, line) - day_of(start, line) + std::chrono::days{ends_at_night ? 1 : 0};
    } else {
      length.rest = zones_.when(on_own_clock(end), line) - zones_.when(start, start_line_);
    }
    if (length.days + length.rest < 0s) throw line.mistake("the event ends before it begins");
    return length;
  }

  void add_listed(const CalendarLine& line, Holidays& holidays) {
    for (const auto& period : read_calendar_periods(line)) {
      recurrences_.spend(1, line);
      auto start = on_own_clock(period.start);
      if (!all_day_ && start.kind == CalendarTime::date)
        start = {start.day() + (start_.local - start_.day()), start_.kind, start_.zone};
      add(start, period.end ? length_between(start, *period.end, line) : period.length.value_or(length_), line,
          holidays);
    }
  }

  void add(CalendarTime start, const CalendarLength& length, const CalendarLine& line, Holidays& holidays) {
    using std::chrono::days;
    if (all_day_) {
      const auto day = day_of(start, line);
      // Lists of holidays often give one day the same start and end.
      const auto count = std::max(std::chrono::ceil<days>(length.days + length.rest), days{1});
      if (!days_left_out_.contains(day)) holidays.days.push_back({day, day + count});
      return;
    }
    const auto begin = zones_.when(start, line);
    if (days_left_out_.contains(start.day()) || times_left_out_.contains(begin)) return;
    start.local += length.days;
    holidays.times.push_back({begin, zones_.when(start, line) + length.rest});
  }

  const CalendarPart& event_;
  CalendarZones& zones_;
  Recurrences& recurrences_;
  const CalendarLine& start_line_;
  CalendarTime start_;
  bool all_day_;
  CalendarLength length_;
  std::set<Day> days_left_out_;
  std::set<UnixTime> times_left_out_;
};

bool is_cancelled(const CalendarPart& event) { return event.says("STATUS", "CANCELLED"); }

std::string uid_of(const CalendarPart& event) {
  const auto* uid = event.find("UID");
  return uid != nullptr ? uid->text.substr(uid->text.find(':') + 1) : "line " + std::to_string(event.number);
}

/// What the events that share a UID say about each other.
struct EventSeries {
  std::vector<const CalendarLine*> replaced;
  bool cancelled = false;
};

std::map<std::string, EventSeries> series_by_uid(const std::vector<CalendarPart>& parts) {
  std::map<std::string, EventSeries> all;
  for (const auto& part : parts) {
    if (part.name != "VEVENT") continue;
    auto& series = all[uid_of(part)];
    const auto* replaces = part.find("RECURRENCE-ID");
    if (replaces == nullptr) {
      series.cancelled = is_cancelled(part);
    } else if (upper(replaces->text).find("THISANDFUTURE") != std::string::npos) {
      throw replaces->mistake("RANGE=THISANDFUTURE is not supported; end the series there, and begin another");
    } else {
      series.replaced.push_back(replaces);
    }
  }
  return all;
}

Holidays holidays_of(const std::vector<CalendarPart>& parts, const Zone& zone,
                     const std::function<void(int, const char*)>& warn) {
  Holidays holidays;
  Recurrences recurrences;
  CalendarZones zones{parts, zone, recurrences};
  const auto all_series = series_by_uid(parts);
  bool warned = false;
  for (const auto& part : parts) {
    if (part.name != "VEVENT" || is_cancelled(part)) continue;
    const auto& series = all_series.at(uid_of(part));
    const bool replaces = part.find("RECURRENCE-ID") != nullptr;
    if (replaces && series.cancelled) continue;
    CalendarEvent event{part, zones, recurrences};
    if (event.takes_no_time() && !std::exchange(warned, true))
      warn(part.number, "this event takes no time, so it closes nothing; give it an end, or make it all-day");
    if (!replaces) {
      for (const auto* line : series.replaced) event.leave_out(*line);
    }
    event.add_to(holidays);
  }
  if (holidays.days.empty() && holidays.times.empty()) warn(0, "the calendar holds no events, so it gives no holidays");
  return holidays;
}

}  // namespace

Holidays read_calendar(std::string_view bytes, const std::string& file, const Zone& zone, Problems& problems) {
  // Reloads may overlap, and libical keeps some state for the whole process.
  static std::mutex one_at_a_time;
  const std::lock_guard turn{one_at_a_time};
  try {
    if (bytes.size() > largest_calendar)
      throw BadValue{
          fmt::format("the calendar is larger than {} MiB; export only the holidays", largest_calendar >> 20U)};
    return holidays_of(outline_calendar(bytes), zone, [&](int line, const char* message) {
      problems.push_back({file, line, {}, message, true});
    });
  } catch (const BadValue& bad) {
    problems.push_back({file, bad.line, {}, bad.message});
    return {};
  }
}

}  // namespace d2m
