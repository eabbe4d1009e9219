#include "drivers/samsung_mdc/samsung_mdc.hpp"
#include "tests/support/catch.hpp"
#include "tests/support/dialogue.hpp"

namespace d2m::test::samsung_settings {
namespace {

const Protocol& protocol = samsung_mdc::protocol();
constexpr auto hex = from_hex;

const Bytes get_clock = hex("AA C5 01 00 C6");
const Bytes clock_is_1430 = hex("AA FF 01 0A 41 C5 15 02 1E 00 0C 07 EA 00 42");
const Bytes clock_refused = hex("AA FF 01 03 4E C5 01 17");

Dialogue at(int day, int hour, int minute, int second) {
  const std::tm now{.tm_sec = second, .tm_min = minute, .tm_hour = hour, .tm_mday = day, .tm_mon = 11, .tm_year = 126};
  return Dialogue{protocol, {.local_time = [now] { return now; }}};
}

// On at 06:30 from Monday to Friday, and off at 22:00 on Sunday and Wednesday.
const Bytes first_timer = hex("AA FF 01 11 41 A4 06 1E 01 01 0A 00 00 01 02 00 05 09 0A 21 00 62");
const Bytes first_timer_disabled = hex("AA FF 01 11 41 A4 06 1E 01 00 0A 00 00 00 02 00 05 09 0A 21 00 60");
const Bytes disable_first_timer = hex("AA A4 01 0F 06 1E 01 00 0A 00 00 00 02 00 05 09 0A 21 00 1E");

void pass_unused_timers(Dialogue& dialogue) {
  for (const auto& [request, reply] : std::vector<std::pair<const char*, const char*>>{
           {"AA A5 01 00 A6", "AA FF 01 11 41 A5 0C 00 01 00 0C 00 01 00 00 00 00 00 0A 21 00 3C"},
           {"AA A6 01 00 A7", "AA FF 01 11 41 A6 FF FF FF FF FF FF FF FF FF FF FF FF FF FF FF E9"},
           {"AA AB 01 00 AC", "AA FF 01 0F 41 AB 0C 00 01 00 0C 00 01 00 00 00 0A 21 00 40"},
           {"AA AC 01 00 AD", "AA FF 01 0F 41 AC 0C 00 01 00 0C 00 01 00 00 00 0A 21 00 41"},
           {"AA AD 01 00 AE", "AA FF 01 0F 41 AD 0C 00 01 00 0C 00 01 00 00 00 0A 21 00 42"},
           {"AA AE 01 00 AF", "AA FF 01 0F 41 AE 0C 00 01 00 0C 00 01 00 00 00 0A 21 00 43"}}) {
    dialogue.sends(hex(request)).receives(hex(reply));
  }
}

}  // namespace

TEST_CASE("samsung-mdc: settings of one frame") {
  using Text = const char*;
  const auto [property, value, get, set, reply] = GENERATE(table<Text, Text, Text, Text, Text>({
      {"input", "scart1", "AA 14 01 00 15", "AA 14 01 01 0E 24", "AA FF 01 03 41 14 0E 66"},
      {"input", "analog_tv", "AA 14 01 00 15", "AA 14 01 01 30 46", "AA FF 01 03 41 14 30 88"},
      {"input", "ocm", "AA 14 01 00 15", "AA 14 01 01 56 6C", "AA FF 01 03 41 14 56 AE"},
      {"input", "whiteboard", "AA 14 01 00 15", "AA 14 01 01 64 7A", "AA FF 01 03 41 14 64 BC"},
      {"input", "remote_workspace", "AA 14 01 00 15", "AA 14 01 01 66 7C", "AA FF 01 03 41 14 66 BE"},
      {"auto_source", "failover", "AA CA 01 01 81 4D", "AA CA 01 02 81 01 4F", "AA FF 01 04 41 CA 81 01 91"},
      {"signal_loss_timeout", "10min", "AA CA 01 01 A1 6D", "AA CA 01 02 A1 04 72", "AA FF 01 04 41 CA A1 04 B4"},
      {"auto_power_off", "16h", "AA C6 01 01 81 49", "AA C6 01 02 81 04 4E", "AA FF 01 04 41 C6 81 04 90"},
      {"power_save", "ON", "AA 4A 01 00 4B", "AA 4A 01 01 01 4D", "AA FF 01 03 41 4A 01 8F"},
      {"power_restore", "on", "AA 33 01 00 34", "AA 33 01 01 01 36", "AA FF 01 03 41 33 01 78"},
      {"power_on_delay", "12", "AA CA 01 01 83 4F", "AA CA 01 02 83 0C 5C", "AA FF 01 04 41 CA 83 0C 9E"},
      {"restart_schedule", "mon,sat 23:05", "AA 1B 01 01 A2 BF", "AA 1B 01 04 A2 42 17 05 20",
       "AA FF 01 06 41 1B A2 42 17 05 62"},
      {"restart_schedule", "off", "AA 1B 01 01 A2 BF", "AA 1B 01 04 A2 00 00 00 C2",
       "AA FF 01 06 41 1B A2 00 00 00 04"},
      {"osd_messages", "ON", "AA 70 01 00 71", "AA 70 01 01 01 73", "AA FF 01 03 41 70 01 B5"},
      {"auto_brightness", "ON", "AA 86 01 00 87", "AA 86 01 01 01 89", "AA FF 01 03 41 86 01 CB"},
      {"fan_mode", "high", "AA 8F 01 00 90", "AA 8F 01 01 03 94", "AA FF 01 03 41 8F 03 D6"},
      {"launcher", "url", "AA C7 01 01 81 4A", "AA C7 01 02 81 01 4C", "AA FF 01 04 41 C7 81 01 8E"},
      {"url", "http://a", "AA C7 01 01 82 4B", "AA C7 01 09 82 68 74 74 70 3A 2F 2F 61 0C",
       "AA FF 01 0B 41 C7 82 68 74 74 70 3A 2F 2F 61 4E"},
  }));
  CAPTURE(property, value);
  Dialogue dialogue{protocol};
  dialogue.write(property, value).sends(hex(set)).receives(hex(reply)).ends(Outcome::ok);
  dialogue.read(property).sends(hex(get)).receives(hex(reply)).ends(Outcome::ok).reports(property, value);
  SimulatorDialogue{protocol}.exchange(hex(set), hex(reply)).holds(property, value).exchange(hex(get), hex(reply));
}

TEST_CASE("samsung-mdc: sensors and keys") {
  Dialogue dialogue{protocol};
  dialogue.read("illuminance")
      .sends(hex("AA 50 01 01 00 52"))
      .receives(hex("AA FF 01 05 41 50 00 01 40 D7"))
      .reports("illuminance", "320");
  dialogue.read("fan_speed")
      .sends(hex("AA 44 01 00 45"))
      .receives(hex("AA FF 01 03 41 44 28 B0"))
      .reports("fan_speed", "40");
  dialogue.read("power_save").receives(hex("AA FF 01 03 41 4A 02 90")).reports("power_save", "ON");
  dialogue.write("key", "left")
      .sends_once(hex("AA B0 01 01 65 17"))
      .receives(hex("AA FF 01 03 41 B0 65 59"))
      .ends(Outcome::ok);
  SimulatorDialogue simulator{protocol};
  simulator.exchange(hex("AA 50 01 01 00 52"), hex("AA FF 01 05 41 50 00 01 40 D7"))
      .exchange(hex("AA B0 01 01 65 17"), hex("AA FF 01 03 41 B0 65 59"));
  CHECK(simulator.display().times_run("key") == 1);
}

TEST_CASE("samsung-mdc: failover inputs and the wall keep the other fields of their blocks") {
  Dialogue dialogue{protocol};
  dialogue.write("failover_inputs", "hdmi2,displayport1")
      .sends(hex("AA CA 01 01 82 4E"))
      .receives(hex("AA FF 01 06 41 CA 82 00 00 22 B5"));
  dialogue.reports("failover_inputs", "any,hdmi1").sends(hex("AA CA 01 04 82 00 23 25 99"));
  dialogue.write("tile_layout", "2x2").receives(hex("AA FF 01 04 41 89 32 04 04")).reports("tile_layout", "unknown_32");
  dialogue.sends(hex("AA 89 01 02 22 04 B2"));
  dialogue.write_together({{"tile_layout", "3x3"}, {"tile_position", "5"}}).receives(hex("AA FF 01 04 41 89 00 01 CF"));
  dialogue.reports("tile_layout", "off").sends(hex("AA 89 01 02 33 05 C4"));
  SimulatorDialogue{protocol}
      .exchange(hex("AA CA 01 04 82 00 00 25 76"), hex("AA FF 01 06 41 CA 82 00 00 25 B8"))
      .holds("failover_inputs", "any,displayport1")
      .exchange(hex("AA 89 01 02 32 04 C2"), hex("AA FF 01 04 41 89 32 04 04"))
      .exchange(hex("AA 89 01 00 8A"), hex("AA FF 01 04 41 89 32 04 04"));
}

TEST_CASE("samsung-mdc: texts that cannot be written") {
  const auto parse = [](const char* name, const std::string& text) {
    return find_property(protocol.properties, name)->parse(text);
  };
  CHECK(parse("failover_inputs", "Any, HDMI 2") == "any,hdmi2");
  for (const auto* bad : {"", "hdmi1", "hdmi1,hdmi1", "hdmi1,any", "hdmi1,hdmi2,hdmi3", "hdmi1,hdmi9"})
    CHECK_FALSE(parse("failover_inputs", bad));
  for (const auto* bad : {"", "3x2", "0x0", "16x16", "3"}) CHECK_FALSE(parse("tile_layout", bad));
  for (const auto* bad :
       {"", "example.com", "http://", "http:///a", "file://a", "http://a b", "http://ä", "http://a\n"})
    CHECK_FALSE(parse("url", bad));
  CHECK(parse("url", "https://" + std::string(192, 'a')));
  CHECK_FALSE(parse("url", "https://" + std::string(193, 'a')));
}

TEST_CASE("samsung-mdc: the longest URL is read whole") {
  const auto url = "http://" + std::string(193, 'a');
  Dialogue{protocol}.read("url").receives(hex("AA FF 01 CB 41 C7 82") + url + hex("CE")).reports("url", url);
}

TEST_CASE("samsung-mdc: the clock counts twelve hours") {
  Dialogue dialogue{protocol};
  dialogue.read("time").sends(get_clock).receives(clock_is_1430).reports("date", "12-21").reports("time", "14:30:00");
  dialogue.read("time").receives(hex("AA FF 01 0A 41 C5 15 0C 05 09 0C 07 EA 01 3D")).reports("time", "00:05:09");
  dialogue.read("time").receives(hex("AA FF 01 0A 41 C5 15 0C 05 09 0C 07 EA 00 3C")).reports("time", "12:05:09");
  dialogue.write("time", "00:05:09").receives(clock_is_1430).sends(hex("AA C5 01 08 15 0C 05 09 0C 07 EA 01 FB"));
  dialogue.write("time", "12:05:09").receives(clock_is_1430).sends(hex("AA C5 01 08 15 0C 05 09 0C 07 EA 00 FA"));
  dialogue.write("date", "02-28").receives(clock_is_1430).sends(hex("AA C5 01 08 1C 02 1E 00 02 07 EA 00 FD"));
  dialogue.write("date", "02-29").receives(clock_is_1430).ends(Outcome::refused, "2026 has no 02-29");
  SimulatorDialogue{protocol}
      .exchange(hex("AA C5 01 08 15 02 1E 00 0C 07 EA 00 00"), clock_is_1430)
      .holds("time", "14:30:00")
      .exchange(get_clock, clock_is_1430);
}

TEST_CASE("samsung-mdc: an old model's clock has no seconds") {
  const auto old_clock = hex("AA FF 01 09 41 A7 15 02 1E 0C 07 EA 00 23");
  auto dialogue = at(21, 14, 30, 45);
  dialogue.write("sync_clock")
      .receives(clock_refused)
      .sends(hex("AA A7 01 07 15 02 1E 0C 07 EA 00 E1"))
      .receives(old_clock);
  dialogue.sends(get_clock).receives(clock_refused).sends(hex("AA A7 01 00 A8")).receives(old_clock);
  dialogue.ends(Outcome::ok).reports("time", "14:30:00");
  dialogue.read("date").receives_nothing().ends(Outcome::timeout);
}

TEST_CASE("samsung-mdc: sync_clock is ok only if the clock reads back") {
  const auto after_write = [] {
    auto dialogue = at(21, 14, 30, 0);
    dialogue.write("sync_clock")
        .sends(hex("AA C5 01 08 15 02 1E 00 0C 07 EA 00 00"))
        .receives(clock_is_1430)
        .sends(get_clock);
    return dialogue;
  };
  after_write().receives(hex("AA FF 01 0A 41 C5 15 02 1E 02 0C 07 EA 00 44")).ends(Outcome::ok);
  after_write()
      .receives(hex("AA FF 01 0A 41 C5 15 02 1E 00 0C 07 EA 01 43"))
      .ends(Outcome::refused, "2026-12-21 02:30:00");
  after_write().receives(hex("AA FF 01 0A 41 C5 15 02 1E 00 0C 07 E4 00 3C")).ends(Outcome::refused, "2020-12-21");
  after_write()
      .receives(clock_refused)
      .receives(hex("AA FF 01 03 4E A7 01 F9"))
      .ends(Outcome::refused, "reading it back");
  after_write().receives_nothing().ends(Outcome::timeout);
  at(31, 23, 59, 59)
      .write("sync_clock")
      .receives(hex("AA FF 01 0A 41 C5 1F 0B 3B 3B 0C 07 EA 00 AD"))
      .receives(hex("AA FF 01 0A 41 C5 01 0C 00 01 01 07 EB 01 12"))
      .ends(Outcome::ok);
}

TEST_CASE("samsung-mdc: timers in both forms") {
  Dialogue dialogue{protocol};
  pass_unused_timers(dialogue.read("timers").sends(hex("AA A4 01 00 A5")).receives(first_timer).reports_nothing());
  dialogue.ends(Outcome::ok).reports("timers", "on mon-fri 06:30; off wed,sun 22:00");
  pass_unused_timers(
      dialogue.read("timers").receives(hex("AA FF 01 0F 41 A4 06 1E 01 00 0C 0F 01 01 04 00 0A 21 00 65")));
  dialogue.reports("timers", "off sat-sun 00:15");
}

TEST_CASE("samsung-mdc: reading the timers ends at the first refusal, silence or nonsense") {
  Dialogue dialogue{protocol};
  dialogue.read("timers").receives(first_timer).receives(hex("AA FF 01 03 4E A5 01 F7"));
  dialogue.ends(Outcome::refused, "timer 2").reports_nothing();
  dialogue.read("timers").receives(first_timer).receives_nothing().ends(Outcome::timeout).reports_nothing();
  dialogue.read("timers").receives(hex("AA FF 01 06 41 A4 06 1E 01 01 11")).ends(Outcome::refused, "not understood");
  dialogue.read("timers").receives(hex("AA FF 01 0F 41 A4 06 1E 01 01 0C 0F 01 01 09 00 0A 21 00 6B"));
  dialogue.ends(Outcome::refused, "not understood");
  // A read that was dropped leaves nothing behind.
  dialogue.read("timers").receives(first_timer);
  pass_unused_timers(dialogue.read("timers").receives(first_timer_disabled));
  dialogue.reports("timers", "none");
}

TEST_CASE("samsung-mdc: disable_timers clears the two switches and reads back") {
  Dialogue dialogue{protocol};
  const auto until_read_back = [&]() -> Dialogue& {
    dialogue.write("disable_timers").receives(first_timer).sends(disable_first_timer).receives(first_timer_disabled);
    return dialogue.sends(hex("AA A4 01 00 A5"));
  };
  pass_unused_timers(until_read_back().receives(first_timer_disabled));
  dialogue.ends(Outcome::ok).reports("timers", "none");
  until_read_back().receives(first_timer).ends(Outcome::refused, "still enabled").reports_nothing();
  SimulatorDialogue{protocol}
      .holds("timers", "on mon-fri 06:30; off daily 22:00")
      .exchange(disable_first_timer, first_timer_disabled)
      .holds("timers", "none");
}

}  // namespace d2m::test::samsung_settings
