#include "drivers/k_ascii/k_ascii.hpp"
#include "tests/support/catch.hpp"
#include "tests/support/dialogue.hpp"

namespace d2m::test::k_ascii_manners {
namespace {

const Protocol& protocol = k_ascii::protocol();

}  // namespace

TEST_CASE("k-ascii: an echo is neither state nor an acknowledgement") {
  const auto prompt = GENERATE(as<Bytes>{}, "", ">", "> ");
  Dialogue dialogue{protocol};
  dialogue.write("power", "ON").sends("k01sA001\r").receives(prompt + "k01sA001\r" + prompt + "k01sA001\r");
  dialogue.receives("k01n\r").ends(Outcome::refused).reports_nothing();
  dialogue.read("temperature").sends("k01gn000\r").receives(prompt + "k01gn000\r" + prompt + "k01gn000\r");
  dialogue.reports_nothing().receives("k01rn041\r").ends(Outcome::ok).reports("temperature", "41");
}

TEST_CASE("k-ascii: a refusal gives no reason, and is never a value") {
  Dialogue dialogue{protocol};
  dialogue.read("volume").receives("k01n\r").ends(Outcome::refused).reports_nothing();
  dialogue.read("volume").receives("k01rfERR\r").ends(Outcome::refused, "ERR").reports_nothing();
  dialogue.read("input").receives("k01rhERR\r").ends(Outcome::refused, "ERR").reports_nothing();
  dialogue.read("input").receives("k01rhnot ready\r").ends(Outcome::refused, "not ready").reports_nothing();
  dialogue.read("power").receives("k01ri002\r").ends(Outcome::not_now, "002").reports_nothing();
  dialogue.receives("k01ri002\r").reports_nothing();
}

TEST_CASE("k-ascii: loosely worded replies") {
  for (const auto* reply : {"k01rf 25\r", "k01rf 025\r", "k01 r f 025 OK\r", "K01RF025\r", "k01rf025,1\r", "k01rf025\n",
                            "  k01rf025 \r\n", "k01rf0k01rf025\r"}) {
    CAPTURE(reply);
    Dialogue{protocol}.read("volume").receives(reply).ends(Outcome::ok).reports("volume", "25");
  }
  for (const auto* reply : {"k01 y\r", "K01Y\r", "k01y OK\r", "Y\r", "y \r\n"}) {
    Dialogue{protocol}.write("bass", "40").receives(reply).ends(Outcome::ok);
  }
  Dialogue{protocol}.write("bass", "40").receives("k01 N invalid\r").ends(Outcome::refused);
  Dialogue{protocol}.read("power_lock").receives("k01rk001 OK\r").reports("power_lock", "ON");
  Dialogue{protocol}.read("input").receives("k01rh00a\r").reports("input", "android");
  Dialogue{protocol}.read("operating_hours").receives("k01 o1 123\rk01o2456 OK\r").reports("operating_hours", "123456");
  Dialogue{protocol}.read("date").receives("k01rp m07\r").receives("k01rpD 15 \r").reports("date", "07-15");
}

TEST_CASE("k-ascii: what is ambiguous is no value and no acknowledgement") {
  for (const auto* reply : {"k01rf02\r", "k01rf0255\r", "k01rf2 5\r", "rf025\r", "025\r", "k1rf025\r"}) {
    CAPTURE(reply);
    Dialogue{protocol}.read("volume").receives(reply).reports_nothing();
  }
  for (const auto* reply : {"READY\r", "k01yikes\r", "y or n?\r", "k02 y\r"}) {
    Dialogue{protocol}.write("bass", "40").receives(reply).receives_nothing().ends(Outcome::timeout);
  }
  Dialogue{protocol}.read("operating_hours").receives("k01o1ERR\rk01o2456\r").reports_nothing();
}

TEST_CASE("k-ascii: a write does not depend on a read") {
  Dialogue dialogue{protocol};
  dialogue.read("volume").receives("k01n\r").write("volume", "25").sends("k01sP025\r").receives("k01y\r");
  dialogue.ends(Outcome::ok);
  SimulatorDialogue{protocol, {.unreadable = {"volume"}}}
      .exchange("k01gf000\r", "k01n\r")
      .exchange("k01sP025\r", "k01y\r")
      .holds("volume", "25");
}

TEST_CASE("k-ascii: a value outside the table is reported as stated") {
  Dialogue{protocol}.read("volume").receives("k01rf255\r").reports("volume", "255");
  Dialogue{protocol}.read("temperature").receives("k01rn-05\r").reports("temperature", "-5");
  Dialogue{protocol}.read("input").receives("k01rh054 OK\r").reports("input", "unknown_054");
  Dialogue{protocol}.read("mute").receives("k01rg002\r").reports("mute", "unknown_002");
}

TEST_CASE("k-ascii: answers that name no command are anonymous") {
  Dialogue dialogue{protocol};
  CHECK(dialogue.write("bass", "40").waiting_exchange().anonymous);
  CHECK(dialogue.write("key", "up").waiting_exchange().anonymous);
  CHECK(dialogue.write("time", "12:30:00").waiting_exchange().anonymous);
  CHECK(dialogue.read("model").waiting_exchange().anonymous);
  CHECK_FALSE(dialogue.read("power").waiting_exchange().anonymous);
  dialogue.receives("k01y\r").reports_nothing().receives("k01ri001\r").ends(Outcome::ok);
}

TEST_CASE("k-ascii: a broadcast goes to id 99") {
  const Dialogue dialogue{protocol, {.address = 7}};
  CHECK(dialogue.broadcast("power", "ON") == "k99sA001\r");
  CHECK(dialogue.broadcast("input", "hdmi2") == "k99sB024\r");
  CHECK(dialogue.broadcast("volume", "30") == "k99sP030\r");
  CHECK(dialogue.broadcast("bass", "30").empty());
  CHECK(dialogue.broadcast("key", "up").empty());
  CHECK(dialogue.broadcast("date", "07-15").empty());
  CHECK(dialogue.broadcast("factory_reset").empty());
  SimulatorDialogue{protocol, {.address = 7}}
      .change_at_panel("power", "OFF")
      .exchange("k99sA001\r", "")
      .holds("power", "ON");
}

TEST_CASE("k-ascii simulator: bad manners") {
  SimulatorDialogue simulator{protocol};
  auto& display = simulator.display();
  CHECK(display.refuse_for_now("k01sP025\r") == "k01n\r");
  CHECK(display.refuse_for_now("k02sP025\r").empty());
  CHECK(display.reworded("k01rf025\r") == "K01 r f 025 OK\r");
  CHECK(display.reworded("k01n\r") == "K01 n \r");
  simulator.change_at_panel("power", "OFF");
  CHECK(display.refuse_for_now("k01gi000\r").empty());
}

}  // namespace d2m::test::k_ascii_manners
