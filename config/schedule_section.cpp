#include "config/schedule_section.hpp"

#include "config/calendar.hpp"
#include "config/dates.hpp"
#include "config/hours.hpp"
#include "config/libical.hpp"
#include "config/text_file.hpp"
#include "config/values.hpp"
#include "config/zones.hpp"
#include "model/text.hpp"

namespace d2m {
namespace {

bool pauses_before_midnight(const Week& week) {
  for (std::size_t day = 0; day < week.size(); ++day) {
    if (std::ranges::count(week[day], 23h + 59min, &DaySpan::end) > 0 &&
        std::ranges::count(week[(day + 1) % week.size()], 0h, &DaySpan::begin) > 0)
      return true;
  }
  return false;
}

Week read_week(Section& section) {
  Week week;
  section.long_list("hours", [&](const std::string& text) { add_hours(week, text); });
  if (!section.has("hours")) section.report("hours", R"(missing; such as ["Mon-Fri 07:00-19:00"])");
  if (pauses_before_midnight(week))
    section.warn("hours", "the hours pause from 23:59 to midnight; write 24:00 to go on without a break");
  return week;
}

bool names_a_calendar(const std::string& text) {
  if (text.find("://") != std::string::npos)
    throw BadValue{"a calendar is not fetched; download it, and name the file here"};
  if (is_one_of(lower(std::filesystem::path{text}.extension().string()), {".ics", ".ical"})) return true;
  if (!text.empty() && is_digit(text.front())) return false;
  throw BadValue{in_quotes(text) + R"( is neither a date such as "2026-12-25" nor a calendar such as "closed.ics")"};
}

Duration parse_restore_after(const std::string& text) {
  const auto duration = parse_duration(text);
  if (duration < 1s) throw BadValue{"must be 1s or more; without this key, a change stands until the next edge"};
  return duration;
}

class ScheduleReader {
 public:
  ScheduleReader(Zone zone, std::filesystem::path folder, Problems& problems)
      : zone_{std::move(zone)}, folder_{std::move(folder)}, problems_{problems} {}

  void add(const Entry& table) {
    Section section{&table, "schedules." + printable(table.key), problems_};
    Schedule schedule{.name = table.key, .zone = zone_};
    try {
      parse_name(table.key);
    } catch (const BadValue& bad) {
      section.report({}, bad.message);
    }
    section.read("time_zone", schedule.zone, parse_zone);
    schedule.hours = std::make_shared<const OpeningHours>(read_week(section), read_holidays(section, schedule.zone));
    schedule.during = read_values(section, table.key, "during");
    schedule.otherwise = read_values(section, table.key, "otherwise");
    if (!section.has("during") && !section.has("otherwise"))
      section.warn("during", R"(missing, so this schedule sets nothing; such as { power = "ON" })");
    section.read("restore_after", schedule.restore_after, parse_restore_after);
    section.report_unknown_keys();
    read_.names.push_back(table.key);
    read_.by_name.emplace(table.key, std::move(schedule));
  }

  ConfiguredSchedules take() {
    if (!calendars_.empty()) page_out_libical();
    return std::move(read_);
  }

 private:
  Holidays read_holidays(Section& section, const Zone& zone) {
    Holidays holidays;
    section.long_list("holidays", [&](const std::string& text) {
      if (!names_a_calendar(text)) return holidays.days.push_back(parse_dates(text));
      const auto& more = calendar((folder_ / parse_label(text)).lexically_normal(), zone);
      holidays.days.insert(holidays.days.end(), more.days.begin(), more.days.end());
      holidays.times.insert(holidays.times.end(), more.times.begin(), more.times.end());
    });
    return holidays;
  }

  const Holidays& calendar(const std::string& file, const Zone& zone) {
    const std::pair key{file, zone.name()};
    if (!calendars_.contains(key)) calendars_.emplace(key, read_calendar(read_file(file), file, zone, problems_));
    return calendars_.at(key);
  }

  WantedValues read_values(Section& section, const std::string& schedule, const std::string& key) {
    WantedValues values;
    section.entry(key, [&](const Entry& table) {
      if (table.kind != Entry::table) throw BadValue{R"(must be a table such as { power = "ON", volume = 20 })"};
      for (const auto& entry : table.children) {
        auto property = lower(entry.key);
        std::ranges::replace(property, '-', '_');
        Problem place{{}, entry.line, "schedules." + printable(schedule) + "." + key + "." + printable(entry.key)};
        try {
          if (!values.try_emplace(property, single_value(entry)).second) throw BadValue{"is set twice"};
          read_.wanted.push_back({schedule, property, values[property], place});
        } catch (const BadValue& bad) {
          place.message = bad.message;
          problems_.push_back(place);
        }
      }
    });
    return values;
  }

  Zone zone_;
  std::filesystem::path folder_;
  Problems& problems_;
  ConfiguredSchedules read_;
  std::map<std::pair<std::string, std::string>, Holidays> calendars_;  ///< by file and zone
};

}  // namespace

ConfiguredSchedules read_schedules(const Section& schedules, const Zone& zone, const std::filesystem::path& folder) {
  ScheduleReader reader{zone, folder, schedules.problems()};
  for (const auto& entry : schedules.entries()) {
    if (entry.kind == Entry::table) {
      reader.add(entry);
    } else {
      schedules.report(entry.key, "each schedule needs a table of its own, such as [schedules.office]");
    }
  }
  return reader.take();
}

}  // namespace d2m
