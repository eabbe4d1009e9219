#include "drivers/nec/nec.hpp"

#include "drivers/nec/framing.hpp"
#include "tests/support/catch.hpp"
#include "tests/support/dialogue.hpp"

namespace d2m::test::nec_vectors {
namespace {

const Protocol& protocol = nec::protocol();
constexpr auto hex = from_hex;

const Bytes power_on = hex("01 30 41 30 41 30 43 02 43 32 30 33 44 36 30 30 30 31 03 73 0D");
const Bytes power_on_reply = hex("01 30 30 41 42 30 45 02 30 30 43 32 30 33 44 36 30 30 30 31 03 76 0D");
const Bytes power_off = hex("01 30 41 30 41 30 43 02 43 32 30 33 44 36 30 30 30 34 03 76 0D");
const Bytes power_off_reply = hex("01 30 30 41 42 30 45 02 30 30 43 32 30 33 44 36 30 30 30 34 03 73 0D");
const Bytes ask_power = hex("01 30 41 30 41 30 36 02 30 31 44 36 03 74 0D");
const Bytes is_off = hex("01 30 30 41 42 31 32 02 30 32 30 30 44 36 30 30 30 30 30 34 30 30 30 34 03 71 0D");
const Bytes is_on = hex("01 30 30 41 42 31 32 02 30 32 30 30 44 36 30 30 30 30 30 34 30 30 30 31 03 74 0D");
const Bytes null_reply = hex("01 30 30 41 42 30 34 02 42 45 03 01 0D");
const Bytes ask_temperature = hex("01 30 41 30 43 30 36 02 30 32 37 39 03 09 0D");
const Bytes is_25_degrees = hex("01 30 30 41 44 31 32 02 30 30 30 32 37 39 30 30 46 46 46 46 30 30 33 32 03 0A 0D");
const Bytes ask_model = hex("01 30 41 30 41 30 36 02 43 32 31 37 03 70 0D");
const Bytes is_p403 = hex("01 30 30 41 42 30 45 02 43 33 31 37 35 30 33 34 33 30 33 33 03 00 0D");

/// For replies of which only the body is documented.
Bytes reply(char type, ByteView body) { return nec::encode({nec::Kind{type}, 1, body}); }

}  // namespace

TEST_CASE("nec: power, with the vendor's pause") {
  Dialogue dialogue{protocol};
  CHECK(dialogue.write("power", "ON").sends(power_on).waiting_exchange().quiet_after == 15s);
  dialogue.receives(power_on_reply).ends(Outcome::ok);
  dialogue.write("power", "OFF").sends(power_off).receives(power_off_reply).ends(Outcome::ok);
  dialogue.read("power").sends(ask_power).receives(is_off).reports("power", "OFF");
  dialogue.read("power").receives(is_on).reports("power", "ON");
  dialogue.read("power").receives(reply('B', "0200D60000040002")).reports("power", "ON");
  dialogue.read("signal").receives(reply('B', "A100")).reports("signal", "power_save");
}

TEST_CASE("nec: a check byte may equal ETX, STX, SOH or CR") {
  Dialogue{protocol}
      .read("input")
      .sends(hex("01 30 41 30 43 30 36 02 30 30 36 30 03 03 0D"))
      .receives(hex("01 30 30 41 44 31 32 02 30 30 30 30 36 30 30 30 30 30 38 38 30 30 31 32 03 02 0D"))
      .reports("input", "hdmi2");
  Dialogue{protocol, {.address = 15}}
      .read("input")
      .sends(hex("01 30 4F 30 43 30 36 02 30 30 36 30 03 0D 0D"))
      .receives(hex("01 30 30 4F 44 31 32 02 30 30 30 30 36 30 30 30 30 30 38 38 30 30 31 31 03 0F 0D"))
      .reports("input", "hdmi1");
  Dialogue{protocol}.read("power").receives(null_reply).ends(Outcome::not_now, "busy");
}

TEST_CASE("nec: parameters") {
  Dialogue dialogue{protocol};
  dialogue.write("input", "hdmi1").sends(hex("01 30 41 30 45 30 41 02 30 30 36 30 30 30 31 31 03 72 0D"));
  CHECK(dialogue.waiting_exchange().quiet_after == 10s);
  dialogue.receives(hex("01 30 30 41 46 31 32 02 30 30 30 30 36 30 30 30 30 30 38 38 30 30 31 31 03 03 0D"))
      .ends(Outcome::ok)
      .reports_nothing();
  dialogue.write("backlight", "100")
      .sends(hex("01 30 41 30 45 30 41 02 30 30 31 30 30 30 36 34 03 77 0D"))
      .receives(hex("01 30 30 41 46 31 32 02 30 30 30 30 31 30 30 30 30 30 36 34 30 30 36 34 03 04 0D"))
      .ends(Outcome::ok);
  dialogue.read("tint")
      .sends(hex("01 30 41 30 43 30 36 02 30 30 39 30 03 0C 0D"))
      .receives(hex("01 30 30 41 44 31 32 02 30 31 30 30 39 30 30 30 30 30 30 30 30 30 30 30 03 0F 0D"))
      .ends(Outcome::refused)
      .reports_nothing();
  dialogue.read("sharpness")
      .receives(reply('D', "00008C00000A0007"))
      .reports("sharpness", "7")
      .reports("sharpness shape", "10");
  dialogue.read("operating_hours").receives(reply('D', "0000FF00FFFF0065")).reports("operating_hours", "50");
}

TEST_CASE("nec: temperature is that of the hottest sensor, and signed") {
  Dialogue dialogue{protocol};
  dialogue.read("temperature").receives(reply('D', "0002780000020001"));
  CHECK(nec::parse(dialogue.waiting_exchange().request).body == "02780002");
  dialogue.receives(reply('F', "0002780000020002"))
      .sends(ask_temperature)
      .receives(reply('D', "00027900FFFFFFFE"))
      .receives(reply('F', "0002780000020001"))
      .receives(is_25_degrees)
      .ends(Outcome::ok)
      .reports("temperature", "25");
}

TEST_CASE("nec: diagnosis and identity") {
  Dialogue dialogue{protocol};
  dialogue.read("signal")
      .sends(hex("01 30 41 30 41 30 34 02 42 31 03 76 0D"))
      .receives(hex("01 30 30 41 42 30 36 02 41 31 42 30 03 06 0D"))
      .reports("signal", "no_signal")
      .reports("fault", "ok");
  dialogue.read("fault").receives(reply('B', "A171A1")).reports("fault", "temperature").reports("signal", "ok");
  dialogue.read("fault").receives(reply('B', "A1C5")).reports("fault", "other");
  dialogue.read("model").sends(ask_model).receives(is_p403).reports("model", "P403");
  dialogue.read("firmware").receives(reply('B', ByteView{"CB020000R1.000AB\0", 17})).reports("firmware", "R1.000AB");
  dialogue.read("signal_timing").receives(reply('B', "4E0013A91770")).reports("signal_timing", "50.33 kHz, 60.00 Hz");
}

TEST_CASE("nec: the simulator") {
  SimulatorDialogue display{protocol};
  display.exchange(ask_model, is_p403)
      .exchange(ask_temperature, is_25_degrees)
      .exchange(hex("01 30 41 30 41 30 36 02 30 31 64 36 03 54 0D"), null_reply)
      .exchange(power_off, power_off_reply)
      .wait(14s)
      .exchange(ask_power, null_reply)
      .wait(1s)
      .exchange(ask_power, is_off);
  CHECK(display.display().timing_violations() == 1);
}

}  // namespace d2m::test::nec_vectors
