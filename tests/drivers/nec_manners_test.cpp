#include "drivers/nec/nec.hpp"
#include "tests/drivers/nec_frames.hpp"
#include "tests/support/catch.hpp"
#include "tests/support/dialogue.hpp"

namespace d2m::test::nec_manners {
namespace {

using namespace nec_frames;

const Protocol& protocol = nec::protocol();

std::optional<Bytes> broadcast(std::string_view name, Value value) {
  return protocol.make_driver(protocol.properties, {})
      ->broadcast({find_property(protocol.properties, name), std::move(value)});
}

}  // namespace

TEST_CASE("nec: the frames of these tests are those of an M551") {
  CHECK(to_monitor('C', "0060") == from_hex("01 30 41 30 43 30 36 02 30 30 36 30 03 03 0D"));
  CHECK(null_reply == from_hex("01 30 30 41 42 30 34 02 42 45 03 01 0D"));
}

TEST_CASE("nec: an echo is neither state nor an acknowledgement") {
  const auto request = to_monitor('A', "C203D60001");
  const auto echo = GENERATE(as<Bytes>{}, "", ">") + request + request;
  Dialogue dialogue{protocol};
  dialogue.write("power", "ON")
      .sends(request)
      .receives(echo)
      .receives_nothing()
      .ends(Outcome::timeout)
      .reports_nothing();
  dialogue.read("power").receives(echo).reports_nothing().receives(is_on).reports("power", "ON");
}

TEST_CASE("nec: what each refusal means") {
  Dialogue dialogue{protocol};
  SECTION("result 01 does not say") {
    dialogue.read("tint").receives(from_monitor('D', "0100900000640032")).ends(Outcome::refused).reports_nothing();
    dialogue.read("tint").receives(from_monitor('D', "010090")).ends(Outcome::refused);
    dialogue.write("tint", "7").receives(from_monitor('F', "0100900000000000")).ends(Outcome::refused);
    dialogue.write("power_save", "ON").receives(from_monitor('B', "CB0B0101")).ends(Outcome::refused);
  }
  SECTION("the null message to what every model understands is busy") {
    dialogue.read("volume").receives(null_reply).ends(Outcome::not_now, "busy").reports_nothing();
    dialogue.write("volume", "7").receives(from_monitor('B', "be")).ends(Outcome::not_now);
    dialogue.write("power", "ON").receives(null_reply).ends(Outcome::not_now);
  }
  SECTION("after another command, the question for power tells") {
    dialogue.read("control_lock").receives(null_reply).sends(to_monitor('A', "01D6"));
    dialogue.receives(null_reply).ends(Outcome::not_now, "busy");
    dialogue.read("control_lock").receives(null_reply).receives(from_monitor('B', "0200D60000040004"));
    dialogue.ends(Outcome::not_now, "standby");
    dialogue.read("control_lock").receives(null_reply).receives(is_on).ends(Outcome::refused, "did not understand");
  }
}

TEST_CASE("nec: power is only ever on or off") {
  Dialogue dialogue{protocol};
  dialogue.read("power")
      .receives(from_monitor('B', "0200D60000040000"))
      .ends(Outcome::not_now, "0000")
      .reports_nothing();
}

TEST_CASE("nec: lower case and further fields") {
  const auto [property, type, body, value] = GENERATE(table<const char*, char, const char*, const char*>({
      {"power", 'B', "0200d6000004000400", "OFF"},
      {"mute", 'D', "00008d000002000100", "ON"},
      {"input", 'D', "000060000088000f  ", "displayport1"},
      {"signal", 'B', "a1b0", "no_signal"},
      {"fault", 'B', "A100  ", "ok"},
      {"model", 'B', "c3174d35353100", "M551"},
      {"firmware", 'B', "cb020000R1.000ab ", "R1.000ab"},
  }));
  Dialogue{protocol}.read(property).receives(from_monitor(type, body)).ends(Outcome::ok).reports(property, value);
}

TEST_CASE("nec: a field that is missing or no number is not zero") {
  const auto [property, type, body] = GENERATE(table<const char*, char, const char*>({
      {"volume", 'D', "000062000064  1E"},
      {"volume", 'D', "000062000064-001"},
      {"volume", 'D', "00006200006400"},
      {"signal", 'B', "A1"},
      {"signal_timing", 'B', "4E00--------"},
      {"date", 'B', "C3111A0C15"},
  }));
  Dialogue dialogue{protocol};
  dialogue.read(property)
      .receives(from_monitor(type, body))
      .reports_nothing()
      .receives_nothing()
      .ends(Outcome::timeout);
}

TEST_CASE("nec: a write does not depend on a read") {
  const auto request = to_monitor('E', "00620019");
  const auto reply = from_monitor('F', "0000620000640019");
  SimulatorDialogue{protocol, {.unreadable = {"volume"}}}
      .exchange(to_monitor('C', "0062"), from_monitor('D', "0100620000000000"))
      .exchange(request, reply)
      .holds("volume", "25");
  Dialogue{protocol}.write("volume", "25").sends(request).receives(reply).ends(Outcome::ok);
}

TEST_CASE("nec: values outside the table are reported as stated") {
  Dialogue dialogue{protocol};
  dialogue.read("volume").receives(from_monitor('D', "0000620000640120")).reports("volume", "288");
  dialogue.read("tile_rows").receives(from_monitor('D', "0002D100000A0000")).reports("tile_rows", "0");
  dialogue.read("auto_source").receives(from_monitor('D', "0002400000040003")).reports("auto_source", "unknown_0003");
  dialogue.read("power_save_delay").receives(from_monitor('B', "CB0B0207")).reports("power_save_delay", "unknown_07");
}

TEST_CASE("nec: a late acknowledgement confirms no other command") {
  const auto thirty = from_monitor('F', "000062000064001E");
  Dialogue dialogue{protocol};
  dialogue.write("volume", "40").receives(thirty).receives_nothing().ends(Outcome::refused, "001E, not 0028");
  dialogue.write("volume", "40").receives(thirty).receives(from_monitor('F', "0000620000640028")).ends(Outcome::ok);
  dialogue.write("contrast", "30").receives(thirty).receives_nothing().ends(Outcome::timeout);
  dialogue.write("power", "OFF").receives(from_monitor('B', "00C203D60001")).receives_nothing().ends(Outcome::timeout);
  dialogue.write("key", "up").receives(from_monitor('B', "C3100020")).receives_nothing().ends(Outcome::timeout);
  CHECK(dialogue.write("control_lock", "ON").waiting_exchange().anonymous);
  CHECK(dialogue.write("power_save", "ON").waiting_exchange().anonymous);
  CHECK_FALSE(dialogue.write("volume", "40").waiting_exchange().anonymous);
}

TEST_CASE("nec: a broadcast goes to *") {
  const auto power_off = from_hex("01 30 2A 30 41 30 43 02 43 32 30 33 44 36 30 30 30 34 03 1D 0D");
  CHECK(broadcast("power", false) == power_off);
  CHECK(broadcast("volume", number(30)) == framed("*0", 'E', "0062001E"));
  CHECK_FALSE(broadcast("save_settings", ""));
  CHECK_FALSE(broadcast("key", "up"));
  CHECK_FALSE(broadcast("failover_inputs", "hdmi1"));
  SimulatorDialogue{protocol, {.address = 7}}.exchange(power_off, "").holds("power", "OFF");
}

TEST_CASE("nec: the simulator's bad manners") {
  SimulatorDialogue dialogue{protocol};
  auto& display = dialogue.display();
  CHECK(display.refuse_for_now(to_monitor('C', "0062")) == null_reply);
  CHECK(display.refuse_for_now(framed("B0", 'C', "0062")).empty());
  CHECK(display.reworded(is_on) == from_monitor('B', "0200d6000004000100"));
}

}  // namespace d2m::test::nec_manners
