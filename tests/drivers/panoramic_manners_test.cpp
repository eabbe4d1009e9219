#include "tests/bridge/sites.hpp"
#include "tests/support/dialogue.hpp"

namespace d2m::test::panoramic_manners {
namespace {

const Protocol& protocol() { return shipped("panoramic"); }

Bytes frame(const std::string& text) { return "\x0f" + text + "\r"; }

}  // namespace

TEST_CASE("panoramic: an echo is neither state nor an acknowledgement") {
  const auto prompt = GENERATE(as<Bytes>{}, "", ">", "> ");
  const auto request = frame("001MUTW-ON0");
  Dialogue dialogue{protocol()};
  dialogue.write("mute", "ON").sends(request).receives(prompt + request + prompt + request);
  dialogue.receives(frame("001MUTERROR")).ends(Outcome::refused).reports_nothing();
  dialogue.read("volume")
      .receives(prompt + frame("001VOSR0000"))
      .receives(frame("001VOS#020#"))
      .reports("volume", "20");
}

TEST_CASE("panoramic: a refusal gives no reason, and is never a value") {
  Dialogue dialogue{protocol()};
  dialogue.read("input").receives(frame("001MISERROR")).ends(Outcome::refused).reports_nothing();
  dialogue.read("input").receives(frame("001MIS#ERR#")).ends(Outcome::refused, "ERR").reports_nothing();
  dialogue.read("volume").receives(frame("001VOS#COM#")).ends(Outcome::refused, "COM").reports_nothing();
  dialogue.write("key", "up").receives(frame("001RMT#ERROR#")).ends(Outcome::refused);
  dialogue.read("power").receives(frame("001PWS#COM#")).ends(Outcome::not_now, "COM").reports_nothing();
  dialogue.write("power", "ON").receives(frame("001PWR#COM#")).ends(Outcome::not_now, "COM").reports_nothing();
  dialogue.receives(frame("001PWS#COM#")).reports_nothing();
}

TEST_CASE("panoramic: loosely worded replies") {
  for (const auto& reply :
       {frame("001VOS# 20#"), frame("001 VOS # 020 # OK"), frame("001vos#020#"), frame("001VOS#020"),
        frame("001VOS#020#1#"), Bytes{"001VOS#020#\n"}, frame("001VOS#0" + frame("001VOS#020#"))}) {
    CAPTURE(reply);
    Dialogue{protocol()}.read("volume").receives(reply).ends(Outcome::ok).reports("volume", "20");
  }
  Dialogue{protocol()}.write("power", "ON").receives(frame("001PWR#on#")).ends(Outcome::ok);
  Dialogue{protocol()}.write("power", "ON").receives("001PWR Error 3\r").ends(Outcome::refused);
}

TEST_CASE("panoramic: what is ambiguous is no value") {
  for (const auto* reply : {"001VOS#02#", "001VOS#0200#", "VOS#020#", "0001VOS#020#", "001VOS020"}) {
    CAPTURE(reply);
    Dialogue{protocol()}.read("volume").receives(frame(reply)).reports_nothing();
  }
}

TEST_CASE("panoramic: a write does not depend on a read") {
  Dialogue dialogue{protocol()};
  dialogue.read("volume").receives(frame("001VOSERROR")).write("volume", "25").sends(frame("001VOLW0250"));
  dialogue.receives(frame("001VOL#025#")).ends(Outcome::ok);
  SimulatorDialogue{protocol(), {.unreadable = {"volume"}}}
      .exchange(frame("001VOSR0000"), frame("001VOSERROR"))
      .exchange(frame("001VOLW0250"), frame("001VOL#025#"));
}

TEST_CASE("panoramic: a value outside the table is reported as stated") {
  Dialogue{protocol()}.read("brightness").receives(frame("001DIS#255#")).reports("brightness", "255");
  Dialogue{protocol()}.read("signal").receives(frame("001SGS#004#")).reports("signal", "unknown_004");
}

TEST_CASE("panoramic: signal is off in standby") {
  OneDisplay site{"panoramic"};
  CHECK(site.retained("d/signal/state") == "ok");
  CHECK(outcome(site.command("d/power/set", "OFF")) == "ok");
  site.run(10s);
  CHECK(site.retained("d/signal/state") == "off");
}

TEST_CASE("panoramic: a late acknowledgement confirms no other command") {
  Dialogue dialogue{protocol()};
  dialogue.write("key", "up").receives(frame("001RMT#MEN#")).receives_nothing().ends(Outcome::timeout);
  dialogue.write("mute", "ON").receives(frame("001MUT#OFF#")).ends(Outcome::refused).reports("mute", "OFF");
  dialogue.write("mute", "ON").receives(frame("000MUT#-ON#")).receives_nothing().ends(Outcome::timeout);
}

TEST_CASE("panoramic: a broadcast goes to id 000") {
  const Dialogue dialogue{protocol(), {.address = 7}};
  CHECK(dialogue.broadcast("power", "OFF") == frame("000PWRWOFF0"));
  CHECK(dialogue.broadcast("input", "hdmi2") == frame("000MINWHD20"));
  CHECK(dialogue.broadcast("volume", "30") == frame("000VOLW0300"));
  CHECK(dialogue.broadcast("mute", "ON").empty());
  CHECK(dialogue.broadcast("set_id", "2").empty());
  CHECK(dialogue.broadcast("factory_reset").empty());
  SimulatorDialogue{protocol(), {.address = 7}}
      .exchange(frame("000VOLW0300"), frame("000VOL#030#"))
      .holds("volume", "30");
}

TEST_CASE("panoramic simulator: bad manners") {
  SimulatorDialogue simulator{protocol()};
  auto& display = simulator.display();
  CHECK(display.refuse_for_now(frame("001VOSR0000")) == frame("001VOSERROR"));
  CHECK(display.refuse_for_now(frame("002VOSR0000")).empty());
  CHECK(display.reworded(frame("001PWS#-ON#")) == "001pws#-on# \r\n");
}

}  // namespace d2m::test::panoramic_manners
