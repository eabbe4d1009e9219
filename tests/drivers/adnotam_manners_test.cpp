#include "drivers/adnotam/adnotam.hpp"
#include "tests/support/catch.hpp"
#include "tests/support/dialogue.hpp"

namespace d2m::test::adnotam_manners {
namespace {

const Protocol& protocol = adnotam::protocol();

}  // namespace

TEST_CASE("adnotam: an echo is neither state nor an acknowledgement") {
  const auto prompt = GENERATE(as<Bytes>{}, "", ">", "> ");
  Dialogue dialogue{protocol};
  SECTION("of a setting") {
    dialogue.write("power", "ON").sends("&PWR:ON*\r").receives(prompt + "&PWR:ON*\r" + prompt + "&PWR:ON*\r");
    dialogue.receives("!ERR:002\r").ends(Outcome::not_now).reports_nothing();
    dialogue.read("power").receives(prompt + "&PWR:ON*\r").reports_nothing();
  }
  SECTION("of a command whose acknowledgement is its copy") {
    dialogue.write("color_temperature", "warm").sends("&PCT:WRM\r").receives(prompt + "&PCT:WRM\r");
    dialogue.receives("!ERR:002\r").ends(Outcome::not_now).reports_nothing();
  }
  SECTION("that comes late") {
    dialogue.write("color_temperature", "warm").sends("&PCT:WRM\r").receives(prompt + "&PCT:MED\r");
    dialogue.receives_nothing().ends(Outcome::timeout).reports_nothing();
  }
}

TEST_CASE("adnotam: a copy behind a prompt is never the acknowledgement") {
  Dialogue dialogue{protocol};
  dialogue.write("color_temperature", "warm").sends("&PCT:WRM\r").receives(">&PCT:WRM\r");
  dialogue.receives_nothing().ends(Outcome::timeout);
  dialogue.write("color_temperature", "warm").sends("&PCT:WRM\r").receives(">&PCT:WRM\r&PCT:WRM\r");
  dialogue.receives_nothing().ends(Outcome::ok);
}

TEST_CASE("adnotam: which refusals are for now") {
  Dialogue dialogue{protocol};
  dialogue.read("volume").receives("!ERR:001\r").ends(Outcome::refused).reports_nothing();
  dialogue.read("volume").receives("!ERR:002\r").ends(Outcome::not_now).reports_nothing();
  dialogue.read("volume").receives("!ERR:003\r").ends(Outcome::unsupported).reports_nothing();
  dialogue.read("volume").receives("!ERR:009\r").ends(Outcome::refused, "009").reports_nothing();
  dialogue.read("input").receives("%SRC:N/A\r").ends(Outcome::refused, "N/A").reports_nothing();
  dialogue.read("input").receives("%SRC:Not available\r").ends(Outcome::refused, "Not available").reports_nothing();
  dialogue.read("power").receives("%PWR:WRM\r").ends(Outcome::not_now, "WRM").reports_nothing();
  dialogue.write("power", "ON").receives("%PWR:WRM\r").ends(Outcome::not_now, "WRM").reports_nothing();
  dialogue.receives("%PWR:WRM\r").reports_nothing();
}

TEST_CASE("adnotam: a busy display is not taken for one that needs steps") {
  Dialogue dialogue{protocol};
  dialogue.write("volume", "40").sends("&VOL:040\r").receives("!ERR:002\r").sends("&VOL?***\r");
  SECTION("while it refuses queries too") {
    dialogue.receives("!ERR:002\r").ends(Outcome::not_now);
    dialogue.write("volume", "40").sends("&VOL:040\r").receives("%VOL:040\r").ends_read_back().reports("volume", "40");
  }
  SECTION("nor if it takes the level a moment later") {
    dialogue.receives("%VOL:020\r").sends("&VOL:040\r").receives("%VOL:040\r").ends_read_back();
  }
  SECTION("but if it refuses only the level") {
    dialogue.receives("%VOL:020\r").sends("&VOL:040\r").receives("!ERR:002\r").sends_once("&VOL:UP*\r");
  }
}

TEST_CASE("adnotam: loosely worded replies") {
  for (const auto* reply : {"%VOL: 20\r", "%VOL:20*\r", "% VOL : 020 OK\r", "%vol:020\r", "%VOL:020,1\r", "%VOL:020\n",
                            "VOL:020\r\n", "%VOL:0%VOL:020\r", "&%VOL:020\r"}) {
    CAPTURE(reply);
    Dialogue{protocol}.read("volume").receives(reply).ends(Outcome::ok).reports("volume", "20");
  }
  for (const auto* reply : {"ERR:002\r", "!err: 002\r", "!ERR:002 Not available\r", "%ERR:002\r"}) {
    Dialogue{protocol}.read("volume").receives(reply).ends(Outcome::not_now);
  }
  Dialogue{protocol}.write("mute", "ON").receives("%mut:on\r").ends(Outcome::ok);
  Dialogue{protocol}.write("picture_mode", "mild").receives("%PCT: mld OK\r").ends(Outcome::ok);
  Dialogue{protocol}.read("signal_loss_timeout").receives("%SLS:05S\r").reports("signal_loss_timeout", "5s");
}

TEST_CASE("adnotam: what is ambiguous is no value and no acknowledgement") {
  for (const auto* reply : {"%VOL:02\r", "%VOL:0200\r", "%VOL:2 0\r", "020\r"}) {
    CAPTURE(reply);
    Dialogue{protocol}.read("volume").receives(reply).reports_nothing();
  }
  // It may be our own command, whose header was damaged.
  Dialogue{protocol}
      .write("mute", "ON")
      .receives("MUT:ON*\r")
      .receives_nothing()
      .ends(Outcome::timeout)
      .reports_nothing();
}

TEST_CASE("adnotam: a level that cannot be read is learnt from a step") {
  Dialogue dialogue{protocol};
  dialogue.write("volume", "21").sends("&VOL:021\r").receives("!ERR:004\r").sends("&VOL?***\r").receives("!ERR:003\r");
  dialogue.sends_once("&VOL:DN*\r").receives("%VOL:019\r").continue_write().sends_once("&VOL:UP*\r");

  SECTION("and reached") { dialogue.receives("%VOL:020\r").continue_write().receives("%VOL:021\r").ends_read_back(); }
  SECTION("and given up if steps go unanswered") {
    dialogue.receives_nothing().sends("&VOL?***\r").receives("!ERR:003\r").continue_write();
    dialogue.receives_nothing().receives("!ERR:003\r").continue_write();
    dialogue.receives_nothing().receives("!ERR:003\r").ends(Outcome::timeout);
  }
  SimulatorDialogue{protocol, {.unreadable = {"volume"}}}
      .exchange("&VOL?***\r", "!ERR:003\r")
      .wait(1s)
      .exchange("&VOL:DN*\r", "%VOL:049\r");
}

TEST_CASE("adnotam: a value outside the table is reported as stated") {
  Dialogue{protocol}.read("volume").receives("%VOL:120\r").reports("volume", "120");
  Dialogue{protocol}.read("balance").receives("%BAL:-60\r").reports("balance", "-10");
  Dialogue{protocol}.read("input").receives("%SRC:VGA\r").reports("input", "unknown_vga");
}

TEST_CASE("adnotam: a late acknowledgement confirms no other command") {
  Dialogue dialogue{protocol};
  dialogue.write("key", "down").receives("%CRS:UP*\r").receives_nothing().ends(Outcome::timeout);
  dialogue.write("key", "digit_2").receives("%NUM:001\r").receives("%NUM:002\r").ends(Outcome::ok);
  dialogue.write("input", "hdmi2").receives("%SRC:HD1\r").ends(Outcome::refused, "hdmi1");
  dialogue.write("audio_mode", "user").receives("%PCT:USR\r").receives_nothing().ends(Outcome::timeout);
}

TEST_CASE("adnotam: a step from a known level is one frame") {
  Dialogue dialogue{protocol};
  for (int level = 20; level < 35; ++level) {
    const auto next = std::to_string(level + 1);
    dialogue.write_from("volume", std::to_string(level), next)
        .sends_once("&VOL:UP*\r")
        .receives("%VOL:0" + next + "\r");
    dialogue.ends_read_back().reports("volume", next);
  }
  SECTION("a longer way needs no read either") {
    dialogue.write_from("volume", "35", "33").sends("&VOL:033\r").receives("!ERR:004\r").sends_once("&VOL:DN*\r");
    dialogue.receives("%VOL:034\r").continue_write().sends_once("&VOL:DN*\r").receives("%VOL:033\r").ends_read_back();
  }
  SECTION("the remote has moved the level meanwhile") {
    dialogue.write_from("volume", "35", "36").sends("&VOL:UP*\r").receives("%VOL:038\r").continue_write();
    dialogue.sends("&VOL:DN*\r").receives("%VOL:037\r").continue_write().receives("%VOL:036\r").ends_read_back();
  }
  SECTION("later firmware gets a level, which is safe to repeat") {
    dialogue.write("volume", "40").receives("%VOL:040\r");
    dialogue.write_from("volume", "40", "41").sends("&VOL:041\r").receives("%VOL:041\r").ends_read_back();
  }
}

TEST_CASE("adnotam: a power-on that the bridge did not ask for gets its ten seconds too") {
  Dialogue dialogue{protocol};
  dialogue.read("power").receives("%PWR:OFF\r").pauses(0s);

  SECTION("announced") { dialogue.receives("%PWR:ON*\r").reports("power", "ON").pauses(10s); }
  SECTION("found by a poll") { dialogue.read("power").receives("%PWR:ON*\r").pauses(10s); }
  SECTION("but not our own, whose exchange has the pause") {
    dialogue.write("power", "ON").receives("%PWR:ON*\r").ends(Outcome::ok);
  }
  dialogue.receives("%PWR:ON*\r").pauses(0s);
  dialogue.write("power", "OFF").receives("%PWR:OFF\r").read("power").receives("%PWR:ON*\r").pauses(0s);
  Dialogue{protocol}.read("power").receives("%PWR:ON*\r").pauses(0s);
}

TEST_CASE("adnotam simulator: bad manners") {
  SimulatorDialogue simulator{protocol};
  auto& display = simulator.display();
  CHECK(display.refuse_for_now("&VOL?***\r") == "!ERR:002\r");
  CHECK(display.reworded("%PWR:ON*\r") == "%pwr: on OK\r");
  CHECK(display.reworded("!ERR:002\r") == "ERR: 002\r");
  simulator.change_at_panel("echo", "OFF");
  CHECK(display.refuse_for_now("&VOL?***\r").empty());
}

}  // namespace d2m::test::adnotam_manners
