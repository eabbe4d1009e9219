#include "tests/end_to_end/programs.hpp"

namespace d2m::test {
namespace {

constexpr auto easter_monday =
    "BEGIN:VCALENDAR\r\nBEGIN:VEVENT\r\nDTSTART;VALUE=DATE:20270329\r\nEND:VEVENT\r\nEND:VCALENDAR\r\n";

constexpr auto two_schedules = R"(
[schedules.office]
hours = ["Mon-Fri 07:00-19:00", "Sat 22:00-02:30"]
holidays = ["closed.ics"]
during = { power = "ON" }
[schedules.east]
time_zone = "America/New_York"
hours = "Fri, Tue 00:00-09:00"
during = { power = "ON" }
[displays.lobby]
protocol = "lg"
port = "/dev/lobby"
schedule = ["east", "office"]
)";

}  // namespace

TEST_CASE("schedule lists the edges of all schedules in order, each in its zone") {
  const Scratch folder;
  folder.write("closed.ics", easter_monday);
  const auto file = folder.write("site.toml", two_schedules);
  const Words command{"env", "TZ=Europe/Berlin", PROGRAM, "schedule", "--config", file};

  const auto listed = run(command + Words{"--from", "2027-03-26", "--days", "4"});
  CHECK(listed.status == 0);
  CHECK(listed.output ==
        "2027-03-26T00:00:00-04:00 east during\n"
        "2027-03-26T07:00:00+01:00 office during\n"
        "2027-03-26T09:00:00-04:00 east otherwise\n"
        "2027-03-26T19:00:00+01:00 office otherwise\n"
        "2027-03-27T22:00:00+01:00 office during\n"
        "2027-03-28T03:00:00+02:00 office otherwise\n");
  CHECK(run(command + Words{"--from", "2027-03-26T13:00:01Z"}).output.starts_with("2027-03-26T19:00:00+01:00 office"));
  CHECK_CONTAINS(run(command).output, " east otherwise\n");
  CHECK_CONTAINS(run(command + Words{"--from", "2027-03-29", "--days", "1"}).output, "office stays outside its hours");

  for (const auto& bad : {Words{"--days", "0"}, Words{"--days", "3661"}, Words{"--from", "01/02/2027"},
                          Words{"--from", "9999-01-01"}, Words{"--from", "tomorrow"}}) {
    const auto refused = run(command + bad);
    CHECK(refused.status == 2);
    CHECK_CONTAINS(refused.output, bad[0] + ": \"" + bad[1] + "\"");
  }

  const auto checked = run({PROGRAM, "check", "--config", file}).output;
  CHECK_CONTAINS(checked, "schedule east: 1 display, in America/New_York");
  CHECK_CONTAINS(checked, "address 1, schedule east or office");
}

TEST_CASE("a reload reads the calendars again") {
  const Scratch folder;
  const auto configuration =
      "[schedules.a]\nhours = []\nholidays = '" + folder.write("closed.ics", easter_monday) + "'";
  const Broker broker;
  Bridge bridge{broker.url(), configuration};
  bridge.expect("connected");
  folder.write("closed.ics", "<html>");
  bridge.reload(configuration);
  bridge.expect("closed.ics:1: this is a web page");
  bridge.expect("the running configuration stays");
  folder.write("closed.ics", easter_monday);
  bridge.reload(configuration);
  bridge.expect("reloaded the configuration");
}

TEST_CASE("the program is not linked with libical, whose memory every bridge would pay for") {
  const auto libraries = run({"ldd", PROGRAM}).output;
  CHECK_CONTAINS(libraries, "libcctz");
  CHECK(libraries.find("libical") == std::string::npos);
}

}  // namespace d2m::test
