#include "drivers/philips_sicp/philips_sicp.hpp"

#include "tests/support/catch.hpp"
#include "tests/support/dialogue.hpp"

namespace d2m::test::philips_vectors {
namespace {

const Protocol& protocol = philips_sicp::protocol();
constexpr auto hex = from_hex;
const Bytes ack = hex("06 01 00 00 06 01");

}  // namespace

TEST_CASE("philips-sicp: reads") {
  const auto [property, request, reply, value] = GENERATE(table<const char*, const char*, const char*, const char*>({
      {"power", "05 01 00 19 1D", "06 01 01 19 02 1D", "ON"},
      {"input", "05 01 00 AD A9", "09 01 00 AD 0D 00 01 00 A9", "hdmi1"},
      {"input", "05 01 00 AD A9", "09 01 00 AD FD 06 01 00 5F", "hdmi2"},
      {"volume", "05 01 00 45 41", "07 01 00 45 16 0A 5F", "22"},
      {"line_out_volume", "05 01 00 45 41", "07 01 00 45 16 0A 5F", "10"},
      {"volume", "05 01 00 45 41", "06 01 01 45 64 27", "100"},
      {"gamma_curve", "05 01 00 33 37", "0C 01 00 33 37 37 37 37 37 37 03 3D", "2_2"},
      {"serial_number", "05 01 00 15 11", "13 01 00 15 48 41 31 41 30 39 31 37 31 32 33 34 35 36 76", "HA1A0917123456"},
      {"temperature", "05 01 00 2F 2B", "07 01 00 2F 1C 1F 2A", "28"},
      {"operating_hours", "06 01 00 0F 02 0A", "07 01 00 0F 04 D2 DF", "1234"},
      // Our own request has the shape of a reply, and would read as 2 hours.
      {"operating_hours", "06 01 00 0F 02 0A", "06 01 00 0F 02 0A  07 01 00 0F 04 D2 DF", "1234"},
  }));
  Dialogue{protocol}.read(property).sends(hex(request)).receives(hex(reply)).ends(Outcome::ok).reports(property, value);
}

TEST_CASE("philips-sicp: writes") {
  Dialogue{protocol}.write("power", "OFF").sends(hex("06 01 00 18 01 1E")).receives(ack).ends(Outcome::ok);
  Dialogue{protocol}
      .write("input", "hdmi1")
      .sends(hex("09 01 00 AC 0D 09 01 00 A1"))
      .receives(hex("06 01 01 00 06 00"))
      .ends(Outcome::ok);
  Dialogue{protocol}
      .write_together({{"tiling", "ON"}, {"tile_position", "2"}, {"tile_size", "8"}})
      .receives(hex("09 01 00 23 00 00 01 01 2B"))
      .sends(hex("09 01 00 22 01 00 02 08 21"))
      .receives(ack)
      .ends(Outcome::ok);
  Dialogue{protocol}
      .write_together({{"volume", "22"}, {"line_out_volume", "50"}})
      .receives(hex("07 01 00 45 16 0A 5F"))
      .sends(hex("07 01 00 44 16 32 66"))
      .receives(hex("06 01 00 00 18 1F"))
      .ends(Outcome::refused, "NAV");
  Dialogue{protocol}.read("mute").receives(hex("06 01 00 00 15 12")).ends(Outcome::unsupported, "NACK");
}

TEST_CASE("philips-sicp: an ACK is found behind the start of another") {
  Dialogue{protocol}.write("mute", "ON").receives(hex("06 01") + ack).ends(Outcome::ok);
}

TEST_CASE("philips-sicp: old firmware has no group byte") {
  Dialogue{protocol, {.dialect = {.group_byte = false}}}
      .read("power")
      .sends(hex("04 01 19 1C"))
      .receives(hex("05 01 19 02 1F"))
      .reports("power", "ON");
}

TEST_CASE("philips-sicp: the simulator") {
  SimulatorDialogue{protocol}
      .exchange(hex("06 01 00 0F 02 0A"), hex("07 01 00 0F 04 D2 DF"))
      .exchange(hex("05 01 00 EE EA"), hex("06 01 00 00 15 12"))
      .exchange(hex("06 01 00 18 01 1E"), ack)
      .exchange(hex("07 01 00 44 16 32 66"), hex("06 01 00 00 18 1F"))
      .exchange(hex("06 00 00 18 02 1C"), "")
      .holds("power", "ON");
}

}  // namespace d2m::test::philips_vectors
