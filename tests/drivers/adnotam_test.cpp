#include "drivers/adnotam/adnotam.hpp"

#include "tests/support/catch.hpp"
#include "tests/support/dialogue.hpp"

namespace d2m::test::adnotam_document {
namespace {

const Protocol& protocol = adnotam::protocol();

// A row's frame is what stands between the header and CR, which is the same in a command and its acknowledgement.
Bytes command(const std::string& text) { return "&" + text + "\r"; }
Bytes ack(const std::string& text) { return "%" + text + "\r"; }

// clang-format off
const std::vector<Row> settings{
    {"power", "ON", "PWR:ON*"}, {"power", "OFF", "PWR:OFF"},
    {"power_restore", "on", "BOT:ON*"}, {"power_restore", "off", "BOT:SBY"}, {"power_restore", "last", "BOT:LST"},
    {"power_restore", "instant", "BOT:INS"},
    {"signal_loss_timeout", "5s", "SLS:05s"}, {"signal_loss_timeout", "10s", "SLS:10s"},
    {"signal_loss_timeout", "30s", "SLS:30s"}, {"signal_loss_timeout", "1min", "SLS:001"},
    {"signal_loss_timeout", "2min", "SLS:002"}, {"signal_loss_timeout", "off", "SLS:OFF"},
    {"sleep_timer", "15min", "SLP:015"}, {"sleep_timer", "30min", "SLP:030"}, {"sleep_timer", "45min", "SLP:045"},
    {"sleep_timer", "60min", "SLP:060"}, {"sleep_timer", "90min", "SLP:090"}, {"sleep_timer", "120min", "SLP:120"},
    {"sleep_timer", "off", "SLP:OFF"},
    {"mute", "ON", "MUT:ON*"}, {"mute", "OFF", "MUT:OFF"}, {"menu_lock", "OFF", "OSA:ON*"},
    {"menu_lock", "ON", "OSA:OFF"}, {"osd", "ON", "OSD:ON*"}, {"osd", "OFF", "OSD:OFF"},
    {"input", "hdmi1", "SRC:HD1"}, {"input", "hdmi2", "SRC:HD2"}, {"input", "hdmi3", "SRC:HD3"},
    {"input", "component1", "SRC:RGB"}, {"input", "usb1", "SRC:USB"},
    {"aspect", "16_9", "ASP:169"}, {"aspect", "4_3", "ASP:043"}, {"aspect", "zoom1", "ASP:ZM1"},
    {"aspect", "zoom2", "ASP:ZM2"},
};
const std::vector<Row> unreadable_settings{
    {"picture_mode", "standard", "PCT:STD"}, {"picture_mode", "user", "PCT:USR"},
    {"picture_mode", "dynamic", "PCT:DYN"}, {"picture_mode", "mild", "PCT:MLD"},
    {"color_temperature", "cool", "PCT:COL"}, {"color_temperature", "medium", "PCT:MED"},
    {"color_temperature", "warm", "PCT:WRM"},
    {"audio_mode", "standard", "AUD:STD"}, {"audio_mode", "music", "AUD:MUS"}, {"audio_mode", "movie", "AUD:MOV"},
    {"audio_mode", "sports", "AUD:SPR"}, {"audio_mode", "user", "AUD:USR"},
    {"echo", "ON", "ECO:ON*"}, {"echo", "OFF", "ECO:OFF"},
};
const std::vector<Row> keys{
    {"key", "digit_1", "NUM:001"}, {"key", "digit_2", "NUM:002"}, {"key", "digit_3", "NUM:003"},
    {"key", "digit_4", "NUM:004"}, {"key", "digit_5", "NUM:005"}, {"key", "digit_6", "NUM:006"},
    {"key", "digit_7", "NUM:007"}, {"key", "digit_8", "NUM:008"}, {"key", "digit_9", "NUM:009"},
    {"key", "digit_0", "NUM:000"}, {"key", "ok", "CRS:OK*"}, {"key", "up", "CRS:UP*"}, {"key", "down", "CRS:DN*"},
    {"key", "left", "CRS:LT*"}, {"key", "right", "CRS:RT*"}, {"key", "play", "FNC:PLY"}, {"key", "pause", "FNC:PSE"},
    {"key", "stop", "FNC:STP"}, {"key", "next", "FNC:NXT"}, {"key", "previous", "FNC:PRV"},
    {"key", "fast_forward", "FNC:FWD"}, {"key", "rewind", "FNC:RWD"}, {"key", "exit", "EXT:***"},
};
// clang-format on

/// A display that has turned out to take steps only, and stands at volume 60.
Dialogue stepping_to(const std::string& volume) {
  Dialogue dialogue{protocol};
  dialogue.write("volume", volume).sends_once("&VOL:0" + volume + "\r").receives("!ERR:004\r");
  dialogue.sends("&VOL?***\r").receives("%VOL:060\r");
  return dialogue;
}

}  // namespace

TEST_CASE("adnotam: every setting is written, and read where it can be") {
  for (const auto* table : {&settings, &unreadable_settings}) {
    for (const auto& [property, value, text] : *table) {
      Dialogue dialogue{protocol};
      SimulatorDialogue simulator{protocol};
      dialogue.write(property, value).sends(command(text)).receives(ack(text)).ends(Outcome::ok).reports_nothing();
      simulator.exchange(command(text), ack(text)).holds(property, value);
      if (table == &unreadable_settings) continue;

      const auto query = command(std::string{text, 3} + "?***");
      dialogue.read(property).sends(query).receives(ack(text)).reports(property, value);
      simulator.wait(500ms).exchange(query, ack(text));
    }
  }
}

TEST_CASE("adnotam: every key") {
  for (const auto& [property, value, text] : keys) {
    Dialogue{protocol}.write(property, value).sends_once(command(text)).receives(ack(text)).ends(Outcome::ok);
    CHECK(SimulatorDialogue{protocol}.exchange(command(text), ack(text)).display().times_run("key") == 1);
  }
  Dialogue{protocol}.write("key", "menu").sends_once("&OSD:TOG\r").receives("%OSD:ON*\r").reports("osd", "ON");
}

TEST_CASE("adnotam: every level steps both ways") {
  const std::map<std::string, std::string> levels{
      {"volume", "VOL"},    {"brightness", "BRT"}, {"contrast", "CON"}, {"saturation", "STR"},    {"sharpness", "SRP"},
      {"backlight", "BLT"}, {"bass", "BAS"},       {"treble", "TRB"},   {"startup_volume", "BVL"}};
  for (const auto& [property, id] : levels) {
    Dialogue dialogue{protocol};
    dialogue.write(property, "63").receives_nothing().sends(command(id + "?***")).receives(ack(id + ":062"));
    dialogue.sends_once(command(id + ":UP*")).receives(ack(id + ":063")).ends(Outcome::ok).reports(property, "63");
    dialogue.write(property, "62").sends(command(id + "?***")).receives(ack(id + ":063"));
    dialogue.sends_once(command(id + ":DN*")).receives(ack(id + ":062")).ends(Outcome::ok);

    SimulatorDialogue simulator{protocol};
    simulator.change_at_panel(property, "62").exchange(command(id + ":UP*"), ack(id + ":063"));
    simulator.wait(1s).exchange(command(id + ":DN*"), ack(id + ":062"));
  }
}

TEST_CASE("adnotam: balance is -50 to +50 on the wire") {
  Dialogue dialogue{protocol};
  dialogue.write("balance", "49").sends("&BAL:-01\r").receives("!ERR:004\r").sends("&BAL?***\r").receives("%BAL:000\r");
  dialogue.sends_once("&BAL:LT*\r").receives("%BAL:-01\r").ends(Outcome::ok).reports("balance", "49");
  dialogue.write("balance", "100").receives("%BAL:+49\r").sends_once("&BAL:RT*\r").receives("%BAL:+50\r");
  dialogue.ends(Outcome::ok).reports("balance", "100");
  SimulatorDialogue{protocol}.exchange("&BAL:LT*\r", "%BAL:-01\r").wait(1s).exchange("&BAL:RT*\r", "%BAL:000\r");
}

TEST_CASE("adnotam: later firmware takes a level at once") {
  Dialogue dialogue{protocol};
  dialogue.write("volume", "40").sends_once("&VOL:040\r").receives("%VOL:040\r").ends(Outcome::ok);
  dialogue.write("bass", "7").sends("&BAS:007\r").receives_nothing().ends(Outcome::timeout);
  dialogue.write("bass", "7").sends("&BAS:007\r");
  SimulatorDialogue{protocol, {.later_firmware = true}}
      .exchange("&VOL:040\r", "%VOL:040\r")
      .change_at_panel("volume", "31", "%VOL:031\r");
  SimulatorDialogue{protocol}.exchange("&VOL:040\r", "!ERR:004\r").change_at_panel("volume", "31");
}

TEST_CASE("adnotam: a run of steps") {
  auto dialogue = stepping_to("63");
  dialogue.sends_once("&VOL:UP*\r").receives("%VOL:061\r").reports("volume", "61").continue_write();
  dialogue.sends_once("&VOL:UP*\r");

  SECTION("ends at its target") {
    dialogue.receives("%VOL:062\r").continue_write().receives("%VOL:063\r").ends(Outcome::ok);
  }
  SECTION("ends when the level stops moving") {
    dialogue.receives("%VOL:061\r").ends(Outcome::refused, "stopped at 61");
  }
  SECTION("ends when steps are too large to hit the target") {
    dialogue.receives("%VOL:064\r").continue_write().sends("&VOL:DN*\r").receives("%VOL:061\r").ends(Outcome::refused);
  }
  SECTION("reads the level after a lost acknowledgement") {
    dialogue.receives_nothing().sends("&VOL?***\r").receives("%VOL:063\r").ends(Outcome::ok);
  }
  SECTION("gives up when steps keep getting lost") {
    dialogue.receives_nothing().receives("%VOL:061\r").continue_write();
    dialogue.receives_nothing().receives("%VOL:061\r").continue_write();
    dialogue.receives_nothing().receives("%VOL:061\r").ends(Outcome::timeout);
  }
}

TEST_CASE("adnotam: every error") {
  Dialogue{protocol}.write("input", "usb1").receives("!ERR:001\r").ends(Outcome::refused, "disabled");
  Dialogue{protocol}.read("brightness").receives("!ERR:002\r").ends(Outcome::not_now, "not available");
  Dialogue{protocol}.read("backlight").receives("!ERR:003\r").ends(Outcome::unsupported);
  Dialogue{protocol}.write("sleep_timer", "90min").receives("!ERR:004\r").ends(Outcome::refused, "out of range");
  SimulatorDialogue{protocol}
      .exchange("&SRC:VGA\r", "!ERR:003\r")
      .wait(1s)
      .exchange("&SLP:080\r", "!ERR:004\r")
      .wait(1s)
      .exchange("&PWR:TOG\r", "%PWR:OFF\r")
      .wait(1s)
      .exchange("&MUT:TOG\r", "!ERR:002\r");
}

TEST_CASE("adnotam: two acknowledgements are a copy of their command") {
  Dialogue dialogue{protocol};
  dialogue.write("color_temperature", "medium").sends("&PCT:MED\r").receives("&PCT:MED\r");
  dialogue.receives_nothing().ends(Outcome::ok);

  SECTION("which on a line that echoes must come twice") {
    dialogue.read("power").sends("&PWR?***\r").receives("&PWR?***\r%PWR:ON*\r");
    dialogue.write("color_temperature", "warm").sends("&PCT:WRM\r").receives("&PCT:WRM\r");
    dialogue.receives_nothing().ends(Outcome::timeout);
    dialogue.write("color_temperature", "warm").sends("&PCT:WRM\r").receives("&PCT:WRM\r&PCT:WRM\r");
    dialogue.receives_nothing().ends(Outcome::ok);
  }
}

TEST_CASE("adnotam: a silent display is told to echo") {
  Dialogue dialogue{protocol};
  dialogue.read("power").receives_nothing().sends("&ECO:ON*\r").receives("%ECO:ON*\r").sends("&PWR?***\r");
  dialogue.receives("%PWR:ON*\r").reports("power", "ON");
  dialogue.read("power").receives_nothing().receives_nothing().ends(Outcome::timeout);

  SimulatorDialogue simulator{protocol};
  simulator.exchange("&ECO:OFF\r", "%ECO:OFF\r").wait(1s).exchange("&MUT:TOG\r", "").holds("mute", "ON");
  simulator.wait(2s).exchange("&ECO:ON*\r", "%ECO:ON*\r");
}

TEST_CASE("adnotam: unasked acknowledgements update state") {
  Dialogue{protocol}.read("power").receives("%VOL:031\r%PWR:ON*\r").reports("volume", "31").reports("power", "ON");
  Dialogue{protocol}.write("picture_mode", "mild").receives("%PCT:COL\r").reports("color_temperature", "cool");
}

TEST_CASE("adnotam: a display that spells minutes with m is answered in kind") {
  Dialogue dialogue{protocol};
  dialogue.read("signal_loss_timeout").receives("%SLS:01m\r").reports("signal_loss_timeout", "1min");
  dialogue.write("signal_loss_timeout", "2min").sends("&SLS:02m\r").receives("%SLS:02m\r").ends(Outcome::ok);
}

TEST_CASE("adnotam: power-on asks for ten seconds of quiet") {
  CHECK(Dialogue{protocol}.write("power", "ON").waiting_exchange().quiet_after == 10s);
}

TEST_CASE("adnotam simulator: a command that comes too soon is ignored") {
  SimulatorDialogue simulator{protocol};
  Duration rule = 500ms;
  SECTION("after another") { simulator.exchange("&PWR?***\r", "%PWR:ON*\r"); }
  SECTION("after twenty") {
    for (int i = 0; i < 20; ++i) simulator.wait(500ms).exchange("&PWR?***\r", "%PWR:ON*\r");
    rule = 5s;
  }
  SECTION("after power-on") {
    simulator.change_at_panel("power", "OFF").exchange("&PWR:ON*\r", "%PWR:ON*\r");
    rule = 10s;
  }
  simulator.wait(rule - 1ms).exchange("&PWR?***\r", "").wait(1ms).exchange("&PWR?***\r", "%PWR:ON*\r");
  CHECK(simulator.display().timing_violations() == 1);
}

}  // namespace d2m::test::adnotam_document
