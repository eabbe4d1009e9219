#include "drivers/k_ascii/k_ascii.hpp"
#include "tests/bridge/sites.hpp"
#include "tests/support/dialogue.hpp"

namespace d2m::test::k_ascii_clock {
namespace {

const Protocol& protocol = k_ascii::protocol();

std::tm july(int day, int hour, int minute, int second) {
  return {.tm_sec = second, .tm_min = minute, .tm_hour = hour, .tm_mday = day, .tm_mon = 6, .tm_year = 126};
}

void takes(Dialogue& dialogue, std::initializer_list<const char*> requests) {
  for (const auto* request : requests) dialogue.sends(request).receives("k01y\r");
}

/// Each reply also says which field must have been asked for.
void states(Dialogue& dialogue, std::initializer_list<std::string> fields) {
  for (const auto& field : fields) dialogue.sends("k01g" + field.substr(0, 2) + "00\r").receives("k01r" + field + "\r");
}

}  // namespace

TEST_CASE("k-ascii: a clock that rolls over between two fields is read rightly") {
  Dialogue dialogue{protocol};
  states(dialogue.read("time"), {"qH08", "qM29", "qS00", "qM30"});
  dialogue.ends(Outcome::ok).reports("time", "08:30:00");
  states(dialogue.read("time"), {"qH08", "qM00", "qS01", "qM00", "qH09"});
  dialogue.ends(Outcome::ok).reports("time", "09:00:01");
  states(dialogue.read("time"), {"qH23", "qM59", "qS00", "qM00", "qH00"});
  dialogue.ends(Outcome::ok).reports("time", "00:00:00");
  states(dialogue.read("date"), {"pM12", "pD01", "pM01"});
  dialogue.ends(Outcome::ok).reports("date", "01-01");
}

TEST_CASE("k-ascii: sync_clock writes the local time, and reads it back") {
  Dialogue dialogue{protocol, {.local_time = [] { return july(15, 8, 30, 20); }}};
  const auto requests = {"k01sXM07\r", "k01sXD15\r", "k01sYH08\r", "k01sYM30\r", "k01sYS20\r"};
  takes(dialogue.write("sync_clock"), requests);

  SECTION("it took") {
    states(dialogue, {"qH08", "qM30", "qS22", "pM07", "pD15"});
    dialogue.ends(Outcome::ok).reports("time", "08:30:22").reports("date", "07-15");
    SimulatorDialogue simulator{protocol};
    for (const auto* request : requests) simulator.exchange(request, "k01y\r");
    simulator.holds("date", "07-15").holds("time", "08:30:20").exchange("k01gqM00\r", "k01rqM30\r");
  }
  SECTION("the old seconds carried into the new minute") {
    states(dialogue, {"qH08", "qM31", "qS21", "pM07", "pD15"});
    takes(dialogue, requests);
    states(dialogue, {"qH08", "qM30", "qS21", "pM07", "pD15"});
    dialogue.ends(Outcome::ok);
  }
  SECTION("the time did not change") {
    states(dialogue, {"qH03", "qM15", "qS40", "pM07", "pD15"});
    takes(dialogue, requests);
    states(dialogue, {"qH03", "qM15", "qS41", "pM07", "pD15"});
    dialogue.ends(Outcome::refused, "03:15:41").reports("time", "03:15:41");
  }
  SECTION("the date is a day ahead") {
    states(dialogue, {"qH08", "qM30", "qS21", "pM07", "pD16"});
    takes(dialogue, requests);
    states(dialogue, {"qH08", "qM30", "qS21", "pM07", "pD16"});
    dialogue.ends(Outcome::refused, "07-16");
  }
  SECTION("the clock cannot be read") {
    dialogue.sends("k01gqH00\r").receives("k01n\r").sends("k01gpM00\r").receives("k01n\r");
    dialogue.ends(Outcome::ok).reports_nothing();
  }
}

TEST_CASE("k-ascii: sync_clock at midnight") {
  auto now = july(31, 23, 59, 59);
  Dialogue dialogue{protocol, {.local_time = [&now] { return now; }}};
  takes(dialogue.write("sync_clock"), {"k01sXM07\r"});

  SECTION("which passes before the time is read") {
    takes(dialogue, {"k01sXD31\r", "k01sYH23\r", "k01sYM59\r", "k01sYS59\r"});
    states(dialogue, {"qH23", "qM59", "qS00", "qM00", "qH00", "pM08", "pD01", "pM08"});
    dialogue.ends(Outcome::ok).reports("date", "08-01");
  }
  SECTION("which passes before the date is read") {
    takes(dialogue, {"k01sXD31\r", "k01sYH23\r", "k01sYM59\r", "k01sYS59\r"});
    states(dialogue, {"qH23", "qM59", "qS59", "pM07", "pD01", "pM08"});
    dialogue.ends(Outcome::ok).reports("date", "08-01");
  }
  SECTION("which passes between the writes of date and time") {
    now = {.tm_sec = 0, .tm_min = 0, .tm_hour = 0, .tm_mday = 1, .tm_mon = 7, .tm_year = 126};
    takes(dialogue, {"k01sXD31\r", "k01sYH00\r", "k01sYM00\r", "k01sYS00\r"});
    states(dialogue, {"qH00", "qM00", "qS00", "qM00", "qH00", "pM07", "pD31"});
    takes(dialogue, {"k01sXM08\r", "k01sXD01\r"});
  }
}

TEST_CASE("k-ascii: a date that is acknowledged and not taken is refused") {
  OneDisplay site{"k-ascii"};
  CHECK(outcome(site.command("d/sync_clock/set", "now")) == "ok");
  CHECK(outcome(site.command("d/date/set", "03-09")) == "ok");
  site.answer("k01sXD20\r", "k01y\r");
  CHECK(outcome(site.command("d/date/set", "03-20")) == "refused");
  CHECK(site.retained("d/date/state") == "03-09");
}

}  // namespace d2m::test::k_ascii_clock
