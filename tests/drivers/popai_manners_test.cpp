#include "drivers/popai/popai.hpp"
#include "tests/support/catch.hpp"
#include "tests/support/dialogue.hpp"

namespace d2m::test::popai_manners {
namespace {

const Protocol& protocol = popai::protocol();
constexpr auto hex = from_hex;

const Bytes query_volume = hex("02 00 01 01 FE 00 02 00 08 03");
const Bytes volume_25 = hex("02 00 01 01 00 08 01 19 03");
const Bytes notifications_on = hex("02 00 01 01 00 0A 01 01 03");

}  // namespace

TEST_CASE("popai: an echo is neither state nor an acknowledgement") {
  const auto prompt = GENERATE(as<Bytes>{}, "", ">", "> ");
  Dialogue dialogue{protocol};
  dialogue.write("volume", "25").sends(volume_25).receives(prompt + volume_25 + prompt + volume_25);
  dialogue.receives_nothing().ends(Outcome::timeout).reports_nothing();
  dialogue.read("volume").sends(query_volume).receives(prompt + query_volume + prompt + query_volume);
  dialogue.receives_nothing().ends(Outcome::timeout).reports_nothing();
}

TEST_CASE("popai: which refusals are for now") {
  Dialogue dialogue{protocol};
  dialogue.read("volume").receives(hex("02 00 01 03 01 02 00 08 03")).ends(Outcome::unsupported).reports_nothing();
  dialogue.read("volume").receives(hex("02 00 01 03 02 02 00 08 03")).ends(Outcome::refused).reports_nothing();
  dialogue.read("volume").receives(hex("02 00 01 03 03 02 00 08 03")).ends(Outcome::not_now).reports_nothing();
  dialogue.read("volume").receives(hex("02 00 01 03 04 02 00 08 03")).ends(Outcome::not_now).reports_nothing();
  dialogue.read("power").receives(hex("02 00 01 02 FE 00 03 00 01 02 03")).ends(Outcome::not_now, "0x02");
  dialogue.reports_nothing().receives(hex("02 00 01 04 00 01 01 02 03")).reports_nothing();
  dialogue.write("power", "ON").receives(hex("02 00 01 02 00 01 01 02 03")).ends(Outcome::not_now).reports_nothing();
}

TEST_CASE("popai: a group that is refused for now is asked for again") {
  const auto query_audio = hex("02 00 01 01 FE 01 01 02 03");
  Dialogue dialogue{protocol};
  dialogue.poll("input").poll("bass").sends(query_audio).receives(hex("02 00 01 03 03 02 FE 01 03"));
  dialogue.receives(hex("02 00 01 02 FE 00 03 00 22 32 03")).ends(Outcome::ok).poll("bass").sends(query_audio);
}

TEST_CASE("popai: values of another width") {
  Dialogue dialogue{protocol};
  dialogue.read("volume").receives(hex("02 00 01 02 FE 00 04 00 08 00 19 03")).reports("volume", "25");
  dialogue.read("power").receives(hex("02 00 01 02 FE 00 04 00 01 00 01 03")).reports("power", "ON");
  dialogue.read("input").receives(hex("02 00 01 02 FE 00 04 00 02 00 11 03")).reports("input", "vga1");
  dialogue.write("volume", "25").receives(hex("02 00 01 02 00 08 00 03")).ends(Outcome::ok);
  for (const auto* name : {"volume", "input"}) {
    dialogue.read(name).receives(
        hex("02 00 01 02 FE 00 06 00 08 42 55 53 59 03  02 00 01 02 FE 00 06 00 02 42 55 53 59 03"));
    dialogue.ends(Outcome::refused, "0x42555359").reports_nothing();
  }
}

TEST_CASE("popai: a write does not depend on a read") {
  const auto unknown = hex("02 00 01 03 01 02 00 08 03");
  const auto ack = hex("02 00 01 02 00 08 01 19 03");
  Dialogue{protocol}
      .read("volume")
      .receives(unknown)
      .write("volume", "25")
      .sends(volume_25)
      .receives(ack)
      .ends(Outcome::ok);
  SimulatorDialogue{protocol, {.unreadable = {"volume", "treble", "bass", "balance"}}}
      .exchange(query_volume, unknown)
      .exchange(hex("02 00 01 01 FE 01 01 02 03"), hex("02 00 01 02 FE 00 03 00 09 00 03"))
      .exchange(volume_25, ack);
}

TEST_CASE("popai: a value outside the table is reported as stated") {
  Dialogue dialogue{protocol};
  dialogue.read("volume").receives(hex("02 00 01 02 FE 00 03 00 08 FF 03")).reports("volume", "255");
  dialogue.read("volume").receives(hex("02 00 01 02 FE 00 04 00 08 01 F4 03")).reports("volume", "500");
  dialogue.read("input").receives(hex("02 00 01 02 FE 00 03 00 02 31 03")).reports("input", "unknown_31");
}

TEST_CASE("popai: a late acknowledgement confirms no other command") {
  Dialogue dialogue{protocol};
  dialogue.write("bass", "25").receives(hex("02 00 01 02 00 08 01 19 03")).receives_nothing().ends(Outcome::timeout);
  dialogue.write("volume", "25").receives(hex("02 00 02 02 00 08 01 19 03")).receives_nothing().ends(Outcome::timeout);
  dialogue.write("volume", "26").receives(hex("02 00 01 02 00 08 01 19 03")).ends(Outcome::refused);
}

TEST_CASE("popai: notifications are switched on again after a reset") {
  const auto reset = hex("02 00 01 01 FF 00 00 03");
  const auto reset_done = hex("02 00 01 02 FF 00 00 03");
  const auto switched_on = hex("02 00 01 02 00 0A 01 01 03");
  Dialogue dialogue{protocol};
  dialogue.prepare().sends(notifications_on).receives(switched_on);
  dialogue.write("factory_reset").sends(reset).receives(reset_done).prepare().sends(notifications_on);
  SimulatorDialogue{protocol}
      .exchange(notifications_on, switched_on)
      .exchange(reset, reset_done)
      .holds("auto_notification", "OFF")
      .change_at_panel("volume", "3", "");
}

TEST_CASE("popai: a broadcast goes to address 0") {
  const Dialogue dialogue{protocol, {.address = 7}};
  CHECK(dialogue.broadcast("power", "ON") == hex("02 00 00 01 00 01 01 01 03"));
  CHECK(dialogue.broadcast("input", "vga1") == hex("02 00 00 01 00 02 01 11 03"));
  CHECK(dialogue.broadcast("volume", "100") == hex("02 00 00 01 00 08 01 64 03"));
  CHECK(dialogue.broadcast("auto_notification", "OFF").empty());
  CHECK(dialogue.broadcast("factory_reset").empty());
  SimulatorDialogue{protocol, {.address = 7}}
      .exchange(hex("02 00 00 01 00 08 01 64 03"), hex("02 00 07 02 00 08 01 64 03"))
      .holds("volume", "100");
}

TEST_CASE("popai simulator: bad manners") {
  SimulatorDialogue simulator{protocol};
  auto& display = simulator.display();
  CHECK(display.refuse_for_now(volume_25) == hex("02 00 01 03 03 03 00 08 19 03"));
  CHECK(display.refuse_for_now(query_volume) == hex("02 00 01 03 03 02 00 08 03"));
  CHECK(display.refuse_for_now(hex("02 00 02 01 00 08 01 19 03")).empty());
  CHECK(display.reworded(hex("02 00 01 02 FE 00 03 00 08 19 03")) == hex("02 00 01 04 FE 00 04 00 08 00 19 03"));
  CHECK(display.reworded(hex("02 00 01 02 00 08 01 19 03")) == hex("02 00 01 02 00 08 00 03"));
}

}  // namespace d2m::test::popai_manners
