#include "config/calendar.hpp"

#include <fmt/core.h>

#include <map>
#include <set>

#include "bridge/transcript/replace_all.hpp"
#include "model/text.hpp"
#include "tests/support/catch.hpp"

namespace d2m::test {
namespace {

std::string vevent(const std::string& lines) { return "BEGIN:VEVENT\n" + lines + "\nEND:VEVENT\n"; }
/// The lines of a first event start on line 3.
std::string vcalendar(const std::string& parts) { return "BEGIN:VCALENDAR\n" + parts + "END:VCALENDAR\n"; }

/// For a schedule in Berlin: whole days as "2027-12-24+3", times in UTC as "2027-03-01T09:00+90m", and the messages.
std::string closed_by(std::string_view bytes) {
  Problems problems;
  const auto holidays = read_calendar(bytes, "a.ics", Zone::named("Europe/Berlin").value(), problems);
  const auto utc = Zone::named("UTC").value();
  std::set<std::string> found;
  for (const auto& [begin, end] : holidays.days)
    found.insert(fmt::format("{:.10}+{}", utc.stamp(utc.when(begin)), (end - begin).count()));
  for (const auto& [begin, end] : holidays.times)
    found.insert(fmt::format("{:.16}+{}m", utc.stamp(begin), (end - begin).count() / 60));
  for (const auto& problem : problems) found.insert(to_text(problem));
  return join({found.begin(), found.end()}, " ");
}

std::string closed_by_event(const std::string& lines) { return closed_by(vcalendar(vevent(lines))); }

const std::string windows_zone = R"ics(BEGIN:VTIMEZONE
TZID:Eastern Standard Time
BEGIN:STANDARD
DTSTART:16011104T020000
RRULE:FREQ=YEARLY;BYDAY=1SU;BYMONTH=11
TZOFFSETFROM:-0400
TZOFFSETTO:-0500
END:STANDARD
BEGIN:DAYLIGHT
DTSTART:16010311T020000
RRULE:FREQ=YEARLY;BYDAY=2SU;BYMONTH=3
TZOFFSETFROM:-0500
TZOFFSETTO:-0400
END:DAYLIGHT
END:VTIMEZONE
)ics";

}  // namespace

TEST_CASE("an all-day event closes its days, without the one of its end") {
  CHECK(closed_by_event("DTSTART;VALUE=DATE:20271224\nDTEND;VALUE=DATE:20271227") == "2027-12-24+3");
  CHECK(closed_by_event("DTSTART;VALUE=DATE:20271224\nDURATION:P1W") == "2027-12-24+7");
  CHECK(closed_by_event("DTSTART:20271224") == "2027-12-24+1");
  CHECK(closed_by_event("DTSTART;VALUE=DATE:20271224\nDTEND;VALUE=DATE:20271224") == "2027-12-24+1");
  CHECK(closed_by_event("DTSTART:20271223T230000Z\nDTEND:20271225T230000Z\nX-MICROSOFT-CDO-ALLDAYEVENT:TRUE") ==
        "2027-12-24+2");
}

TEST_CASE("a timed event is in UTC, in its zone, or else in the schedule's") {
  CHECK(closed_by_event("DTSTART:20270701T100000Z\nDTEND:20270701T113000Z") == "2027-07-01T10:00+90m");
  CHECK(closed_by_event("DTSTART:20270701T100000\nDURATION:PT1H30M") == "2027-07-01T08:00+90m");
  CHECK(closed_by_event("DTSTART;TZID=Asia/Tokyo:20270701T100000\nDTEND;TZID=Europe/London:20270701T100000") ==
        "2027-07-01T01:00+480m");
  CHECK(closed_by_event("DTSTART:20270327T120000\nDURATION:P1D") == "2027-03-27T11:00+1380m");
}

TEST_CASE("rules, listed dates and exceptions give the recurrences") {
  CHECK(closed_by_event("DTSTART:20271125\nRRULE:FREQ=YEARLY;BYMONTH=11;BYDAY=4TH;COUNT=3") ==
        "2027-11-25+1 2028-11-23+1 2029-11-22+1");
  CHECK(closed_by_event("DTSTART:20270129\nRRULE:FREQ=MONTHLY;BYDAY=MO,TU,WE,TH,FR;BYSETPOS=-1;UNTIL=20270331\n"
                        "EXDATE;VALUE=DATE:20270226\nRDATE;VALUE=DATE:20270601,20270603") ==
        "2027-01-29+1 2027-03-31+1 2027-06-01+1 2027-06-03+1");
  CHECK(closed_by_event("DTSTART;TZID=Europe/Berlin:20270315T100000\nDURATION:PT1H\n"
                        "RRULE:FREQ=WEEKLY;UNTIL=20270405T080000Z\nEXDATE:20270322T090000Z\n"
                        "RDATE;VALUE=PERIOD:20270501T100000Z/PT2H,20270502T100000Z/20270502T103000Z") ==
        "2027-03-15T09:00+60m 2027-03-29T08:00+60m 2027-04-05T08:00+60m 2027-05-01T10:00+120m 2027-05-02T10:00+30m");
  for (const std::string until : {"20270102", "20270102T000000Z", "20270102T235959Z", "20270101T230000Z"}) {
    CAPTURE(until);
    CHECK(closed_by_event("DTSTART:20270101\nRRULE:FREQ=DAILY;UNTIL=" + until) == "2027-01-01+1 2027-01-02+1");
  }
}

TEST_CASE("an endless rule and a long list go on to their ends") {
  CHECK(closed_by_event("DTSTART:19701225\nRRULE:FREQ=YEARLY").ends_with("2099-12-25+1 2100-12-25+1"));
  std::string dates;
  for (int i = 0; i < 600; ++i) dates += "20270101,";
  CHECK(closed_by_event("DTSTART:20270101\nRDATE:" + dates + "20270202") == "2027-01-01+1 2027-02-02+1");
}

TEST_CASE("a recurrence may be moved or cancelled, and so may a series") {
  const auto series = "UID:a\nDTSTART;TZID=Europe/Berlin:20270104T100000\nDURATION:PT1H\nRRULE:FREQ=DAILY;COUNT=3";
  const auto changes =
      vevent("UID:a\nRECURRENCE-ID;TZID=Europe/Berlin:20270105T100000\nDTSTART:20270109T120000Z\nDURATION:PT2H") +
      vevent("UID:a\nRECURRENCE-ID:20270106T090000Z\nSTATUS:CANCELLED") +
      vevent("UID:b\nDTSTART:20270106T090000Z\nDURATION:PT5M");
  CHECK(closed_by(vcalendar(changes + vevent(series))) ==
        "2027-01-04T09:00+60m 2027-01-06T09:00+5m 2027-01-09T12:00+120m");
  CHECK(closed_by(vcalendar(changes + vevent(std::string{series} + "\nSTATUS:CANCELLED"))) == "2027-01-06T09:00+5m");
}

TEST_CASE("a zone that only the file knows has the file's summer time") {
  for (const auto& [defined, used] : std::map<std::string, std::string>{
           {"Eastern Standard Time", "\"Eastern Standard Time\""},
           {"Customized Time Zone", "Customized Time Zone"},
           {"(UTC-05:00) Bogota\\, Lima", "\"(UTC-05:00) Bogota, Lima\""},
           {"(UTC-05:00) Lima, Quito", "\"(UTC-05:00) Lima, Quito\""},
           {"/mozilla.org/20070129_1/America/New_York", "/mozilla.org/20070129_1/America/New_York"},
           {"EST", "EST"}}) {
    const auto zone = transcript::replace_all(windows_zone, "Eastern Standard Time", defined);
    const auto at = [&zone, &id = used](const std::string& time, const std::string& more = {}) {
      return closed_by(vcalendar(zone + vevent(fmt::format("DTSTART;TZID={}:{}\nDURATION:PT1M{}", id, time, more))));
    };
    CAPTURE(defined);
    CHECK(at("20270313T023000", "\nRRULE:FREQ=DAILY;UNTIL=20270315T063000Z") ==
          "2027-03-13T07:30+1m 2027-03-14T07:00+1m 2027-03-15T06:30+1m");
    CHECK(at("20271107T013000") == "2027-11-07T05:30+1m");
    CHECK(at("20600701T120000") == "2060-07-01T16:00+1m");
  }
}

TEST_CASE("a calendar means the same however it was saved") {
  const auto plain = vcalendar(
      "VERSION:2.0\nX-WR-CALNAME:Closed\n" + windows_zone +
      vevent("SUMMARY;LANGUAGE=en-us:Caf\xC3\n \xA9 closed\nLOCATION:\nDESCRIPTION:One\ntwo\nTRANSP:TRANSPARENT\n"
             "dtstart;value=date:2027\n\t1224\nRRULE:FREQ=YEARLY;\n COUNT=2\n"
             "BEGIN:VALARM\nTRIGGER:-PT15M\nDURATION:P9D\nEND:VALARM") +
      "\nBEGIN:VTODO\nDTSTART:20270101\nEND:VTODO\n");
  std::string wide = "\xFF\xFE";
  for (const char c : plain) wide += {c, '\0'};
  for (const auto& bytes : {plain, "\uFEFF" + plain, transcript::replace_all(plain, "\n", "\r\n"), wide, plain + plain,
                            plain.substr(0, plain.size() - 1)})
    CHECK(closed_by(bytes) == "2027-12-24+1 2028-12-24+1");
}

TEST_CASE("a file that is no whole calendar is never taken for one without holidays") {
  const auto whole = vcalendar(vevent("DTSTART:20271224") + vevent("DTSTART:20271231"));
  for (std::size_t size = 0; size < whole.size() - 1; ++size)
    CHECK(closed_by(whole.substr(0, size)).starts_with("a.ics"));
  CHECK_CONTAINS(closed_by(whole.substr(0, 70)), "a.ics:5: the file ends without END:VCALENDAR");
  CHECK_CONTAINS(closed_by("\n<!DOCTYPE html>\n<title>Sign in</title>"), "a.ics:2: this is a web page");
  CHECK_CONTAINS(closed_by("Subject,Start Date\n"), "a.ics:1: a calendar starts with BEGIN:VCALENDAR");
  CHECK_CONTAINS(closed_by(vcalendar("BEGIN:VEVENT\n" + vevent("DTSTART:20271224"))),
                 "a.ics:3: BEGIN: the VEVENT of line 2 has not ended");
  CHECK_CONTAINS(closed_by(vcalendar("")), "a.ics: warning: the calendar holds no events");
  CHECK_CONTAINS(closed_by_event("DTSTART:20271224T120000"), "a.ics:2: warning: this event takes no time");
  CHECK_CONTAINS(closed_by_event("SUMMARY:Closed"), "a.ics:2: this VEVENT has no DTSTART");
}

TEST_CASE("a mistake in an event names its line") {
  for (const auto& [line, message] : std::map<std::string, std::string>{
           {"DTEND:24.12.2027", R"(DTEND: "24.12.2027" is not a date)"},
           {"DTEND:20270230", "DTEND: there is no such day"},
           {"DTEND:20261231T100000", "DTEND: the event ends before it begins"},
           {"DTEND;TZID=Romance Standard Time:20270101T120000", "DTEND: the file has no VTIMEZONE for \"Romance"},
           {"DURATION:2 hours", "DURATION: \"2 HOURS\" is not a duration"},
           {"DTSTART:20270102", "DTSTART: stands twice"},
           {"20270102", "this line is not NAME:value"},
           {"EXDATE:20270102,soon", "EXDATE: \"SOON\" is not a date"},
           {"EXRULE:FREQ=DAILY", "EXRULE: is not supported"},
           {"RECURRENCE-ID;RANGE=THISANDFUTURE:20270101", "RECURRENCE-ID: RANGE=THISANDFUTURE is not supported"},
           {"RRULE:FREQ=OFTEN", "RRULE: \"FREQ=OFTEN\" is not a rule"},
           {"RRULE:FREQ=WEEKLY;BYDAY=MO,FR;BYSETPOS=1", "RRULE: BYSETPOS by day or week is not supported"},
           {"RRULE:FREQ=YEARLY;BYWEEKNO=52;BYDAY=FR", "RRULE: BYWEEKNO is not supported"},
           {"RRULE:FREQ=SECONDLY", "RRULE: a rule may repeat daily at most"},
           {"RRULE:FREQ=DAILY;BYHOUR=1,2;BYMONTH=2;BYMONTHDAY=30", "RRULE: a rule may repeat daily at most"},
           {"RRULE:FREQ=YEARLY;BYMONTH=2;BYMONTHDAY=30", "RRULE: \"FREQ=YEARLY;BYMONTH=2;BYMONTHDAY=30\" matches no"}})
    CHECK_CONTAINS(closed_by_event("DTSTART:20270101T100000\n" + line), "a.ics:4: " + message);
}

TEST_CASE("a calendar beyond the limits is refused") {
  CHECK_CONTAINS(closed_by_event("DTSTART:20270101\nSUMMARY:" + std::string(largest_calendar, 'x')),
                 "larger than 4 MiB");
  // The second finds few days, but tries as many. Each tries 27,000, so the tenth is one too many.
  for (const std::string rule : {"FREQ=DAILY", "FREQ=DAILY;BYMONTH=2;BYMONTHDAY=29"}) {
    std::string events;
    for (int i = 0; i < 1000; ++i) events += vevent("DTSTART:20270101\nRRULE:" + rule);
    CHECK_CONTAINS(closed_by(vcalendar(events)), "a.ics:40: RRULE: the calendar has more than 250000 recurrences");
  }
  CHECK_CONTAINS(closed_by(vcalendar(transcript::replace_all(windows_zone, "YEARLY", "SECONDLY") +
                                     vevent("DTSTART;TZID=Eastern Standard Time:20270101T100000\nDURATION:PT1H"))),
                 "a.ics:6: RRULE: a rule may repeat daily at most");
}

}  // namespace d2m::test
