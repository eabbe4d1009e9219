#include "drivers/lg/lg.hpp"
#include "tests/support/catch.hpp"
#include "tests/support/dialogue.hpp"

namespace d2m::test::lg_fleet {
namespace {

const Protocol& protocol = lg::protocol();

std::tm afternoon() { return {.tm_sec = 5, .tm_min = 30, .tm_hour = 14, .tm_mday = 21, .tm_mon = 11, .tm_year = 126}; }

/// Answers the slots of a list from `first` to the seventh as empty.
Dialogue& empty_slots(Dialogue& dialogue, const Bytes& letter, char first = '1') {
  for (char slot = first; slot <= '7'; ++slot)
    dialogue.sends("f" + letter + " 01 f" + slot + " ff ff\r").receives(letter + " 01 OKf" + slot + "ffffffx");
  return dialogue;
}

}  // namespace

TEST_CASE("lg: settings for fleets, on the driver and the simulator") {
  const auto [property, value, write, read, reply] =
      GENERATE(table<const char*, const char*, const char*, const char*, const char*>({
          {"auto_source", "failover", "mi 01 02\r", "mi 01 ff\r", "i 01 OK02x"},
          {"failover_inputs", "hdmi2,hdmi1", "mj 01 91 90\r", "mj 01 ff\r", "j 01 OK9190x"},
          {"failover_inputs", "displayport1,dvi1,ops_or_dvi", "mj 01 c0 70 95\r", "mj 01 ff\r", "j 01 OKc07095x"},
          {"time", "14:30:05", "fx 01 0e 1e 05\r", "fx 01 ff\r", "x 01 OK0e1e05x"},
          {"auto_time", "ON", "fa 01 00 00\r", "fa 01 00 ff\r", "a 01 OK0000x"},
          {"signal_loss_timeout", "15min", "fg 01 01\r", "fg 01 ff\r", "g 01 OK01x"},
          {"auto_power_off", "6h", "mn 01 02\r", "mn 01 ff\r", "n 01 OK02x"},
          {"power_save_delay", "3min", "fj 01 05\r", "fj 01 ff\r", "j 01 OK05x"},
          {"power_restore", "on", "tr 01 02\r", "tr 01 ff\r", "r 01 OK02x"},
          {"power_on_delay", "250", "fh 01 fa\r", "fh 01 ff\r", "h 01 OKfax"},
          {"osd_messages", "OFF", "kl 01 00\r", "kl 01 ff\r", "l 01 OK00x"},
      }));
  Dialogue{protocol}.write(property, value).sends(write).receives(reply).ends(Outcome::ok).reports_nothing();
  Dialogue{protocol}.read(property).sends(read).receives(reply).reports(property, value);
  SimulatorDialogue{protocol}.exchange(write, reply).holds(property, value).exchange(read, reply);
  CHECK(find_property(protocol.properties, property)->poll == Poll::rare);
}

TEST_CASE("lg: a list of inputs is checked") {
  const auto parse = find_property(protocol.properties, "failover_inputs")->parse;
  CHECK(parse("HDMI 2, displayport1") == "hdmi2,displayport1");
  for (const auto* bad : {"", "hdmi1,hdmi1", "hdmi1,", "tv", "hdmi4", "90"}) CHECK_FALSE(parse(bad));
}

TEST_CASE("lg: keys are sent once") {
  Dialogue{protocol}.write("key", "digit_7").sends_once("mc 01 17\r").receives("c 01 OK17x").ends(Outcome::ok);
  CHECK(SimulatorDialogue{protocol}.exchange("mc 01 7c\r", "c 01 OK7cx").display().times_run("key") == 1);
}

TEST_CASE("lg: sensors") {
  Dialogue dialogue{protocol};
  dialogue.read("illuminance").sends("sv 01 17 ff\r").receives("v 01 OK1703e8x").reports("illuminance", "1000");
  dialogue.read("illuminance").receives("v 01 OK1764x").reports("illuminance", "100");
  dialogue.read("fan_speed").sends("sv 01 09 ff\r").receives("v 01 OK09096020d00000x").reports("fan_speed", "8400");
  SimulatorDialogue{protocol}.exchange("sv 01 17 ff\r", "v 01 OK17012cx").exchange("sv 01 09 ff\r", "v 01 OK090960x");
}

TEST_CASE("lg: a new date keeps the display's year") {
  Dialogue dialogue{protocol, {.local_time = afternoon}};
  dialogue.read("date").sends("fa 01 ff\r").receives("a 01 OK100c15x").reports("date", "12-21");
  dialogue.read("date").receives("a 01 OKffffffx").ends(Outcome::not_now, "not set").reports_nothing();
  dialogue.write("date", "02-29").sends("fa 01 ff\r").receives("a 01 OK0e0101x").sends("fa 01 0e 02 1d\r");
  dialogue.receives("a 01 OK0e021dx").ends(Outcome::ok);
  dialogue.write("date", "02-29").receives("a 01 OK0f0101x").ends(Outcome::refused, "2025 has no 02-29");
  dialogue.write("date", "12-21").receives("a 01 NG00x").sends("fa 01 10 0c 15\r");
  dialogue.write("date", "12-21").receives("a 01 NG03x").ends(Outcome::not_now);
  SimulatorDialogue{protocol}
      .exchange("fa 01 10 0c 15\r", "a 01 OK100c15x")
      .exchange("fa 01 10 02 1d\r", "a 01 NG00x")
      .exchange("fa 01 ff\r", "a 01 OK100c15x");
}

TEST_CASE("lg: sync_clock is confirmed by reading the clock") {
  const auto [date, time, status] = GENERATE(table<const char*, const char*, Outcome::Status>({
      {"a 01 OK100c15x", "x 01 OK0e1e07x", Outcome::ok},
      {"a 01 OK100c15x", "x 01 OK080f00x", Outcome::refused},
      {"a 01 OK0f0c15x", "x 01 OK0e1e07x", Outcome::refused},
      {"a 01 OK100c16x", "x 01 OK0e1e07x", Outcome::refused},
      {"a 01 OK100c15x", "x 01 NG03x", Outcome::not_now},
  }));
  Dialogue dialogue{protocol, {.local_time = afternoon}};
  dialogue.write("sync_clock").sends("fa 01 10 0c 15\r").receives("a 01 OK100c15x");
  dialogue.sends("fx 01 0e 1e 05\r").receives("x 01 OK0e1e05x");
  dialogue.sends("fa 01 ff\r").receives(date).sends("fx 01 ff\r").receives(time).ends(status);
  if (status == Outcome::ok) dialogue.reports("date", "12-21").reports("time", "14:30:07");
}

TEST_CASE("lg: sync_clock at midnight, and from a clock that is not set") {
  std::tm now{.tm_sec = 59, .tm_min = 59, .tm_hour = 23, .tm_mday = 31, .tm_mon = 11, .tm_year = 126};
  Dialogue dialogue{protocol, {.local_time = [&now] { return now; }}};
  dialogue.write("sync_clock").receives("a 01 OK100c1fx").receives("x 01 OK173b3bx");
  dialogue.receives("a 01 OK110101x").receives("x 01 OK000001x").ends(Outcome::ok);

  dialogue.write("sync_clock").sends("fa 01 10 0c 1f\r");
  now = {.tm_mday = 1, .tm_year = 127};
  dialogue.receives("a 01 OK100c1fx").sends("fa 01 11 01 01\r").receives("a 01 OK110101x").sends("fx 01 00 00 00\r");

  now.tm_year = 70;
  dialogue.write("sync_clock").ends(Outcome::refused, "1970");
}

TEST_CASE("lg: timers") {
  Dialogue dialogue{protocol};
  SECTION("with and without the slot in the reply") {
    dialogue.read("timers").sends("fd 01 f1 ff ff\r").receives("d 01 OKf103061ex").receives("d 01 OK060900x");
    empty_slots(dialogue, "d", '3').sends("fb 01 ff\r").receives("b 01 NG00x");
    dialogue.sends("fe 01 f1 ff ff\r").receives("e 01 OKf1ffffx").receives("e 01 OK000000x").receives("e 01 OK021600x");
    empty_slots(dialogue, "e", '4').sends("fc 01 ff\r").reports_nothing().receives("c 01 OK01x");
    dialogue.ends(Outcome::ok).reports("timers", "on mon-fri 06:30; on sun 09:00; off daily 22:00");
  }
  SECTION("a list that is switched off does not count") {
    empty_slots(dialogue.read("timers").receives("d 01 OKf103061ex"), "d", '2').receives("b 01 OK00x");
    empty_slots(dialogue, "e").reports("timers", "none");
  }
  SECTION("a full list may go on") {
    dialogue.read("timers");
    for (int slot = 1; slot <= 7; ++slot) dialogue.receives("d 01 OK010600x");
    dialogue.sends("fd 01 f8 ff ff\r").receives("d 01 NG00x").sends("fb 01 ff\r");
  }
  SECTION("it gives up at once") {
    dialogue.read("timers").receives("d 01 NG00x").ends(Outcome::refused).reports_nothing();
    dialogue.read("timers")
        .receives("d 01 OKf103061ex")
        .receives("d 01 NG03x")
        .ends(Outcome::not_now)
        .reports_nothing();
    dialogue.read("timers").receives("d 01 OK1f061ex").ends(Outcome::refused, "1f 06 1e").reports_nothing();
    dialogue.read("timers").receives("d 01 OKf203061ex").receives_nothing().ends(Outcome::timeout);
  }
  SECTION("a read that was dropped leaves nothing behind") {
    dialogue.read("timers").receives("d 01 OKf103061ex");
    empty_slots(empty_slots(dialogue.read("timers"), "d"), "e").reports("timers", "none");
  }
}

TEST_CASE("lg: disable_timers erases only what it cannot switch off") {
  Dialogue dialogue{protocol};
  dialogue.write("disable_timers").sends("fb 01 00\r");
  SECTION("switched off") {
    dialogue.receives("b 01 OK00x").sends("fb 01 ff\r").receives("b 01 OK00x");
    dialogue.sends("fc 01 00\r").receives("c 01 OK00x").sends("fc 01 ff\r").reports_nothing().receives("c 01 OK00x");
    dialogue.ends(Outcome::ok).reports("timers", "none");
  }
  SECTION("erased") {
    dialogue.receives("b 01 NG00x").receives("b 01 NG00x").sends("fd 01 e0 ff ff\r").receives("d 01 OKe0ffffx");
    empty_slots(dialogue, "d").receives("c 01 NG00x").receives("c 01 NG00x");
    dialogue.sends("fe 01 e0 ff ff\r").receives("e 01 OKe0ffffx");
    empty_slots(dialogue, "e").ends(Outcome::ok).reports("timers", "none");
  }
  SECTION("acknowledged, but not done") {
    dialogue.receives("b 01 OK00x").receives("b 01 OK01x").ends(Outcome::refused, "still enabled");
    dialogue.write("disable_timers").receives("b 01 NG00x").receives("b 01 NG00x").receives("d 01 OKe0ffffx");
    empty_slots(dialogue.receives("d 01 OKf103061ex"), "d", '2').ends(Outcome::refused, "still enabled");
  }
  SECTION("a display that has the switch, is busy or is silent keeps its timers") {
    dialogue.receives("b 01 NG00x").receives("b 01 OK01x").ends(Outcome::refused);
    dialogue.write("disable_timers").receives("b 01 OK00x").receives("b 01 NG00x").ends(Outcome::refused);
    dialogue.write("disable_timers").receives("b 01 NG03x").ends(Outcome::not_now);
    dialogue.write("disable_timers").receives("b 01 NG00x").receives_nothing().ends(Outcome::timeout);
  }
}

TEST_CASE("lg: the simulator's timers") {
  SimulatorDialogue{protocol}
      .exchange("fe 01 04 02 03\r", "e 01 OK040203x")
      .holds("timers", "off mon-sat 02:03")
      .exchange("fc 01 00\r", "c 01 OK00x")
      .holds("timers", "none")
      .exchange("fe 01 f1 ff ff\r", "e 01 OKf1040203x")
      .exchange("fe 01 e0 ff ff\r", "e 01 OKe0ffffx")
      .exchange("fe 01 f1 ff ff\r", "e 01 OKf1ffffffx");
}

}  // namespace d2m::test::lg_fleet
