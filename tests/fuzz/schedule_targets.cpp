#include "tests/fuzz/schedule_targets.hpp"

#include <stdexcept>

#include "config/calendar.hpp"
#include "config/hours.hpp"
#include "model/text.hpp"
#include "model/time.hpp"

namespace d2m::test {
namespace {

void check_message(const std::string& message) {
  if (message.empty() || printable(message, message.size()) != message)
    throw std::logic_error{"a message about a schedule holds unsafe text"};
}

/// Follows the hours over the start of summer time.
void check_edges(const OpeningHours& hours, const Zone& zone) {
  auto time = *parse_stamp("2027-03-26T00:00:00Z");
  auto state = hours.at(time, zone);
  for (int edges = 0; edges < 12 && state.until; ++edges) {
    if (*state.until <= time) throw std::logic_error{"an edge does not lie ahead"};
    time = *state.until;
    const auto next = hours.at(time, zone);
    if (hours.at(time - 1s, zone).open != state.open || next.open == state.open)
      throw std::logic_error{"the hours do not change at their edge"};
    state = next;
  }
}

void check_hours(std::string_view input) {
  Week week;
  try {
    add_hours(week, input);
  } catch (const BadValue& bad) {
    return check_message(bad.message);
  }
  for (const auto& spans : week) {
    for (const auto& span : spans) {
      if (span.begin < 0s || span.begin >= 24h || span.end <= span.begin || span.end > span.begin + 24h)
        throw std::logic_error{"a span is empty or longer than a day"};
    }
  }
  check_edges(OpeningHours{week}, *Zone::named("Europe/Berlin"));
}

void check_calendar(std::string_view input) {
  const auto zone = *Zone::named("Europe/Berlin");
  Problems problems;
  auto holidays = read_calendar(input, "fuzz.ics", zone, problems);
  for (const auto& problem : problems) check_message(problem.message);
  if (problems.empty() && holidays.days.empty() && holidays.times.empty())
    throw std::logic_error{"a calendar gave neither holidays nor a message"};
  Week week;
  add_hours(week, "daily 00:00-24:00");
  check_edges(OpeningHours{week, std::move(holidays)}, zone);
}

std::vector<std::string> hours_examples() {
  return {"Mon-Fri 07:00-19:00", "sat, sun 9am–noon & 2.30pm-6pm ", "Fri-Mon 22:00-02:30;", "daily 0:00-24:00,"};
}

std::vector<std::string> calendar_examples() {
  return {
      "BEGIN:VCALENDAR\nBEGIN:VEVENT\nDTSTART;VALUE=DATE:20270329\nDURATION:P2D\nRRULE:FREQ=MONTHLY;COUNT=4\n"
      "EXDATE:20270429,2027\n 0529\nEND:VEVENT\nEND:VCALENDAR\n",
      "BEGIN:VCALENDAR\r\nBEGIN:VTIMEZONE\r\nTZID:Own\r\nBEGIN:DAYLIGHT\r\nDTSTART:20270328T020000\r\n"
      "TZOFFSETFROM:+0100\r\nTZOFFSETTO:+0200\r\nEND:DAYLIGHT\r\nEND:VTIMEZONE\r\nBEGIN:VEVENT\r\nUID:a\r\n"
      "DTSTART;TZID=Own:20270327T023000\r\nDTEND:20270327T120000Z\r\nRRULE:FREQ=DAILY;UNTIL=20270402T000000Z\r\n"
      "RDATE;VALUE=PERIOD:20270501T100000Z/PT1H\r\nEND:VEVENT\r\nBEGIN:VEVENT\r\nUID:a\r\n"
      "RECURRENCE-ID;TZID=Own:20270329T023000\r\nSTATUS:CANCELLED\r\nEND:VEVENT\r\nEND:VCALENDAR\r\n"};
}

}  // namespace

FuzzTarget hours_target() { return {"hours", check_hours, hours_examples}; }
FuzzTarget calendar_target() { return {"calendar", check_calendar, calendar_examples}; }

}  // namespace d2m::test
