#include "drivers/samsung_mdc/samsung_mdc.hpp"
#include "tests/support/catch.hpp"
#include "tests/support/dialogue.hpp"

namespace d2m::test::samsung_manners {
namespace {

const Protocol& protocol = samsung_mdc::protocol();
constexpr auto hex = from_hex;

std::string broadcast_of(const char* name, const char* value) {
  const auto& property = *find_property(protocol.properties, name);
  const auto driver = protocol.make_driver(protocol.properties, {});
  return to_hex(driver->broadcast({&property, value_from(property, value)}).value_or(""));
}

}  // namespace

TEST_CASE("samsung-mdc: an echo is neither state nor an acknowledgement") {
  const auto request = hex("AA 12 01 01 54 68");
  Dialogue dialogue{protocol};
  dialogue.write("volume", "84").sends(request).receives(request + ">" + request).reports_nothing();
  dialogue.receives(hex("AA FF 01 03 4E 12 01 64")).ends(Outcome::refused);
}

TEST_CASE("samsung-mdc: what a refusal means") {
  Dialogue dialogue{protocol};
  dialogue.read("volume").receives(hex("AA FF 01 03 4E 12 01 64")).ends(Outcome::refused).reports_nothing();
  dialogue.read("mute").receives(hex("AA FF 01 03 41 13 FF 56")).ends(Outcome::unsupported).reports_nothing();
  dialogue.read("contrast").receives(hex("AA FF 01 03 41 24 FF 67")).ends(Outcome::refused).reports_nothing();
  // As in wall mode.
  dialogue.read("aspect").receives(hex("AA FF 01 03 41 15 FF 58")).ends(Outcome::ok).reports("aspect", "unknown");
}

TEST_CASE("samsung-mdc: a power code that is neither on nor off is no state") {
  Dialogue dialogue{protocol};
  dialogue.probe().receives(hex("AA FF 01 03 41 11 02 57")).ends(Outcome::not_now, "power 02").reports_nothing();
  dialogue.probe().receives(hex("AA FF 01 03 41 11 FF 54")).ends(Outcome::not_now, "power FF").reports_nothing();
  dialogue.poll("volume").receives(hex("AA FF 01 09 41 00 02 14 01 21 10 00 00 92"));
  dialogue.ends(Outcome::not_now, "power 02").reports_nothing();
}

TEST_CASE("samsung-mdc: a status request that was refused once is tried again") {
  Dialogue dialogue{protocol};
  dialogue.poll("volume")
      .receives(hex("AA FF 01 03 4E 00 01 52"))
      .receives(hex("AA FF 01 03 41 12 14 6A"))
      .ends(Outcome::ok);
  for (int i = 0; i < 8; ++i) dialogue.poll("volume").sends(hex("AA 12 01 00 13"));
  dialogue.poll("volume").sends(hex("AA 00 01 00 01"));
}

TEST_CASE("samsung-mdc: a value that the status lacks is asked for by itself") {
  Dialogue dialogue{protocol};
  dialogue.poll("aspect").receives(hex("AA FF 01 09 41 00 01 14 00 21 FF 00 00 7F")).sends(hex("AA 15 01 00 16"));
  dialogue.receives(hex("AA FF 01 03 41 15 FF 58")).ends(Outcome::ok).poll("volume").sends(hex("AA 00 01 00 01"));
}

TEST_CASE("samsung-mdc: further fields and padding change no value") {
  Dialogue dialogue{protocol};
  dialogue.read("volume").receives(hex("AA FF 01 04 41 12 14 63 CE")).reports("volume", "20");
  dialogue.read("illuminance").receives(hex("AA FF 01 06 41 50 00 01 40 07 DF")).reports("illuminance", "320");
  dialogue.read("model").receives(hex("AA FF 01 07 41 8A 20 51 4D 20 00 B0")).reports("model", "QM");
  dialogue.write("volume", "20").receives(hex("AA FF 01 04 41 12 14 00 6B")).ends(Outcome::ok);
  dialogue.write("volume", "20").receives(hex("AA FF 01 02 41 12 55")).ends(Outcome::ok);
  // Without its frame nothing vouches for it.
  dialogue.read("volume").receives(hex("41 12 14")).receives_nothing().ends(Outcome::timeout).reports_nothing();
}

TEST_CASE("samsung-mdc: a write needs no read") {
  Dialogue{protocol}.write("contrast", "7").sends(hex("AA 24 01 01 07 2D"));
  SimulatorDialogue{protocol, {.unreadable = {"volume"}}}
      .exchange(hex("AA 12 01 00 13"), hex("AA FF 01 03 4E 12 01 64"))
      .exchange(hex("AA 12 01 01 07 1B"), hex("AA FF 01 03 41 12 07 5D"))
      .exchange(hex("AA 00 01 00 01"), hex("AA FF 01 09 41 00 01 FF 00 21 01 00 00 6C"))
      .holds("volume", "7");
}

TEST_CASE("samsung-mdc: a value outside the table is reported as stated") {
  Dialogue dialogue{protocol};
  dialogue.read("volume").receives(hex("AA FF 01 03 41 12 C8 1E")).reports("volume", "200");
  dialogue.read("input").receives(hex("AA FF 01 03 41 14 77 CF")).reports("input", "unknown_77");
  dialogue.read("fault").receives(hex("AA FF 01 08 41 0D 00 00 00 00 2A 05 85")).reports("fault", "unknown_05");
  dialogue.read("fan_mode").receives(hex("AA FF 01 03 41 8F 02 D5")).reports("fan_mode", "unknown_02");
}

TEST_CASE("samsung-mdc: in standby a status reply tells only the power") {
  const auto driver = protocol.make_driver(protocol.properties, {});
  driver->poll(*find_property(protocol.properties, "mute")).then({hex("AA FF 01 09 41 00 00 14 01 21 10 00 00 90")});
  const auto readings = driver->take_readings();
  REQUIRE(readings.size() == 1);
  CHECK(readings.front().property->name == "power");
}

TEST_CASE("samsung-mdc: a late acknowledgement confirms no other write") {
  const auto volume_is_20 = hex("AA FF 01 03 41 12 14 6A");
  Dialogue dialogue{protocol};
  dialogue.write("volume", "30").receives(volume_is_20 + hex("AA FF 01 03 4E 12 01 64")).ends(Outcome::refused, "NAK");
  dialogue.write("volume", "30").receives(volume_is_20 + hex("AA FF 01 03 41 12 1E 74")).ends(Outcome::ok);
  dialogue.write("volume", "30").receives(volume_is_20).receives_nothing().ends(Outcome::refused, "0x14");
  dialogue.write("power", "ON").receives(hex("AA FF 01 03 41 11 00 55")).receives_nothing().ends(Outcome::timeout);
  dialogue.write("restart").receives(hex("AA FF 01 03 41 11 01 56")).receives_nothing().ends(Outcome::timeout);
  dialogue.write("key", "down").receives(hex("AA FF 01 03 41 B0 60 54")).receives_nothing().ends(Outcome::timeout);
  dialogue.read("power_on_delay").receives(hex("AA FF 01 04 41 CA 81 01 91")).receives_nothing().reports_nothing();
  // The other code of the same input is no other value.
  dialogue.write("input", "hdmi1").receives(hex("AA FF 01 03 41 14 22 7A")).ends(Outcome::ok);

  CHECK(dialogue.write("auto_source", "off").waiting_exchange().anonymous);
  CHECK(dialogue.write("key", "up").waiting_exchange().anonymous);
  CHECK_FALSE(dialogue.write("volume", "30").waiting_exchange().anonymous);
}

TEST_CASE("samsung-mdc: what one frame can set is broadcast") {
  CHECK(broadcast_of("power", "ON") == "AA 11 FE 01 01 11");
  CHECK(broadcast_of("volume", "30") == "AA 12 FE 01 1E 2F");
  CHECK(broadcast_of("input", "hdmi2") == "AA 14 FE 01 23 36");
  CHECK(broadcast_of("auto_source", "failover") == "AA CA FE 02 81 01 4C");
  CHECK(broadcast_of("aspect", "16_9").empty());
  CHECK(broadcast_of("tile_position", "2").empty());
  CHECK(broadcast_of("restart", "").empty());
  CHECK(broadcast_of("key", "up").empty());
  SimulatorDialogue{protocol}.exchange(hex("AA CA FE 02 81 01 4C"), "").holds("auto_source", "failover");
}

TEST_CASE("samsung-mdc: the secured greeting asks for the PIN") {
  Dialogue{protocol}.probe().receives("MDCSTART<<TLS>>").rejects("set password to the display's PIN", 1min);
}

TEST_CASE("samsung-mdc: the simulator's bad manners") {
  SimulatorDialogue simulator{protocol};
  auto& display = simulator.display();
  CHECK(to_hex(display.refuse_for_now(hex("AA CA 01 02 81 01 4F"))) == "AA FF 01 03 4E CA 01 1C");
  CHECK(display.refuse_for_now(hex("AA 12 02 00 14")).empty());
  CHECK(to_hex(display.reworded(hex("AA FF 01 03 41 12 14 6A"))) ==
        "00 "
        "AA FF 01 04 41 12 14 00 6B");
}

}  // namespace d2m::test::samsung_manners
