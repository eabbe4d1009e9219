#include "drivers/popai/popai.hpp"

#include "tests/support/catch.hpp"
#include "tests/support/dialogue.hpp"

namespace d2m::test::popai_document {
namespace {

const Protocol& protocol = popai::protocol();
constexpr auto hex = from_hex;

Dialogue lone() { return Dialogue{protocol, {.address = 0}}; }
SimulatorDialogue lone_simulator() { return SimulatorDialogue{protocol, {.address = 0}}; }

const Bytes query_all = hex("02 00 00 01 FE 01 01 00 03");
const Bytes query_video = hex("02 00 00 01 FE 01 01 01 03");
const Bytes query_input = hex("02 00 00 01 FE 00 02 00 02 03");
const Bytes query_brightness = hex("02 00 00 01 FE 00 02 00 04 03");
const Bytes input_hdtv1 = hex("02 00 00 02 FE 00 03 00 02 21 03");
const Bytes brightness_75 = hex("02 00 00 01 FE 00 03 00 04 4B 03");

}  // namespace

TEST_CASE("popai: a query's answer has type 02, 01 or 04") {
  lone().read("input").sends(query_input).receives(input_hdtv1).ends(Outcome::ok).reports("input", "hdtv1");
  lone().read("brightness").sends(query_brightness).receives(brightness_75).reports("brightness", "75");
  lone().read("brightness").receives(hex("02 00 00 04 FE 00 03 00 04 4B 03")).ends(Outcome::ok);
  lone().read("brightness").receives(hex("02 00 00 04 00 04 01 4B 03")).ends(Outcome::ok);
  lone_simulator().change_at_panel("input", "hdtv1").exchange(query_input, input_hdtv1);
}

TEST_CASE("popai: the document's acknowledgements and notifications of power") {
  lone().write("power", "ON").receives(hex("02 00 00 02 00 01 01 01 03")).ends(Outcome::ok).reports_nothing();
  lone().write("power", "OFF").receives(hex("02 00 00 02 00 01 01 00 03")).ends(Outcome::ok);
  lone()
      .write("power", "ON")
      .receives(hex("02 00 00 02 00 01 01 00 03"))
      .ends(Outcome::refused)
      .reports("power", "OFF");
  lone().receives(hex("02 00 00 04 00 01 01 01 03")).reports("power", "ON");
  lone().receives(hex("02 00 00 04 00 01 01 00 03")).reports("power", "OFF");
  lone_simulator()
      .change_at_panel("volume", "3")
      .exchange(hex("02 00 00 01 00 0A 01 01 03"), hex("02 00 00 02 00 0A 01 01 03"))
      .change_at_panel("power", "OFF", hex("02 00 00 04 00 01 01 00 03"));
}

TEST_CASE("popai: ping probes, and reset is never repeated") {
  auto dialogue = lone();
  dialogue.probe().sends(hex("02 00 00 01 FF 01 00 03")).receives(hex("02 00 00 02 FF 01 00 03"));
  dialogue.sends(hex("02 00 00 01 FE 00 02 00 01 03")).receives(hex("02 00 00 02 FE 00 03 00 01 00 03"));
  dialogue.reports("power", "OFF");
  dialogue.write("factory_reset").sends_once(hex("02 00 00 01 FF 00 00 03")).receives(hex("02 00 00 02 FF 00 00 03"));
  dialogue.ends(Outcome::ok);

  lone_simulator()
      .exchange(hex("02 00 00 01 FF 01 00 03"), hex("02 00 00 02 FF 01 00 03"))
      .change_at_panel("volume", "3")
      .exchange(hex("02 00 00 01 FF 00 00 03"), hex("02 00 00 02 FF 00 00 03"))
      .holds("volume", "50");
}

TEST_CASE("popai: every NAK") {
  lone().write("power", "ON").receives(hex("02 00 00 03 00 00 03")).ends(Outcome::refused, "invalid data");
  CHECK(lone().write("power", "ON").waiting_exchange().match(hex("02 00 00 03 00 00 03"), {}) == Match::garbled);
  lone().write("gamma", "5").receives(hex("02 00 00 03 01 02 00 33 03")).ends(Outcome::unsupported);
  lone().write("power", "ON").receives(hex("02 00 00 03 02 03 00 01 02 03")).ends(Outcome::refused, "out of range");
  lone().write("contrast", "50").receives(hex("02 00 00 03 03 00 05 32 03")).ends(Outcome::not_now, "mode");
  lone().write("contrast", "50").receives(hex("02 00 00 03 03 03 00 05 32 03")).ends(Outcome::not_now, "mode");
  lone().write("power", "ON").receives(hex("02 00 00 03 04 03 00 01 01 03")).ends(Outcome::not_now, "hardware");
  // This one is about another property.
  lone().write("power", "ON").receives(hex("02 00 00 03 01 02 AB 01 03")).receives_nothing().ends(Outcome::timeout);

  auto simulator = lone_simulator();
  simulator.exchange(hex("02 00 00 01 AB 01 01 00 03"), hex("02 00 00 03 01 02 AB 01 03"))
      .exchange(hex("02 00 00 01 00 01 01 02 03"), hex("02 00 00 03 02 03 00 01 02 03"))
      .exchange(hex("02 00 00 01 00 43 01 02 03"), hex("02 00 00 03 02 03 00 43 02 03"))
      .change_at_panel("power", "OFF")
      .exchange(hex("02 00 00 01 00 05 01 32 03"), hex("02 00 00 03 03 03 00 05 32 03"));
  CHECK(simulator.display().answer_junk() == hex("02 00 00 03 00 00 03"));
}

TEST_CASE("popai: STX and ETX may stand in addresses and data") {
  Dialogue{protocol, {.address = 0x0203}}
      .read("volume")
      .sends(hex("02 02 03 01 FE 00 02 00 08 03"))
      .receives(hex("02 03 02 02 FE 00 03 00 08 02 03"))
      .receives(hex("02 02 03 02 FE 00 03 00 08 03 03"))
      .reports("volume", "3");
}

TEST_CASE("popai: on a chain, a notification from the global address belongs to nobody") {
  Dialogue{protocol, {.address = 2, .alone = false}}.receives(hex("02 00 00 04 00 01 01 00 03")).reports_nothing();
  Dialogue{protocol, {.address = 2}}.receives(hex("02 00 00 04 00 01 01 00 03")).reports("power", "OFF");
}

TEST_CASE("popai: polling asks for everything once, then by group") {
  auto dialogue = lone();
  dialogue.poll("input").sends(query_all).receives(input_hdtv1 + brightness_75).receives_nothing().ends(Outcome::ok);
  dialogue.reports("input", "hdtv1").reports("brightness", "75");
  dialogue.poll("input").sends(query_input);
  dialogue.poll("bass").sends(hex("02 00 00 01 FE 01 01 02 03"));
  dialogue.poll("language").sends(hex("02 00 00 01 FE 01 01 03 03"));
  dialogue.poll("brightness").sends(query_video);

  SECTION("a refused group is read by single queries from then on") {
    dialogue.receives(hex("02 00 00 03 01 02 FE 01 03")).sends(query_brightness).receives(brightness_75);
    dialogue.ends(Outcome::ok).poll("contrast").sends(hex("02 00 00 01 FE 00 02 00 05 03"));
  }
  SECTION("so is a property that its group leaves out") {
    dialogue.receives(input_hdtv1).receives_nothing().sends(query_brightness).receives(brightness_75);
    dialogue.poll("brightness").sends(query_brightness);
    dialogue.poll("contrast").sends(query_video);
  }
}

TEST_CASE("popai: ids that the table lacks become diagnostics") {
  const auto request = hex("02 00 00 01 FE 01 01 0F 03");
  lone()
      .poll("diagnostic_count")
      .sends(request)
      .receives(hex("02 00 00 02 FE 00 04 0F 0A 01 F4 03"))
      .receives_nothing()
      .reports("diagnostic_0f0a", "500")
      .reports("diagnostic_count", "1");
  lone_simulator().exchange(request, hex("02 00 00 02 FE 00 03 0F 01 2A 03"));
}

TEST_CASE("popai: notifications are switched on unless the user said otherwise") {
  auto dialogue = lone();
  dialogue.prepare().sends(hex("02 00 00 01 00 0A 01 01 03"));
  dialogue.write("auto_notification", "OFF").prepare().ends(Outcome::ok);
  Dialogue{protocol, {.auto_notification = false}}.prepare().ends(Outcome::ok);
}

}  // namespace d2m::test::popai_document
