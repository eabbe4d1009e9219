#include "drivers/philips_sicp/philips_sicp.hpp"
#include "tests/support/catch.hpp"
#include "tests/support/dialogue.hpp"

namespace d2m::test::philips_settings {
namespace {

const Protocol& protocol = philips_sicp::protocol();
constexpr auto hex = from_hex;

const Bytes ack = hex("06 01 00 00 06 01");
const Bytes nav = hex("06 01 00 00 18 1F");
const Bytes date_is_2026_12_21 = hex("09 01 00 95 15 0C 1A 14 8A");
const Bytes get_first_page = hex("06 01 00 5B 01 5D");
const Bytes daily_page = hex("0C 01 00 5B 01 06 1E 16 00 0A FF AC");
const Bytes disabled_page = hex("0C 01 00 5B 00 06 1E 16 00 0A FF AD");

void pass_last_five_pages(Dialogue& dialogue) {
  for (const auto* request :
       {"06 01 00 5B 03 5F", "06 01 00 5B 04 58", "06 01 00 5B 05 59", "06 01 00 5B 06 5A", "06 01 00 5B 07 5B"})
    dialogue.sends(hex(request)).receives(disabled_page);
}

}  // namespace

TEST_CASE("philips-sicp: settings of one frame") {
  using Text = const char*;
  const auto [property, value, get, set, reply] = GENERATE(table<Text, Text, Text, Text, Text>({
      {"input", "svideo1", "05 01 00 AD A9", "09 01 00 AC 02 09 01 00 AE", "09 01 00 AD 02 00 01 00 A6"},
      {"input", "vga3", "05 01 00 AD A9", "09 01 00 AC 1B 09 01 00 B7", "09 01 00 AD 1B 00 01 00 BF"},
      {"input", "interact", "05 01 00 AD A9", "09 01 00 AC 24 09 01 00 88", "09 01 00 AD 24 00 01 00 80"},
      {"auto_source", "auto", "05 01 00 AF AB", "06 01 00 AE 01 A8", "06 01 00 AF 01 A9"},
      {"auto_source", "failover", "05 01 00 AF AB", "06 01 00 AE 05 AC", "06 01 00 AF 05 AD"},
      {"time", "14:30:00", "05 01 00 87 83", "07 01 00 86 0E 1E 90", "07 01 00 87 0E 1E 91"},
      {"auto_time", "ON", "05 01 00 89 8D", "06 01 00 88 01 8E", "06 01 00 89 01 8F"},
      {"sleep_timer", "120min", "05 01 00 91 95", "06 01 00 92 02 97", "06 01 00 91 02 94"},
      {"sleep_timer", "24h", "05 01 00 91 95", "06 01 00 92 18 8D", "06 01 00 91 18 8E"},
      {"eco_standby", "ON", "05 01 00 63 67", "06 01 00 64 00 63", "06 01 00 63 00 64"},
      {"wake_on_lan", "ON", "05 01 00 9C 98", "06 01 00 9D 01 9B", "06 01 00 9C 01 9A"},
      {"power_on_delay", "255", "05 01 00 55 51", "06 01 00 54 FF AC", "06 01 00 55 FF AD"},
      {"restart_schedule", "daily 03:15", "05 01 00 9E 9A", "08 01 00 9F 01 03 0F 9B", "08 01 00 9E 01 03 0F 9A"},
      {"restart_schedule", "off", "05 01 00 9E 9A", "08 01 00 9F 00 00 00 96", "08 01 00 9E 00 00 00 97"},
      {"osd_messages", "ON", "05 01 00 2D 29", "06 01 00 2C 0A 21", "06 01 00 2D 0A 20"},
      {"auto_brightness", "ON", "05 01 00 25 21", "06 01 00 24 01 22", "06 01 00 25 01 23"},
  }));
  CAPTURE(property, value);
  Dialogue dialogue{protocol};
  dialogue.write(property, value).sends(hex(set)).receives(ack).ends(Outcome::ok);
  dialogue.read(property).sends(hex(get)).receives(hex(reply)).ends(Outcome::ok).reports(property, value);
  SimulatorDialogue{protocol}.exchange(hex(set), ack).holds(property, value).exchange(hex(get), hex(reply));
}

TEST_CASE("philips-sicp: codes that are only read, and keys") {
  Dialogue dialogue{protocol};
  dialogue.read("osd_messages").receives(hex("06 01 00 2D 3C 16")).reports("osd_messages", "ON");
  dialogue.read("auto_source").receives(hex("06 01 00 AF 03 AB")).reports("auto_source", "auto");
  dialogue.read("restart_schedule").receives(hex("08 01 00 9E 01 18 3C B2")).reports("restart_schedule", "off");
  dialogue.read("time").receives(hex("07 01 00 87 18 3C A5")).ends(Outcome::not_now, "not set").reports_nothing();
  dialogue.write("key", "home").sends_once(hex("07 01 00 FE 54 00 AC")).receives(ack).ends(Outcome::ok);
  CHECK(SimulatorDialogue{protocol}.exchange(hex("07 01 00 FE 54 00 AC"), ack).display().times_run("key") == 1);
}

TEST_CASE("philips-sicp: texts that cannot be written") {
  const auto restart = find_property(protocol.properties, "restart_schedule")->parse;
  CHECK(restart("3:00") == "daily 03:00");
  for (const auto* bad : {"", "mon-fri 03:00", "24:00", "on"}) CHECK_FALSE(restart(bad));
  const auto failover = find_property(protocol.properties, "failover_inputs")->parse;
  const std::string fourteen = "hdmi1,hdmi2,hdmi3,hdmi4,vga1,vga2,vga3,dvi1,ops1,usb1,browser,custom,home,tv";
  CHECK(failover(fourteen) == fourteen);
  CHECK_FALSE(failover(fourteen + ",kiosk"));
  for (const auto* bad : {"", "hdmi1,hdmi1", "hdmi1,", "displayport2"}) CHECK_FALSE(failover(bad));
}

TEST_CASE("philips-sicp: the failover list has codes of its own, and may have a fixed length") {
  const auto short_list = hex("07 01 00 A5 0C 00 AF");
  Dialogue dialogue{protocol};
  const auto written = [&]() -> Dialogue& {
    return dialogue.write("failover_inputs", "hdmi2,hdmi1").sends(short_list);
  };
  written().receives(ack).sends(hex("05 01 00 A6 A2")).receives(hex("07 01 00 A6 0C 00 AC")).ends(Outcome::ok);
  dialogue.reports("failover_inputs", "hdmi2,hdmi1");
  written().receives(ack).receives(hex("09 01 00 A6 0C 00 03 04 A5")).sends(hex("09 01 00 A5 0C 00 00 00 A1"));
  written().receives(nav).sends(hex("13 01 00 A5 0C 00 00 00 00 00 00 00 00 00 00 00 00 00 BB"));
  written().receives(ack).receives(nav).ends(Outcome::ok);
  dialogue.read("failover_inputs").receives(hex("0A 01 00 A6 13 03 77 03 03 CA"));
  dialogue.reports("failover_inputs", "hdmi4,displayport1,unknown_77");
  SimulatorDialogue{protocol}.exchange(short_list, ack).exchange(hex("05 01 00 A6 A2"), hex("07 01 00 A6 0C 00 AC"));
}

TEST_CASE("philips-sicp: a date keeps the display's year") {
  Dialogue dialogue{protocol};
  dialogue.write("date", "02-28").sends(hex("05 01 00 95 91")).receives(date_is_2026_12_21).reports("date", "12-21");
  dialogue.sends(hex("09 01 00 96 1C 02 1A 14 8E"));
  dialogue.write("date", "02-29").receives(date_is_2026_12_21).ends(Outcome::refused, "2026 has no 02-29");
  SimulatorDialogue{protocol}
      .exchange(hex("09 01 00 96 15 0C 1A 14 89"), ack)
      .exchange(hex("05 01 00 95 91"), date_is_2026_12_21)
      .change_at_panel("auto_time", "ON")
      .exchange(hex("07 01 00 86 0E 1E 90"), ack)
      .holds("time", "12:00:00");
}

TEST_CASE("philips-sicp: sync_clock is ok only if the clock reads back") {
  const std::tm now{.tm_sec = 45, .tm_min = 30, .tm_hour = 14, .tm_mday = 21, .tm_mon = 11, .tm_year = 126};
  Dialogue dialogue{protocol, {.local_time = [now] { return now; }}};
  const auto written = [&]() -> Dialogue& {
    dialogue.write("sync_clock")
        .sends(hex("07 01 00 86 0E 1E 90"))
        .receives(ack)
        .sends(hex("09 01 00 96 15 0C 1A 14 89"));
    return dialogue.receives(ack).sends(hex("05 01 00 87 83"));
  };
  written()
      .receives(hex("07 01 00 87 0E 1E 91"))
      .sends(hex("05 01 00 95 91"))
      .receives(date_is_2026_12_21)
      .ends(Outcome::ok);
  written()
      .receives(hex("07 01 00 87 08 0F 86"))
      .receives(date_is_2026_12_21)
      .ends(Outcome::refused, "2026-12-21 08:15:00");
  written()
      .receives(hex("07 01 00 87 0E 1E 91"))
      .receives(hex("09 01 00 95 01 01 14 14 9D"))
      .ends(Outcome::refused, "2020-01-01");
  written().receives(nav).ends(Outcome::refused, "reading it back");
  dialogue.write("sync_clock").receives(nav).ends(Outcome::refused, "NAV");
}

TEST_CASE("philips-sicp: timers") {
  Dialogue dialogue{protocol};
  dialogue.read("timers").sends(get_first_page).receives(daily_page).reports_nothing();
  // No start, and a playlist at the end.
  pass_last_five_pages(
      dialogue.sends(hex("06 01 00 5B 02 5E")).receives(hex("0D 01 00 5B 01 18 3C 12 00 0D 3F 01 53")));
  dialogue.ends(Outcome::ok).reports("timers", "on daily 06:30; off daily 22:00; off mon-fri 18:00");
  pass_last_five_pages(
      dialogue.read("timers").receives(disabled_page).receives(hex("0C 01 00 5B 01 08 00 18 3C 0D 02 74")));
  dialogue.reports("timers", "on once 08:00");
  dialogue.read("timers").receives(daily_page).receives(nav).ends(Outcome::refused, "timer 2").reports_nothing();
  dialogue.read("timers").receives(daily_page).receives_nothing().ends(Outcome::timeout).reports_nothing();
  SimulatorDialogue{protocol}.exchange(get_first_page, daily_page).exchange(hex("06 01 00 5B 08 54"), nav);
}

TEST_CASE("philips-sicp: disable_timers writes the enabled pages back, and reads each again") {
  Dialogue dialogue{protocol};
  const auto written = [&]() -> Dialogue& {
    dialogue.write("disable_timers").receives(disabled_page).receives(hex("0D 01 00 5B 01 06 1E 16 00 0A FF 03 AE"));
    return dialogue.sends(hex("0D 01 00 5A 20 06 1E 16 00 0A FF 03 8E")).receives(ack).sends(hex("06 01 00 5B 02 5E"));
  };
  pass_last_five_pages(written().receives(disabled_page));
  dialogue.ends(Outcome::ok).reports("timers", "none");
  written().receives(daily_page).ends(Outcome::refused, "still enabled").reports_nothing();
  SimulatorDialogue{protocol}
      .exchange(hex("0C 01 00 5A 10 06 1E 16 00 0A FF BC"), ack)
      .holds("timers", "none")
      .exchange(get_first_page, disabled_page);
}

}  // namespace d2m::test::philips_settings
