#include "config/library.hpp"
#include "drivers/nec/nec.hpp"
#include "tests/drivers/nec_frames.hpp"
#include "tests/support/catch.hpp"
#include "tests/support/dialogue.hpp"

namespace d2m::test::nec_fleet {
namespace {

using namespace nec_frames;

const Protocol& protocol = nec::protocol();

std::tm afternoon() { return {.tm_sec = 50, .tm_min = 30, .tm_hour = 14, .tm_mday = 21, .tm_mon = 11, .tm_year = 126}; }

Dialogue& command(Dialogue& dialogue, const Bytes& request, const Bytes& reply) {
  return dialogue.sends(to_monitor('A', request)).receives(from_monitor('B', reply));
}

Dialogue& does_not_know(Dialogue& dialogue, const Bytes& request) {
  return dialogue.sends(to_monitor('A', request)).receives(null_reply).receives(is_on);
}

/// Event, hour, minute, input, days and type, and the eight fields that follow.
Bytes event(const char* start) { return Bytes{start} + "0100000002000000"; }

/// A model with ten slots, of which the first are these.
Dialogue& has_events(Dialogue& dialogue, std::vector<const char*> events) {
  events.resize(10, "01183C000000");
  for (std::size_t slot = 0; slot < events.size(); ++slot)
    command(dialogue, fmt::format("C23D{:02}", slot), fmt::format("C33D{:02}{}", slot, event(events[slot])));
  return does_not_know(dialogue, "C23D0A");
}

/// An older model, whose second slot is on at 06:30 and off at 22:00 from Monday to Friday.
Dialogue& has_spans(Dialogue& dialogue) {
  for (int slot = 0; slot < 7; ++slot) {
    command(dialogue, fmt::format("C221{:02}", slot),
            fmt::format("C321{:02}{}0000000000000000", slot, slot == 1 ? "061E1600001F06" : "183C183C000000"));
  }
  return dialogue;
}

}  // namespace

TEST_CASE("nec: parameters for fleets, on the driver and the simulator") {
  const auto [property, value, code, data] = GENERATE(table<const char*, const char*, Bytes, Bytes>({
      {"auto_source", "auto", "0240", "0000"},
      {"auto_source", "off", "0240", "0002"},
      {"auto_source", "failover", "0240", "0004"},
      {"sleep_timer", "120min", "022B", "0002"},
      {"sleep_timer", "24h", "022B", "0018"},
      {"power_on_delay", "20", "02D8", "0014"},
      {"osd_messages", "OFF", "023D", "0000"},
      {"auto_brightness", "ON", "10C8", "0002"},
      {"fan_mode", "high", "027D", "0002"},
      {"input", "displayport3", "0060", "0080"},
      {"input", "tv", "0060", "000A"},
  }));
  const auto reply = "00" + code + (code == "02D8" ? "000032" : "00FFFF") + data;
  Dialogue dialogue{protocol};
  dialogue.write(property, value).sends(to_monitor('E', code + data)).receives(from_monitor('F', reply));
  dialogue.ends(Outcome::ok);
  dialogue.read(property).sends(to_monitor('C', code)).receives(from_monitor('D', reply)).reports(property, value);
  SimulatorDialogue{protocol}.exchange(to_monitor('E', code + data), from_monitor('F', reply)).holds(property, value);
}

TEST_CASE("nec: keys are sent once, and older models answer otherwise") {
  const auto menu = from_hex("01 30 41 30 41 30 43 02 43 32 31 30 30 30 32 30 30 33 03 03 0D");
  const auto pressed = from_hex("01 30 30 41 42 30 41 02 43 33 31 30 30 30 32 30 03 00 0D");
  Dialogue dialogue{protocol};
  dialogue.write("key", "menu").sends_once(menu).receives(pressed).ends(Outcome::ok);
  command(dialogue.write("key", "digit_9"), "C210001003", "00C210001003").ends(Outcome::ok);
  CHECK(SimulatorDialogue{protocol}.exchange(menu, pressed).display().times_run("key") == 1);
}

TEST_CASE("nec: power saving") {
  Dialogue dialogue{protocol};
  command(dialogue.write("power_save", "OFF"), "CA0B0102", "CB0B0100").ends(Outcome::ok);
  command(dialogue.read("power_save"), "CA0B00", "CB0B0001").reports("power_save", "ON");
  command(dialogue.write("power_save_delay", "10min"), "CA0B0378", "CB0B0300").ends(Outcome::ok);
  command(dialogue.read("power_save_delay"), "CA0B02", "CB0B020C").reports("power_save_delay", "1min");
}

TEST_CASE("nec: older models show messages for some seconds") {
  Dialogue dialogue{protocol};
  dialogue.write("osd_messages", "ON").sends(to_monitor('E', "023D0001"));
  dialogue.receives(from_monitor('F', "01023D0000000000")).sends(to_monitor('E', "023D0003"));
  dialogue.receives(from_monitor('F', "00023D00000A0003")).ends(Outcome::ok);
  dialogue.read("osd_messages").receives(from_monitor('D', "00023D00000A000A")).reports("osd_messages", "ON");
}

TEST_CASE("nec: failover takes three parameters") {
  Dialogue dialogue{protocol};
  dialogue.write("failover_inputs", "displayport1,hdmi1");
  for (const auto& [code, data] : {std::pair<Bytes, Bytes>{"102E", "000F"}, {"102F", "0011"}, {"1030", "0011"}})
    dialogue.sends(to_monitor('E', code + data)).receives(from_monitor('F', fmt::format("00{}000088{}", code, data)));
  dialogue.ends(Outcome::ok).read("failover_inputs");
  for (const auto* reply : {"00102E000088000F", "00102F0000880011", "0010300000880011"})
    dialogue.receives(from_monitor('D', reply));
  dialogue.reports("failover_inputs", "displayport1,hdmi1");
  dialogue.read("failover_inputs").receives(from_monitor('D', "01102E")).ends(Outcome::refused).reports_nothing();

  const auto parse = find_property(protocol.properties, "failover_inputs")->parse;
  for (const auto* bad : {"", "hdmi1,hdmi1", "hdmi1,hdmi2,hdmi3,hdmi4", "android"}) CHECK_FALSE(parse(bad));
}

TEST_CASE("nec: date and time are one block") {
  Dialogue dialogue{protocol};
  command(dialogue.read("time"), "C211", "C3111A0C15010E1E00").reports("time", "14:30:00").reports("date", "12-21");
  command(dialogue.read("time"), "C211", "C31100000000000000").ends(Outcome::not_now, "not set").reports_nothing();
  command(dialogue.write("date", "12-25"), "C211", "C3111A0C15010E1E01");
  command(dialogue, "C2121A0C19050E1E01", "C312001A0C19050E1E01").ends(Outcome::ok);
  command(dialogue.write("time", "08:15:40"), "C211", "C3111A0C15010E1E00");
  command(dialogue, "C2121A0C1501080F00", "C312011A0C1501080F00").ends(Outcome::refused);
  command(dialogue.write("date", "02-29"), "C211", "C3111A0C15010E1E00").ends(Outcome::refused, "2026 has no 02-29");
}

TEST_CASE("nec: sync_clock is confirmed by reading the clock") {
  const auto [stated, status] = GENERATE(table<const char*, Outcome::Status>({
      {"C3111A0C15010E1E01", Outcome::ok},
      {"C3111A0C15010E1F01", Outcome::ok},
      {"C3111A0C15010F1E01", Outcome::refused},
      {"C311190C15000E1E01", Outcome::refused},
  }));
  Dialogue dialogue{protocol, {.local_time = afternoon}};
  command(dialogue.write("sync_clock"), "C211", "C31100000000000001");
  command(dialogue, "C2121A0C15010E1E01", "C312001A0C15010E1E01");
  command(dialogue, "C211", stated).ends(status).reports("date", "12-21");
}

TEST_CASE("nec: sync_clock needs no read first, but a clock that is set") {
  Dialogue dialogue{protocol, {.local_time = afternoon}};
  does_not_know(dialogue.write("sync_clock"), "C211").sends(to_monitor('A', "C2121A0C15010E1E00"));
  Dialogue{protocol, {.local_time = [] { return std::tm{.tm_mday = 1, .tm_year = 70}; }}}
      .write("sync_clock")
      .ends(Outcome::refused, "1970");
}

TEST_CASE("nec: timers") {
  Dialogue dialogue{protocol};
  has_events(dialogue.read("timers"), {}).ends(Outcome::ok).reports("timers", "none");
  has_events(dialogue.read("timers"), {"01061E111506", "021600000005", "020100000001", "01090000000C", "020A00000014",
                                       "020B00000024", "010C00000044", "01183C000005"})
      .reports("timers",
               "on mon,wed,fri 06:30; off daily 22:00; on mon-fri 09:00; off sat-sun 10:00; off holidays 11:00; "
               "on once 12:00");

  does_not_know(dialogue.read("timers"), "C23D00").ends(Outcome::refused).reports_nothing();
  command(dialogue.read("timers"), "C23D00", "C33D00" + event("021600000005"));
  command(dialogue, "C23D01", "C33D00" + event("021600000005")).receives_nothing().ends(Outcome::timeout);
  dialogue.reports_nothing();
}

TEST_CASE("nec: the timers of older models") {
  const auto& profiles = shipped_profiles();
  const auto profile = std::ranges::find(profiles, "nec-seven-timers", [](const auto& each) { return each->profile; });
  REQUIRE(profile != profiles.end());
  Dialogue dialogue{**profile};
  has_spans(dialogue.read("timers")).reports("timers", "on mon-fri 06:30; off mon-fri 22:00");
}

TEST_CASE("nec: disable_timers keeps the times, and reads each slot back") {
  Dialogue dialogue{protocol};
  dialogue.write("disable_timers");
  SECTION("by the command for it") {
    command(has_events(dialogue, {"020100000001", "021600000005"}), "C23F0100", "C33F000100");
    command(dialogue, "C23D01", "C33D01" + event("021600000001")).ends(Outcome::ok).reports("timers", "none");
  }
  SECTION("by writing the slot") {
    does_not_know(has_events(dialogue, {"01061E111506"}), "C23F0000");
    command(dialogue, "C23E00" + event("01061E111502"), "C33E0000" + event("01061E111502"));
    command(dialogue, "C23D00", "C33D00" + event("01061E111502")).ends(Outcome::ok);
  }
  SECTION("on an older model") {
    has_spans(does_not_know(dialogue, "C23D00"));
    dialogue.sends(to_monitor('E', "02E60002")).receives(from_monitor('F', "0002E60100070002"));
    command(dialogue, "C22101", "C32101061E1600001F020000000000000000").ends(Outcome::ok);
  }
  SECTION("acknowledged, but not done") {
    command(has_events(dialogue, {"021600000005"}), "C23F0000", "C33F000000");
    command(dialogue, "C23D00", "C33D00" + event("021600000005")).ends(Outcome::refused, "timer 1 is still enabled");
    dialogue.reports_nothing();
  }
}

}  // namespace d2m::test::nec_fleet
