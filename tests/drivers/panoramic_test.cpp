#include "tests/support/catch.hpp"
#include "tests/support/dialogue.hpp"
#include "tests/support/shipped.hpp"

namespace d2m::test::panoramic_document {
namespace {

const Protocol& protocol() { return shipped("panoramic"); }

/// Puts the document's <STX> and <ETX> around a frame.
Bytes frame(const std::string& text) { return "\x0f" + text + "\x0d"; }

struct Example {
  const char* property;
  const char* value;
  const char* request;
  const char* reply;
};

}  // namespace

TEST_CASE("panoramic: every write") {
  const std::vector<Example> examples{
      {"power", "OFF", "001PWRWOFF0", "001PWR#OFF#"},
      {"power", "ON", "001PWRW-ON0", "001PWR#-ON#"},
      {"input", "hdmi1", "001MINWHD10", "001MIN#HD1#"},
      {"input", "hdmi2", "001MINWHD20", "001MIN#HD2#"},
      {"input", "displayport1", "001MINWHD30", "001MIN#HD3#"},
      {"input", "vga1", "001MINW-PC0", "001MIN#-PC#"},
      {"volume", "100", "001VOLW1000", "001VOL#100#"},
      {"mute", "OFF", "001MUTWOFF0", "001MUT#OFF#"},
      {"mute", "ON", "001MUTW-ON0", "001MUT#-ON#"},
      {"brightness", "100", "001DIMW1000", "001DIM#100#"},
      {"set_id", "1", "FFFSIDW0010", "001SID#001#"},
  };
  for (const auto& [property, value, request, reply] : examples) {
    Dialogue{protocol()}.write(property, value).sends(frame(request)).receives(frame(reply)).ends(Outcome::ok);
    SimulatorDialogue{protocol()}.exchange(frame(request), frame(reply)).holds(property, value);
  }
}

TEST_CASE("panoramic: every key and action") {
  const std::vector<Example> examples{
      {"key", "source", "001RMTWSOU0", "001RMT#SOU#"}, {"key", "menu", "001RMTWMEN0", "001RMT#MEN#"},
      {"key", "up", "001RMTW-UP0", "001RMT#-UP#"},     {"key", "down", "001RMTWDOW0", "001RMT#DOW#"},
      {"key", "ok", "001RMTWEXI0", "001RMT#EXI#"},     {"auto_adjust", "", "001AUTW-PC0", "001AUT#-PC#"},
  };
  for (const auto& [property, value, request, reply] : examples) {
    Dialogue{protocol()}.write(property, value).sends_once(frame(request)).receives(frame(reply)).ends(Outcome::ok);
    CHECK(SimulatorDialogue{protocol()}.exchange(frame(request), frame(reply)).display().times_run(property) == 1);
  }
}

TEST_CASE("panoramic: every read") {
  const std::vector<Example> examples{
      {"power", "OFF", "001PWSR0000", "001PWS#OFF#"},        {"input", "hdmi2", "001MISR0000", "001MIS#HD2#"},
      {"signal", "off", "001SGSR0000", "001SGS#000#"},       {"signal", "ok", "001SGSR0000", "001SGS#001#"},
      {"signal", "no_signal", "001SGSR0000", "001SGS#002#"}, {"signal", "power_save", "001SGSR0000", "001SGS#003#"},
      {"volume", "50", "001VOSR0000", "001VOS#050#"},        {"brightness", "100", "001DISR0000", "001DIS#100#"},
      {"set_id", "1", "FFFSIDR0000", "001SID#001#"},
  };
  for (const auto& [property, value, request, reply] : examples) {
    Dialogue{protocol()}.read(property).sends(frame(request)).receives(frame(reply)).reports(property, value);
    SimulatorDialogue{protocol()}.change_at_panel(property, value).exchange(frame(request), frame(reply));
  }
}

TEST_CASE("panoramic: COM is an unknown code, not an error") {
  Dialogue{protocol()}.read("input").receives(frame("001MIS#COM#")).ends(Outcome::ok).reports("input", "unknown_com");
  Dialogue{protocol()}.read("signal").receives(frame("001SGS#COM#")).ends(Outcome::ok).reports("signal", "unknown_com");
}

TEST_CASE("panoramic: refusals") {
  Dialogue{protocol()}.write("power", "OFF").receives(frame("001PWRERROR")).ends(Outcome::refused, "ERROR");
  Dialogue{protocol()}
      .write("volume", "90")
      .receives(frame("001VOL#060#"))
      .ends(Outcome::refused)
      .reports("volume", "60");
  SimulatorDialogue{protocol()}
      .exchange(frame("001PWRWOF00"), frame("001PWRERROR"))
      .exchange(frame("001PWRR0000"), frame("001PWRERROR"))
      .exchange(frame("002PWSR0000"), "")
      .change_at_panel("power", "OFF")
      .exchange(frame("001VOSR0000"), frame("001VOSERROR"))
      .exchange(frame("001SGSR0000"), frame("001SGS#000#"));
}

TEST_CASE("panoramic: a factory reset goes to the display's own id, and may be answered from 000") {
  Dialogue{protocol(), {.address = 7}}
      .write("factory_reset")
      .sends_once(frame("007RSTW0000"))
      .receives(frame("000RST#-ON#"))
      .ends(Outcome::ok);
  SimulatorDialogue{protocol()}
      .change_at_panel("volume", "3")
      .exchange(frame("000RSTW0000"), frame("000RST#-ON#"))
      .holds("volume", "50");
}

TEST_CASE("panoramic: a new id takes effect") {
  Dialogue{protocol()}
      .write("set_id", "42")
      .sends(frame("FFFSIDW0420"))
      .receives(frame("042SID#042#"))
      .ends(Outcome::ok);
  SimulatorDialogue{protocol()}
      .exchange(frame("FFFSIDW0420"), frame("042SID#042#"))
      .exchange(frame("001PWSR0000"), "")
      .exchange(frame("042PWSR0000"), frame("042PWS#-ON#"));
}

TEST_CASE("panoramic: a late reply counts for its own property and display") {
  Dialogue{protocol()}
      .read("brightness")
      .receives(frame("001VOS#025#") + frame("002DIS#011#") + frame("001MUT#-ON#") + frame("001DIS#080#"))
      .reports("volume", "25")
      .reports("mute", "ON")
      .reports("brightness", "80");
}

}  // namespace d2m::test::panoramic_document
