#include "tests/support/catch.hpp"
#include "tests/support/scratch.hpp"
#include "tests/support/settings.hpp"

namespace d2m::test {
namespace {

/// Its keys start on line 3.
std::string schedule_with(const std::string& keys) {
  return "[schedules.office]\nhours = 'daily 7-19'\n" + keys + "\n";
}

std::string user_of_office(const std::string& id, const std::string& protocol, const std::string& keys = {}) {
  return fmt::format("[displays.{0}]\nprotocol = '{1}'\nport = '/dev/{0}'\nschedule = 'office'\n{2}\n", id, protocol,
                     keys);
}

/// The edges of the schedule `a` in Berlin, from Christmas Eve of 2026, a Thursday.
std::string edges_at_christmas(const std::string& keys, int count) {
  const auto loaded = load("bridge.time_zone = 'Europe/Berlin'\n[schedules.a]\n" + keys);
  REQUIRE(loaded.problems.empty());
  const auto& schedule = loaded.settings.schedules.at("a");
  std::vector<std::string> edges;
  auto time = parse_stamp("2026-12-24T00:00:00+01:00");
  while (count-- > 0 && (time = shift_at(std::array{&schedule}, *time).until))
    edges.push_back(schedule.zone.stamp(*time).substr(8, 8));
  return join(edges, " ");
}

}  // namespace

TEST_CASE("a schedule has its values, and the bridge's zone unless it names one") {
  const auto loaded = load("bridge.time_zone = 'europe/berlin'\n" +
                           schedule_with("during = { Power = true, input = 'Player', volume = 20 }\n"
                                         "otherwise.power = 'OFF'\nrestore_after = '15m'") +
                           "[schedules.east]\nhours = []\ntime_zone = 'America/New_York'\notherwise.mute = 1\n" +
                           user_of_office("a", "lg", "input_names.hdmi1 = 'Player'"));
  REQUIRE(loaded.problems.empty());
  CHECK(loaded.warnings.empty());
  const auto& office = loaded.settings.schedules.at("office");
  CHECK(office.during == WantedValues{{"power", "true"}, {"input", "Player"}, {"volume", "20"}});
  CHECK(office.otherwise == WantedValues{{"power", "OFF"}});
  CHECK(office.restore_after == 15min);
  CHECK(office.zone.name() == "Europe/Berlin");
  CHECK(loaded.settings.schedules.at("east").zone.name() == "America/New_York");
}

TEST_CASE("spans that touch or overlap have no edge between them") {
  CHECK(edges_at_christmas("hours = ['Thu 07:00-12:00, 12:00-15:00', 'Thu 14:00-24:00', 'Fri 00:00-02:00']", 3) ==
        "24T07:00 25T02:00 31T07:00");
  CHECK(edges_at_christmas("hours = ['Sun 22:00-02:00', 'Mon 01:00-06:00']", 2) == "27T22:00 28T06:00");
  CHECK_CONTAINS(load("schedules.a = { hours = 'daily 00:00-23:59', during = {} }").warnings.at(0).message,
                 "write 24:00");
}

TEST_CASE("a holiday takes away the spans that begin on it") {
  CHECK(edges_at_christmas("hours = 'Thu-Sat 22:00-02:00'\nholidays = 2026-12-25", 4) ==
        "24T22:00 25T02:00 26T22:00 27T02:00");
  for (const std::string dates : {"'2026-12-25..2026-12-27'", "'2026-12-25 – 2026-12-27'", "'2026-12-25–2026-12-27'",
                                  "'2026/12/25 to 2026/12/27'", "[2026-12-27, '2026-12-25', 2026-12-26]"}) {
    CAPTURE(dates);
    CHECK(edges_at_christmas("hours = '24/7'\nholidays = " + dates, 3) == "25T00:00 28T00:00");
  }
}

TEST_CASE("a mistake in a schedule names its line and key") {
  CHECK_CONTAINS(problems_in("[schedules.a]\nhours = [\n'Mon 7-19',\n'Tue 9-5']"),
                 R"(site.toml:4: schedules.a.hours: "Tue 9-5")");
  CHECK_CONTAINS(problems_in("[schedules.a]"), "site.toml:1: schedules.a.hours: missing");
  CHECK_CONTAINS(problems_in("[schedules]\nhours = 'Mon 7-19'"), "[schedules.office]");
  for (const auto& [keys, message] : std::map<std::string, std::string>{
           {"holidays = '01/02/2027'", R"(the day or the month first; write "2027-02-01" or "2027-01-02")"},
           {"holidays = '25.12.2026'", R"(has its year last; write "2026-12-25")"},
           {"holidays = '2027-02-29'", "is no day of the calendar"},
           {"holidays = '2027-01-02..2027-01-01'", "ends before it begins"},
           {"holidays = '2027-01-01, 2027-01-02'", "write a list"},
           {"holidays = '12-25'", "is not a date"},
           {"holidays = 'Christmas'", "neither a date"},
           {"holidays = 2026-12-24T12:00:00", "without a time of day"},
           {"holidays = 'https://calendar.example/a.ics'", "download it"},
           {"holidays = 'absent.ics'", "cannot read absent.ics"},
           {"time_zone = 'Europe/Berln'", R"(did you mean "Europe/Berlin"?)"},
           {"time_zone = 'New York'", R"(did you mean "America/New_York"?)"},
           {"time_zone = 'UTC+1'", "name a place"},
           {"restore_after = 0", "1s or more"},
           {"during = 'ON'", "must be a table"},
           {"durign = {}", R"(did you mean "during"?)"}}) {
    const auto problems = problems_in(schedule_with(keys));
    CHECK_CONTAINS(problems, "site.toml:3: ");
    CHECK_CONTAINS(problems, message);
  }
}

TEST_CASE("the machine's zone counts unless it is unknown, which gets a warning") {
  CHECK(load("[bridge]", {{"TZ", ":Asia/Tokyo"}}).settings.zone.stamp({}) == "1970-01-01T09:00:00+09:00");
  const auto unknown = load("[bridge]", {{"TZ", "Europe/Berln"}});
  CHECK(unknown.problems.empty());
  CHECK_CONTAINS(to_text(unknown.warnings.at(0)), R"(TZ: "Europe/Berln" is no time zone of this machine)");
  CHECK(load("bridge.time_zone = 'UTC'", {{"TZ", "Europe/Berln"}}).warnings.empty());
}

TEST_CASE("a value that no target can be is a mistake, once for all displays") {
  for (const auto& [value, message] : std::map<std::string, std::string>{
           {"power = 'toggle'", R"(power: "toggle" is a change, not a value that lasts; write ON or OFF)"},
           {"volume = 'up'", "volume: \"up\" is a change"},
           {"volume = 101", R"(volume: "101" is not a value for volume of a and 1 more; it takes a number from 0)"},
           {"input = 'Player'", R"(input: "Player" is not a value for input of b; it takes one of)"},
           {"key = 'menu'", "key: key is an action"},
           {"temperature = 20", "temperature: temperature can only be read"},
           {"link = 'ok'", "link: link can only be read"},
           {"volume = [1]", "volume: takes one value"},
           {"volme = 20", R"(volme: there is no property "volme"; did you mean "volume"?)"}}) {
    const auto problems =
        problems_in(schedule_with("during." + value) + user_of_office("a", "lg", "input_names.hdmi1 = 'Player'") +
                    user_of_office("b", "lg"));
    CHECK_CONTAINS(problems, "site.toml:3: schedules.office.during." + message);
    CHECK(problems.find('\n') == std::string::npos);
  }
  CHECK_CONTAINS(problems_in(schedule_with("otherwise.pwer = 'OFF'")), R"(did you mean "power"?)");
}

TEST_CASE("a property that some displays lack gets one warning") {
  const auto loaded = load(schedule_with("during = { power = 'ON', tint = 50 }") + user_of_office("a", "lg") +
                           user_of_office("b", "sharp-aquos") + user_of_office("c", "sharp-aquos") +
                           user_of_office("d", "lg", "exclude = 'tint'"));
  CHECK(loaded.problems.empty());
  REQUIRE(loaded.warnings.size() == 1);
  CHECK(to_text(loaded.warnings[0]) ==
        "site.toml:3: warning: schedules.office.during.tint: b and 2 more cannot set tint, so it is left out there");
}

TEST_CASE("displays name schedules and watts in tables, defaults and inventories") {
  const Scratch folder;
  const auto with_rows = [&](const std::string& rows) {
    folder.write("list.csv", "id;port;Schedule;Watts;Standby watts\n" + rows);
    return parse_settings(
        "inventory = 'list.csv'\ndefaults = { protocol = 'lg', schedule = 'office', watts = 90 }\n"
        "displays.a = { port = '/dev/a', schedule = [] }\ndisplays.b = { port = '/dev/b', schedule = '' }\n"
        "schedules.late.hours = []\n" +
            schedule_with(""),
        folder / "site.toml", [](const char*) { return std::nullopt; });
  };
  const auto loaded = with_rows("c;/dev/c;;;\nd;/dev/d;Late, office;140 W;0,3\ne;/dev/e;none;1.2 kW;0\n");
  REQUIRE(loaded.problems.empty());
  std::vector<std::string> read;
  for (const auto& line : loaded.settings.lines) {
    const auto& display = line.displays.at(0);
    read.push_back(fmt::format("{} {:g} {:g}", join(display.schedules, "+"), display.watts, display.standby_watts));
  }
  CHECK(read == std::vector<std::string>{" 90 0.5", " 90 0.5", "office 90 0.5", "late+office 140 0.3", " 1200 0"});

  for (const std::string watts : {"1,250.5", "1.250,5 W", "1\u202F250,5", "1.2505E+03"})
    CHECK(with_rows("c;/dev/c;;" + watts).settings.lines.back().displays.at(0).watts == 1250.5);

  const auto problem_with = [&](const std::string& cells) {
    return to_text(with_rows("c;/dev/c;" + cells).problems.at(0));
  };
  CHECK_CONTAINS(problem_with("ofice"),
                 R"(row 2, column C (schedule): there is no schedule "ofice"; did you mean "office")");
  CHECK_CONTAINS(problem_with(";1,200"), "decimal or a thousands separator; write 1200 or 1.20");
  for (const std::string watts : {"-5", "140 VA", "nan", "1e9"})
    CHECK_CONTAINS(problem_with(";" + watts), "not a power");
}

}  // namespace d2m::test
