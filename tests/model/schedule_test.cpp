#include "model/schedule.hpp"

#include "model/opening_hours.hpp"
#include "tests/harness/dice.hpp"
#include "tests/support/catch.hpp"

namespace d2m::test {
namespace {

Schedule every_day(std::vector<DaySpan> spans, const char* zone = "UTC", Holidays holidays = {}) {
  Week week;
  week.fill(spans);
  return {.zone = Zone::named(zone).value(), .hours = std::make_shared<OpeningHours>(week, std::move(holidays))};
}

std::string next_edges(const Schedule& schedule, const char* from, int count) {
  std::string edges;
  for (auto time = parse_stamp(from); count-- > 0 && (time = shift_at(std::array{&schedule}, *time).until);)
    edges += (edges.empty() ? "" : " ") + schedule.zone.stamp(*time).substr(5);
  return edges;
}

}  // namespace

// The changes of the clocks are those that zdump lists.
TEST_CASE("a skipped time happens at the jump") {
  CHECK(next_edges(every_day({{150min, 5h}}, "Europe/Berlin"), "2025-03-29T12:00:00Z", 3) ==
        "03-30T03:00:00+02:00 03-30T05:00:00+02:00 03-31T02:30:00+02:00");
  CHECK(next_edges(every_day({{22h, 26h + 30min}}, "America/New_York"), "2025-03-08T12:00:00Z", 2) ==
        "03-08T22:00:00-05:00 03-09T03:00:00-04:00");
  CHECK(next_edges(every_day({{135min, 165min}}, "Australia/Lord_Howe"), "2025-10-04T00:00:00Z", 2) ==
        "10-05T02:30:00+11:00 10-05T02:45:00+11:00");
  CHECK(next_edges(every_day({{0h, 6h}}, "America/Sao_Paulo"), "2018-11-03T12:00:00Z", 2) ==
        "11-04T01:00:00-02:00 11-04T06:00:00-02:00");
}

TEST_CASE("a span or a pause that is wholly skipped has no edge") {
  CHECK(next_edges(every_day({{130min, 170min}}, "Europe/Berlin"), "2025-03-29T12:00:00Z", 1) ==
        "03-31T02:10:00+02:00");
  CHECK(next_edges(every_day({{3h, 26h}}, "Europe/Berlin"), "2025-03-29T12:00:00Z", 1) == "03-31T02:00:00+02:00");
  // Samoa had no 30 December.
  CHECK(next_edges(every_day({{7h, 19h}}, "Pacific/Apia"), "2011-12-29T12:00:00-10:00", 2) ==
        "12-29T19:00:00-10:00 12-31T07:00:00+14:00");
}

TEST_CASE("a repeated time happens the first time only") {
  CHECK(next_edges(every_day({{135min, 165min}}, "Europe/Berlin"), "2025-10-25T12:00:00Z", 3) ==
        "10-26T02:15:00+02:00 10-26T02:45:00+02:00 10-27T02:15:00+01:00");
  CHECK(next_edges(every_day({{135min, 165min}}, "Europe/Berlin"), "2025-10-26T02:30:00+01:00", 1) ==
        "10-27T02:15:00+01:00");
  CHECK(next_edges(every_day({{90min, 5h}}, "America/New_York"), "2025-11-01T12:00:00Z", 2) ==
        "11-02T01:30:00-04:00 11-02T05:00:00-05:00");
  CHECK(next_edges(every_day({{105min, 2h}}, "Australia/Lord_Howe"), "2025-04-05T00:00:00Z", 2) ==
        "04-06T01:45:00+11:00 04-06T02:00:00+10:30");
  CHECK(next_edges(every_day({{23h + 30min, 24h}}, "America/Sao_Paulo"), "2019-02-16T12:00:00Z", 2) ==
        "02-16T23:30:00-02:00 02-17T00:00:00-03:00");
}

TEST_CASE("hours that never change have no end, however far the one holiday is") {
  CHECK(next_edges(every_day({}), "2025-01-01T00:00:00Z", 1).empty());
  CHECK(next_edges(every_day({{0h, 24h}}, "Europe/Berlin"), "2025-01-01T00:00:00Z", 1).empty());
  const Day far{std::chrono::year{2099} / 7 / 1};
  const auto shifts = every_day({{6h, 18h}, {18h, 30h}}, "UTC", {.days = {{far, far + std::chrono::days{1}}}});
  CHECK(next_edges(shifts, "2025-01-01T00:00:00Z", 3) == "07-01T06:00:00+00:00 07-02T06:00:00+00:00");
}

TEST_CASE("of several schedules the first in its hours wins, or else the first with an otherwise") {
  const auto lunch = every_day({{12h, 13h}});
  auto office = every_day({{7h, 19h}});
  const auto hidden = every_day({{8h, 9h}});
  const std::array<const Schedule*, 3> all{&lunch, &office, &hidden};
  const auto check = [&](std::chrono::hours time, const Schedule* winner, bool during, std::chrono::hours until) {
    const auto shift = shift_at(all, UnixTime{time});
    CAPTURE(time.count());
    CHECK(shift.schedule == winner);
    CHECK(shift.during == during);
    CHECK(shift.until == UnixTime{until});
  };
  check(6h, &lunch, false, 7h);
  office.otherwise = {{"power", "OFF"}};
  check(6h, &office, false, 7h);
  check(7h, &office, true, 12h);
  check(12h, &lunch, true, 13h);
  check(13h, &office, true, 19h);
  check(19h, &office, false, 31h);
}

TEST_CASE("random hours and holidays agree with a table of every hour") {
  using std::chrono::days;
  using std::chrono::hours;
  const auto utc = Zone::named("UTC").value();
  const Day monday{days{4}};
  const auto moment = [&](std::int64_t hour) { return UnixTime{monday.time_since_epoch() + hours{hour}}; };
  Dice dice{7};
  for (int round = 0; round < 150; ++round) {
    Week week;
    Holidays holidays;
    std::vector<bool> open(std::size_t{24} * 50);
    std::vector<bool> off(50);
    for (auto& spans : week) {
      if (round % 3 == 0) spans.push_back({hours{round % 24}, hours{round % 24 + 24}});
      for (auto count = dice.between(0, 2); count > 0; --count) {
        const hours begin{dice.between(0, 23)};
        spans.push_back({begin, begin + hours{dice.between(1, 24)}});
      }
    }
    for (auto count = dice.between(0, 4); count > 0; --count) {
      const auto first = dice.between(0, 20);
      const auto length = dice.between(1, 4);
      holidays.days.push_back({monday + days{first}, monday + days{first + length}});
      std::fill_n(off.begin() + first, length, true);
    }
    for (int day = 0; day < 48; ++day) {
      for (const auto& span : off[day] ? std::vector<DaySpan>{} : week.at(day % 7))
        std::fill(open.begin() + (days{day} + span.begin) / 1h, open.begin() + (days{day} + span.end) / 1h, true);
    }
    for (auto count = dice.between(0, 4); count > 0; --count) {
      const auto first = dice.between(0, 500);
      const auto length = dice.between(0, 40);
      holidays.times.push_back({moment(first), moment(first + length)});
      std::fill_n(open.begin() + first, length, false);
    }

    const OpeningHours tested{week, holidays};
    const auto end = open.begin() + days{48} / 1h;
    for (int hour = 24; hour < 24 * 28; hour += 5) {
      const auto change = std::find(open.begin() + hour, end, !open[hour]);
      const auto state = tested.at(moment(hour), utc);
      CAPTURE(round, hour);
      REQUIRE(state.open == open[hour]);
      REQUIRE(state.until == (change == end ? std::nullopt : std::optional{moment(change - open.begin())}));
    }
  }
}

}  // namespace d2m::test
