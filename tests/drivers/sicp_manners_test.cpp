#include "drivers/iiyama_sicp/iiyama_sicp.hpp"
#include "drivers/philips_sicp/philips_sicp.hpp"
#include "tests/support/catch.hpp"
#include "tests/support/dialogue.hpp"

namespace d2m::test::sicp_manners {
namespace {

const Protocol& philips = philips_sicp::protocol();
const Protocol& iiyama = iiyama_sicp::protocol();
constexpr auto hex = from_hex;

const Bytes ack = hex("06 01 00 00 06 01");
const Bytes nack = hex("06 01 00 00 15 12");
const Bytes nav = hex("06 01 00 00 18 1F");
const Bytes completed = hex("21 01 00 00 04 01 00 00 25");
const Bytes cancelled = hex("21 01 00 00 04 01 00 03 26");
const Bytes not_understood = hex("21 01 00 00 04 01 00 04 21");

std::string broadcast_of(const Protocol& protocol, const char* name, const char* value) {
  const auto& property = *find_property(protocol.properties, name);
  const auto driver = protocol.make_driver(protocol.properties, {});
  return to_hex(driver->broadcast({&property, value_from(property, value)}).value_or(""));
}

}  // namespace

TEST_CASE("philips-sicp: an echo has the shape of a reply, and is none") {
  const auto [property, request] = GENERATE(table<const char*, const char*>({
      {"power", "05 01 00 19 1D"},
      {"volume", "05 01 00 45 41"},
      {"operating_hours", "06 01 00 0F 02 0A"},
      {"firmware", "06 01 00 A1 01 A7"},
      {"serial_number", "05 01 00 15 11"},
      {"timers", "06 01 00 5B 01 5D"},
  }));
  CAPTURE(property);
  Dialogue dialogue{philips};
  dialogue.read(property).sends(hex(request)).receives(hex(request) + ">" + hex(request));
  dialogue.receives_nothing().ends(Outcome::timeout).reports_nothing();
  CHECK_FALSE(philips.make_driver(philips.properties, {})->overhear(hex(request)));
}

TEST_CASE("philips-sicp: the echo of a write or of an earlier read is no sign of a display") {
  CHECK_FALSE(philips.make_driver(philips.properties, {})->overhear(hex("06 01 00 18 01 1E")));
  Dialogue dialogue{philips};
  dialogue.read("firmware").receives(hex("06 01 00 A1 00 A6")).reports_nothing().receives(hex("06 01 00 A1 32 94"));
  dialogue.reports("firmware", "2");
  // A scan asks both with and without the group byte.
  dialogue.probe().receives(hex("04 01 19 1C")).receives_nothing().ends(Outcome::timeout);
  Dialogue old{philips, {.dialect = {.group_byte = false}}};
  old.read("operating_hours").receives(hex("05 01 0F 02 09")).reports_nothing();
}

TEST_CASE("iiyama-sicp: an echo is neither state nor an acknowledgement") {
  const auto request = hex("A6 01 00 00 00 04 01 18 02 B8");
  Dialogue dialogue{iiyama};
  dialogue.write("power", "ON").sends(request).receives(request + ">" + request).reports_nothing();
  dialogue.receives(cancelled).ends(Outcome::refused);
}

TEST_CASE("sicp: what a refusal means") {
  Dialogue native{philips};
  native.read("aspect").receives(nav).ends(Outcome::refused, "NAV").reports_nothing();
  native.read("aspect").receives(nack).ends(Outcome::unsupported, "NACK").reports_nothing();
  native.write("key", "up").receives(nack).ends(Outcome::unsupported, "NACK");
  native.read("auto_brightness").receives(hex("06 01 00 25 FF DD")).ends(Outcome::unsupported).reports_nothing();
  native.read("aspect").receives(hex("06 01 00 00 07 00")).ends(Outcome::refused, "undocumented");
  Dialogue a6{iiyama};
  a6.read("aspect").receives(cancelled).ends(Outcome::unsupported);
  a6.write("aspect", "real").receives(cancelled).ends(Outcome::refused);
  a6.read("aspect").receives(not_understood).ends(Outcome::not_now, "not understood");
}

TEST_CASE("sicp: power is on, off, or not known for now") {
  Dialogue{philips}.probe().receives(hex("06 01 00 19 03 1D")).ends(Outcome::not_now, "power 03").reports_nothing();
  Dialogue{philips}.probe().receives(nack).ends(Outcome::not_now);
  Dialogue{iiyama}
      .probe()
      .receives(hex("21 01 00 00 04 01 19 00 3C"))
      .ends(Outcome::not_now, "power 00")
      .reports_nothing();
  Dialogue{iiyama}.probe().receives(cancelled).ends(Outcome::not_now);
  Dialogue{iiyama}.read("aspect").receives(hex("21 01 00 00 04 01 19 00 3C")).reports_nothing();
}

TEST_CASE("sicp: further fields and padding change no value") {
  Dialogue native{philips};
  native.read("operating_hours").receives(hex("08 01 00 0F 04 D2 07 D7")).reports("operating_hours", "1234");
  native.read("mute").receives(hex("07 01 01 46 01 00 40")).reports("mute", "ON");
  native.read("model").receives(hex("09 01 00 A1 20 41 20 00 E8")).reports("model", "A");
  native.write("mute", "ON").receives(hex("07 01 00 00 06 00 00")).ends(Outcome::ok);
  Dialogue a6{iiyama};
  a6.read("operating_hours").receives(hex("21 01 00 00 06 01 0F 04 D2 07 F9")).reports("operating_hours", "1234");
  a6.read("aspect").receives(hex("3B 03")).receives_nothing().ends(Outcome::timeout).reports_nothing();
}

TEST_CASE("sicp: a refused read does not hold up a write") {
  Dialogue dialogue{iiyama};
  dialogue.write("power", "OFF").receives(cancelled).sends_once(hex("A6 01 00 00 00 04 01 18 01 BB"));
  dialogue.receives(completed).ends(Outcome::ok);
  SimulatorDialogue{iiyama, {.unreadable = {"aspect"}}}
      .exchange(hex("A6 01 00 00 00 03 01 3B 9E"), cancelled)
      .exchange(hex("A6 01 00 00 00 04 01 3A 02 9A"), completed)
      .holds("aspect", "real");
  SimulatorDialogue{philips, {.unreadable = {"mute"}}}
      .exchange(hex("05 01 00 46 42"), nav)
      .exchange(hex("06 01 00 47 01 41"), ack)
      .holds("mute", "ON");
}

TEST_CASE("sicp: a value outside the table is reported as stated") {
  Dialogue{philips}.read("volume").receives(hex("07 01 00 45 FF 65 D9")).reports("volume", "255");
  Dialogue{philips}.read("sleep_timer").receives(hex("06 01 00 91 19 8F")).reports("sleep_timer", "unknown_19");
  Dialogue{iiyama}.read("treble").receives(hex("21 01 00 00 05 01 43 F8 00 9F")).reports("treble", "248");
}

TEST_CASE("sicp: an input from another numbering gets no wrong name") {
  const auto [reply, input] = GENERATE(table<const char*, const char*>({
      {"21 01 00 00 05 01 AD FD 02 76", "unknown_fd02"},
      {"21 01 00 00 07 01 AD FD 00 01 00 77", "unknown_fd00"},
      {"21 01 00 00 07 01 AD FD 01 01 00 76", "unknown_fd01"},
      {"21 01 00 00 07 01 AD FD 03 01 00 74", "unknown_fd03"},
      {"21 01 00 00 07 01 AD FD 05 01 00 72", "unknown_fd05"},
      {"21 01 00 00 04 01 AD FD 75", "unknown_fd"},
      {"21 01 00 00 07 01 AD 02 00 01 00 88", "svideo1"},
  }));
  Dialogue{iiyama}.read("input").receives(hex(reply)).reports("input", input);
  Dialogue{philips}.read("input").receives(hex("09 01 00 AD FD 02 01 00 5B")).reports("input", "unknown_fd02");
  // The example in the Philips document.
  Dialogue{philips}.read("input").receives(hex("09 01 00 AD FD 01 00 00 59")).reports("input", "video1");
}

TEST_CASE("sicp: a status names no command") {
  Dialogue dialogue{philips};
  CHECK(dialogue.write("mute", "ON").waiting_exchange().anonymous);
  CHECK(dialogue.read("timers").waiting_exchange().anonymous);
  CHECK(Dialogue{iiyama}.write("aspect", "real").waiting_exchange().anonymous);
  dialogue.read("mute").receives(ack).receives_nothing().ends(Outcome::timeout);
  dialogue.write("mute", "ON").receives(hex("06 01 00 46 01 40")).receives_nothing().ends(Outcome::timeout);
}

TEST_CASE("sicp: what needs no read is broadcast") {
  CHECK(broadcast_of(philips, "power", "ON") == "06 00 00 18 02 1C");
  CHECK(broadcast_of(philips, "power", "OFF") == "06 00 00 18 01 1F");
  CHECK(broadcast_of(philips, "input", "hdmi2") == "09 00 00 AC 06 09 01 00 AB");
  CHECK(broadcast_of(philips, "mute", "ON") == "06 00 00 47 01 40");
  CHECK(broadcast_of(philips, "volume", "30").empty());
  CHECK(broadcast_of(philips, "restart", "").empty());
  CHECK(broadcast_of(iiyama, "power", "ON") == "A6 00 00 00 00 04 01 18 02 B9");
  CHECK(broadcast_of(iiyama, "input", "hdmi2") == "A6 00 00 00 00 07 01 AC 06 00 00 00 0A");
  CHECK(broadcast_of(iiyama, "mute", "ON").empty());
  // It could wake those that are off already.
  CHECK(broadcast_of(iiyama, "power", "OFF").empty());
  SimulatorDialogue{philips}.exchange(hex("09 00 00 AC 06 09 01 00 AB"), "").holds("input", "hdmi2");
  SimulatorDialogue{iiyama}.exchange(hex("A6 00 00 00 00 07 01 AC 06 00 00 00 0A"), "").holds("input", "hdmi2");
}

TEST_CASE("sicp: the simulators' bad manners") {
  SimulatorDialogue native{philips};
  CHECK(native.display().refuse_for_now(hex("05 01 00 46 42")) == nav);
  CHECK(native.display().refuse_for_now(hex("06 00 00 47 01 40")).empty());
  CHECK(to_hex(native.display().reworded(ack)) == "07 01 00 00 06 20 20");
  SimulatorDialogue a6{iiyama};
  CHECK(a6.display().refuse_for_now(hex("A6 01 00 00 00 04 01 3A 02 9A")) == cancelled);
  CHECK(a6.display().refuse_for_now(hex("A6 01 00 00 00 03 01 3B 9E")) == not_understood);
  CHECK(to_hex(a6.display().reworded(hex("21 01 00 00 05 01 0F 04 D2 FD"))) == "21 01 00 00 06 01 0F 04 D2 20 DE");
}

}  // namespace d2m::test::sicp_manners
