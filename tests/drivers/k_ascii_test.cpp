#include "drivers/k_ascii/k_ascii.hpp"

#include "tests/support/catch.hpp"
#include "tests/support/dialogue.hpp"

namespace d2m::test::k_ascii_document {
namespace {

const Protocol& protocol = k_ascii::protocol();

// The document's examples of answers in several frames. The name's second and third frames follow their captions.
const Bytes hours = from_hex("6B 30 31 6F 31 31 32 33 0D 6B 30 31 6F 32 34 35 36 0D");
const Bytes name = from_hex(
    "6B 30 31 72 31 53 59 4B 0D 6B 30 31 72 32 4A 2D 39 0D 6B 30 31 72 33 38 30 30 0D 6B 30 31 72 34 00 00 00 0D");
const Bytes mac = from_hex(
    "6B 30 31 72 73 31 62 30 0D 6B 30 31 72 73 32 63 35 0D 6B 30 31 72 73 33 63 61 0D "
    "6B 30 31 72 73 34 37 30 0D 6B 30 31 72 73 35 31 65 0D 6B 30 31 72 73 36 65 62 0D");

// clang-format off
const std::vector<Row> set_table{
    {"power", "ON", "k01sA001\r"}, {"power", "OFF", "k01sA000\r"},
    {"input", "analog_tv", "k01sB000\r"}, {"input", "digital_tv", "k01sB010\r"}, {"input", "video1", "k01sB001\r"},
    {"input", "svideo1", "k01sB002\r"}, {"input", "svideo2", "k01sB012\r"}, {"input", "component1", "k01sB003\r"},
    {"input", "hdmi", "k01sB004\r"}, {"input", "hdmi1", "k01sB014\r"}, {"input", "hdmi2", "k01sB024\r"},
    {"input", "hdmi3", "k01sB034\r"}, {"input", "hdmi4", "k01sB044\r"}, {"input", "dvi1", "k01sB005\r"},
    {"input", "vga1", "k01sB006\r"}, {"input", "ops1", "k01sB007\r"}, {"input", "ops2", "k01sB017\r"},
    {"input", "usb1", "k01sB008\r"}, {"input", "displayport1", "k01sB009\r"}, {"input", "android", "k01sB00A\r"},
    {"input", "sdi1", "k01sB00B\r"}, {"input", "sdi2", "k01sB01B\r"},
    {"contrast", "0", "k01sC000\r"}, {"brightness", "100", "k01sD100\r"}, {"sharpness", "7", "k01sE007\r"},
    {"saturation", "61", "k01sF061\r"}, {"tint", "49", "k01sG049\r"},
    {"color_temperature", "medium", "k01sH000\r"}, {"color_temperature", "warm", "k01sH001\r"},
    {"color_temperature", "cool", "k01sH002\r"}, {"color_temperature", "user", "k01sH003\r"},
    {"surround", "OFF", "k01sI000\r"}, {"surround", "ON", "k01sI001\r"},
    {"bass", "10", "k01sJ010\r"}, {"treble", "20", "k01sK020\r"}, {"balance", "30", "k01sL030\r"},
    {"aspect", "full", "k01sM000\r"}, {"aspect", "normal", "k01sM001\r"}, {"aspect", "custom", "k01sM002\r"},
    {"aspect", "dynamic", "k01sM003\r"}, {"aspect", "real", "k01sM004\r"},
    {"language", "english", "k01sN000\r"}, {"language", "french", "k01sN001\r"}, {"language", "spanish", "k01sN002\r"},
    {"language", "traditional_chinese", "k01sN003\r"}, {"language", "simplified_chinese", "k01sN004\r"},
    {"power_lock", "ON", "k01sO001\r"}, {"volume", "25", "k01sP025\r"}, {"mute", "ON", "k01sQ001\r"},
    {"keypad_lock", "unlocked", "k01sR000\r"}, {"keypad_lock", "locked", "k01sR001\r"},
    {"menu_lock", "ON", "k01sS001\r"},
    {"remote_lock", "locked", "k01sV000\r"}, {"remote_lock", "unlocked", "k01sV001\r"},
    {"setup_wizard", "ON", "k01sW001\r"},
};
const std::vector<Row> action_table{
    {"key", "digit_0", "k01sT000\r"}, {"key", "digit_9", "k01sT009\r"}, {"key", "up", "k01sU000\r"},
    {"key", "down", "k01sU001\r"}, {"key", "left", "k01sU002\r"}, {"key", "right", "k01sU003\r"},
    {"key", "ok", "k01sU004\r"}, {"key", "source", "k01sU005\r"}, {"key", "menu", "k01sU006\r"},
    {"key", "exit", "k01sU007\r"}, {"factory_reset", "", "k01sZ000\r"},
};
const std::vector<Row> get_table{
    {"contrast", "1", "k01ra001\r"}, {"brightness", "80", "k01rb080\r"}, {"sharpness", "38", "k01rc038\r"},
    {"saturation", "100", "k01rd100\r"}, {"tint", "0", "k01re000\r"}, {"volume", "25", "k01rf025\r"},
    {"mute", "ON", "k01rg001\r"}, {"input", "android", "k01rh00A\r"}, {"input", "unknown_00c", "k01rh00C\r"},
    {"power", "ON", "k01ri001\r"}, {"remote_lock", "locked", "k01rj000\r"}, {"power_lock", "ON", "k01rk001\r"},
    {"keypad_lock", "locked", "k01rl001\r"}, {"menu_lock", "OFF", "k01rm000\r"}, {"temperature", "41", "k01rn041\r"},
    {"protocol_version", "1.0", "k01rt1.0\r"},
};
// clang-format on

}  // namespace

TEST_CASE("k-ascii: the document's set examples") {
  const auto request = from_hex("6B 31 33 73 44 30 35 38 0D");
  Dialogue dialogue{protocol, {.address = 13}};
  dialogue.write("brightness", "58").sends(request).receives(from_hex("6B 31 33 79 0D")).ends(Outcome::ok);
  dialogue.write("brightness", "58").receives(from_hex("6B 31 33 6E 0D")).ends(Outcome::refused).reports_nothing();

  SimulatorDialogue{protocol, {.address = 13}}
      .exchange(request, from_hex("6B 31 33 79 0D"))
      .exchange(from_hex("6B 31 33 73 24 31 35 38 0D"), from_hex("6B 31 33 6E 0D"))
      .exchange(from_hex("6B 31 33 73 44 31 35 38 0D"), from_hex("6B 31 33 6E 0D"))
      .holds("brightness", "58");
}

TEST_CASE("k-ascii: the document's get examples") {
  const auto request = from_hex("6B 39 31 67 63 30 30 30 0D");
  const auto reply = from_hex("6B 39 31 72 63 30 33 38 0D");
  Dialogue dialogue{protocol, {.address = 91}};
  dialogue.read("sharpness").sends(request).receives(reply).ends(Outcome::ok).reports("sharpness", "38");
  dialogue.read("sharpness").receives(from_hex("6B 39 31 6E 0D")).ends(Outcome::refused);

  SimulatorDialogue{protocol, {.address = 91}}.change_at_panel("sharpness", "38").exchange(request, reply);
  SimulatorDialogue{protocol, {.address = 91, .lacks = {"sharpness"}}}.exchange(request, from_hex("6B 39 31 6E 0D"));
}

TEST_CASE("k-ascii: every row of the set table") {
  for (const auto& row : set_table) {
    Dialogue{protocol}.write(row.property, row.value).sends(row.frame).receives("k01y\r").ends(Outcome::ok);
    SimulatorDialogue{protocol}.exchange(row.frame, "k01y\r").holds(row.property, row.value);
  }
  for (const auto& row : action_table) {
    Dialogue{protocol}.write(row.property, row.value).sends_once(row.frame).receives("k01y\r").ends(Outcome::ok);
    CHECK(SimulatorDialogue{protocol}.exchange(row.frame, "k01y\r").display().times_run(row.property) == 1);
  }
}

TEST_CASE("k-ascii: every row of the get table") {
  for (const auto& row : get_table) {
    const auto request = std::string{"k01g"} + row.frame[4] + "000\r";
    Dialogue{protocol}.read(row.property).sends(request).receives(row.frame).reports(row.property, row.value);
  }
}

TEST_CASE("k-ascii: answers in several frames") {
  const auto check = [](const char* property, const char* request, const Bytes& reply, const char* value) {
    Dialogue{protocol}.read(property).sends(from_hex(request)).receives(reply).reports(property, value);
    Dialogue{protocol}.read(property).receives(reply.substr(9)).receives_nothing().ends(Outcome::timeout);
    SimulatorDialogue{protocol}.exchange(from_hex(request), reply);
  };
  check("operating_hours", "6B 30 31 67 6F 30 30 30 0D", hours, "123456");
  check("model", "6B 30 31 67 72 30 30 30 0D", name, "SYKJ-9800");
  check("mac_address", "6B 30 31 67 73 30 30 30 0D", mac, "b0:c5:ca:70:1e:eb");
}

TEST_CASE("k-ascii: a NUL inside the name, as the document's hex has it, is stripped") {
  Dialogue{protocol}
      .read("model")
      .receives(from_hex("6B 30 31 72 31 53 59 4B 0D 6B 30 31 72 32 2D 4A 2D 0D"))
      .receives(from_hex("6B 30 31 72 33 38 30 00 0D 6B 30 31 72 34 00 00 00 0D"))
      .reports("model", "SYK-J-80");
}

TEST_CASE("k-ascii: bare y and n are answers") {
  Dialogue{protocol}.write("mute", "ON").receives("y\r").ends(Outcome::ok);
  Dialogue{protocol}.write("mute", "ON").receives("n\r").ends(Outcome::refused);
}

TEST_CASE("k-ascii: replies are matched on address and command") {
  Dialogue{protocol}
      .read("brightness")
      .receives("k02rb011\rk02n\rk01y\rk01rf025\rk01rb080\r")
      .reports("brightness", "80")
      .reports("volume", "25");
}

TEST_CASE("k-ascii: the clock is read and written field by field") {
  Dialogue dialogue{protocol};
  dialogue.read("date").sends("k01gpM00\r").receives("k01rpM07\r").sends("k01gpD00\r").receives("k01rpD15\r");
  dialogue.reports("date", "07-15");
  dialogue.read("time").sends("k01gqH00\r").receives("k01rqH08\r").sends("k01gqM00\r").receives("k01rqM30\r");
  dialogue.sends("k01gqS00\r").receives("k01rqS45\r").reports("time", "08:30:45");

  SECTION("a month that does not fit the old day is written after the day") {
    dialogue.write("date", "02-10").sends("k01sXM02\r").receives("k01n\r").sends("k01sXD10\r").receives("k01y\r");
    dialogue.sends("k01sXM02\r").receives("k01y\r").ends(Outcome::ok);
  }
}

TEST_CASE("k-ascii: dates and times are checked") {
  const auto parse_date = find_property(protocol.properties, "date")->parse;
  const auto parse_time = find_property(protocol.properties, "time")->parse;
  CHECK(parse_date("2026-7-5") == "07-05");
  CHECK(parse_time("8:30") == "08:30:00");
  for (const auto* bad : {"02-30", "13-01", "00-10", "1-2-2026", "", "07-+5"}) CHECK_FALSE(parse_date(bad));
  for (const auto* bad : {"24:00", "08:60", "8", "08:30:00:00", "-1:00"}) CHECK_FALSE(parse_time(bad));
}

TEST_CASE("k-ascii simulator: standby is silent, and power-on still works") {
  SimulatorDialogue{protocol, {.warmup = 15s}}
      .exchange("k01sA000\r", "k01y\r")
      .exchange("k01gi000\r", "")
      .exchange("k01sP010\r", "")
      .exchange("k01sA001\r", "k01y\r")
      .wait(14s)
      .exchange("k01gi000\r", "")
      .wait(1s)
      .exchange("k01gi000\r", "k01ri001\r");
}

TEST_CASE("k-ascii simulator: volume steps, and only display 1 answers a broadcast") {
  SimulatorDialogue{protocol}.exchange("k99sP201\r", "k01y\r").holds("volume", "51");
  SimulatorDialogue{protocol, {.address = 2}}
      .exchange("k99sP200\r", "")
      .exchange("k01sP000\r", "")
      .holds("volume", "49");
}

}  // namespace d2m::test::k_ascii_document
