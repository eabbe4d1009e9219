#include "config/calendar_values.hpp"

#include "config/libical.hpp"
#include "config/values.hpp"
#include "model/text.hpp"

namespace d2m {
namespace {

/// A property whose value is of one of the kinds.
class IcalValue {
 public:
  IcalValue(const CalendarLine& line, std::initializer_list<icalvalue_kind> kinds, const std::string& example)
      : line_{line}, property_{parse_ical_property(line.text)} {
    if (!property_ || !lists(kinds, kind())) throw line.mistake(in_quotes(line.word()) + " is not " + example);
  }

  icalvalue* get() const { return libical().icalproperty_get_value(property_.get()); }
  icalvalue_kind kind() const { return libical().icalvalue_isa(get()); }

  CalendarTime with_zone(const icaltimetype& written) const {
    auto time = from_ical(written, line_);
    auto* parameter = libical().icalproperty_get_first_parameter(property_.get(), ICAL_TZID_PARAMETER);
    const char* zone = parameter != nullptr ? libical().icalparameter_get_tzid(parameter) : nullptr;
    if (zone == nullptr || time.kind != CalendarTime::floating) return time;
    return {time.local, CalendarTime::zoned, zone};
  }

 private:
  const CalendarLine& line_;
  IcalProperty property_;
};

CalendarLength length_of(const icaldurationtype& duration, const CalendarLine& line) {
  using namespace std::chrono;
  const CalendarLength length{weeks{duration.weeks} + days{duration.days},
                              hours{duration.hours} + minutes{duration.minutes} + seconds{duration.seconds}};
  if (duration.is_neg != 0) throw line.mistake("the event ends before it begins");
  if (length.days + length.rest > years{100}) throw line.mistake("the event lasts more than 100 years");
  return length;
}

CalendarPeriod read_calendar_period(const CalendarLine& line) {
  const IcalValue value{line,
                        {ICAL_DATE_VALUE, ICAL_DATETIME_VALUE, ICAL_PERIOD_VALUE},
                        "a date such as 20261225, or a time such as 20261224T120000"};
  if (value.kind() != ICAL_PERIOD_VALUE) return {value.with_zone(libical().icalvalue_get_datetime(value.get()))};
  const auto period = libical().icalvalue_get_period(value.get());
  if (period.end.year != 0) return {value.with_zone(period.start), value.with_zone(period.end)};
  return {value.with_zone(period.start), {}, length_of(period.duration, line)};
}

}  // namespace

CalendarTime read_calendar_time(const CalendarLine& line) {
  const auto period = read_calendar_period(line);
  if (period.end || period.length || line.word().find(',') != std::string::npos)
    throw line.mistake("takes one date or time");
  return period.start;
}

std::vector<CalendarPeriod> read_calendar_periods(const CalendarLine& line) {
  // libical drops what follows the 500th value of a line, so it gets them one by one.
  const std::string_view text = line.text;
  const auto head = text.substr(0, text.rfind(':') + 1);
  if (head.size() > 1000) throw line.mistake("its parameters are longer than 1000 bytes");
  std::vector<CalendarPeriod> periods;
  for (const auto value : split(text.substr(head.size()), ',')) {
    if (!trim(value).empty())
      periods.push_back(read_calendar_period({line.number, line.name, std::string{head}.append(trim(value))}));
  }
  return periods;
}

CalendarLength read_calendar_length(const CalendarLine& line) {
  const IcalValue value{line, {ICAL_DURATION_VALUE}, "a duration such as P1D or PT2H30M"};
  return length_of(libical().icalvalue_get_duration(value.get()), line);
}

std::chrono::seconds read_utc_offset(const CalendarLine& line) {
  const std::string example = "an offset such as +0100";
  const IcalValue value{line, {ICAL_UTCOFFSET_VALUE}, example};
  const std::chrono::seconds offset{libical().icalvalue_get_utcoffset(value.get())};
  // libical reads any text as a number here.
  const auto written = line.word();
  if (!parse_integer(written) || written.size() < 4 || std::chrono::abs(offset) >= 24h)
    throw line.mistake(in_quotes(written) + " is not " + example);
  return offset;
}

std::string read_zone_id(const CalendarLine& line) {
  const auto property = parse_ical_property(line.text);
  const char* id = property ? libical().icalproperty_get_tzid(property.get()) : nullptr;
  if (id == nullptr) throw line.mistake("the zone's name cannot be read");
  return id;
}

}  // namespace d2m
