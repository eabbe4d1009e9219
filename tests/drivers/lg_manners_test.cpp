#include "drivers/lg/lg.hpp"
#include "tests/support/catch.hpp"
#include "tests/support/dialogue.hpp"

namespace d2m::test::lg_manners {
namespace {

const Protocol& protocol = lg::protocol();

std::optional<Bytes> broadcast(std::string_view name, Value value, DriverOptions options = {.address = 7}) {
  return protocol.make_driver(protocol.properties, std::move(options))
      ->broadcast({find_property(protocol.properties, name), std::move(value)});
}

}  // namespace

TEST_CASE("lg: an echo is neither state nor an acknowledgement") {
  const Bytes echo = GENERATE("ka 01 01\r", "ka 01 01\r\nka 01 01\r\n", ">ka 01 01\r\r\n", "> KA 01 01\r\n");
  Dialogue dialogue{protocol};
  dialogue.write("power", "ON").sends("ka 01 01\r").receives(echo).receives_nothing().ends(Outcome::timeout);
  dialogue.read("power").receives(echo).reports_nothing().receives("a 01 OK00x").reports("power", "OFF");
}

TEST_CASE("lg: what each refusal means") {
  const auto [reply, status] = GENERATE(table<const char*, Outcome::Status>({
      {"f 01 NG00x", Outcome::refused},
      {"f 01 NG01x", Outcome::refused},
      {"f 01 NG02x", Outcome::unsupported},
      {"f 01 NG03x", Outcome::not_now},
      {"f 01 ng 03\r\n", Outcome::not_now},
      {"f 01 NGffx", Outcome::refused},
      {"f 01 NGx", Outcome::refused},
  }));
  Dialogue{protocol}.read("volume").receives(reply).ends(status, "NG").reports_nothing();
  Dialogue{protocol}.write("volume", "30").receives(reply).ends(status, "NG").reports_nothing();
}

TEST_CASE("lg: a refusal that repeats the request gives no reason") {
  Dialogue{protocol}.write("volume", "2").receives("f 01 NG02x").ends(Outcome::refused);
  Dialogue{protocol}.read("signal").sends("sv 01 02 ff\r").receives("v 01 NG02x").ends(Outcome::refused);
}

TEST_CASE("lg: a busy display is not taken to be without faults") {
  Dialogue{protocol}.read("fault").receives("w 01 NG03x").ends(Outcome::not_now);
  Dialogue{protocol}
      .read("fault")
      .receives("w 01 OK01x")
      .receives("p 01 NG03x")
      .ends(Outcome::not_now)
      .reports_nothing();
}

TEST_CASE("lg: power is only ever on or off") {
  Dialogue{protocol}.read("power").receives("a 01 OK02x").ends(Outcome::not_now, "02").reports_nothing();
}

TEST_CASE("lg: loosely worded replies") {
  const auto [property, reply, value] = GENERATE(table<const char*, const char*, const char*>({
      {"volume", "f  01  OK 1e x", "30"},
      {"volume", "f 01 ok1Ex", "30"},
      {"volume", "F 01 OK1EX", "30"},
      {"volume", "f 01OK1ex", "30"},
      {"volume", "f 01 OK1e\r\n", "30"},
      {"volume", "f 01 OK1e (speaker)x", "30"},
      {"volume", "kf 01 OK1ex", "30"},
      {"signal", "v 01 OK02 00x", "no_signal"},
      {"time", "x 01 OK0e 1e 5x", "14:30:05"},
      {"firmware", "z 01 OK03 11 20x", "03.11.20"},
      {"serial_number", "y 01 OK 809KCXX1Z234 x", "809KCXX1Z234"},
      {"serial_number", "Y 01 OK809KCXX1Z234\r", "809KCXX1Z234"},
  }));
  CAPTURE(reply);
  Dialogue{protocol}.read(property).receives(reply).ends(Outcome::ok).reports(property, value);
}

TEST_CASE("lg: a reply that could be another's, or mean two things, is no answer") {
  const auto [property, reply] = GENERATE(table<const char*, const char*>({
      {"power", "a 01 OK0001x"},  // auto_time
      {"power", "a 01 OK00 01x"},
      {"power", "a 01 OK010c15x"},  // date
      {"power", "OK01x"},
      {"auto_time", "a 01 OK00x"},
      {"auto_time", "a 01 OK000101x"},
      {"date", "a 01 OK01x"},
      {"temperature", "n 01 OK0c05x"},
      {"mute", "e 01 OK011600x"},  // an off timer
      {"signal", "v 01 OK1701x"},
      {"off_reason", "z 01 OK031120x"},
      {"firmware", "z 01 OK02x"},
      {"tiling", "z 01 OK01x"},
      {"fault", "w 01 OKx"},
      {"volume", "f 01 OK1 ex"},
      {"volume", "f 01 OK-1x"},
      {"volume", "f 01 OK1f 02OK1ex"},
      {"operating_hours", "l 01 OK04d2 00x"},
      {"serial_number", "y 01 OK809Kka 01 ff\r"},
  }));
  CAPTURE(property, reply);
  Dialogue{protocol}.read(property).receives(reply).reports_nothing().receives_nothing().ends(Outcome::timeout);
}

TEST_CASE("lg: a write does not depend on a read") {
  SimulatorDialogue{protocol, {.unreadable = {"volume"}}}
      .exchange("kf 01 ff\r", "f 01 NG00x")
      .exchange("kf 01 19\r", "f 01 OK19x")
      .holds("volume", "25");
  Dialogue{protocol}.write("volume", "25").sends("kf 01 19\r").receives("f 01 OK19x").ends(Outcome::ok);
}

TEST_CASE("lg: values outside the table are reported as stated") {
  Dialogue{protocol}.read("sharpness").receives("k 01 OK64x").reports("sharpness", "100");
  Dialogue{protocol}.read("volume").receives("f 01 OKfex").reports("volume", "254");
  Dialogue{protocol}.read("input").receives("b 01 OKB7x").reports("input", "unknown_b7");
  Dialogue{protocol}.read("failover_inputs").receives("j 01 OK90b7x").reports("failover_inputs", "hdmi1,unknown_b7");
}

TEST_CASE("lg: an input that differs by model is named for all that it can be") {
  const auto [code, pc_code, name] = GENERATE(table<Bytes, Bytes, const char*>({
      {"95", "a5", "ops_or_dvi"},
      {"96", "a6", "hdmi3_or_dvi"},
      {"97", "a7", "hdmi2_hdmi3_or_dvi"},
      {"99", "a9", "hdmi2_or_ops"},
      {"92", "a2", "hdmi3"},
      {"98", "a8", "ops1"},
      {"80", "70", "dvi1"},
  }));
  Dialogue dialogue{protocol};
  dialogue.read("input").receives("b 01 OK" + code + "x").reports("input", name);
  dialogue.read("input").receives("b 01 OK" + pc_code + "x").reports("input", name);
  dialogue.write("input", name).sends("xb 01 " + code + "\r").receives("b 01 OK" + pc_code + "x").ends(Outcome::ok);
}

TEST_CASE("lg: the reason for off is read in standby") {
  CHECK(find_property(protocol.properties, "off_reason")->polled_in_standby);
  Dialogue{protocol}.read("off_reason").sends("kz 01 ff\r").receives("z 01 OK02x").reports("off_reason", "remote");
  SimulatorDialogue{protocol}
      .change_at_panel("power", "OFF")
      .exchange("kz 01 ff\r", "z 01 OK02x")
      .exchange("ka 01 00\r", "a 01 OK00x")
      .exchange("kz 01 ff\r", "z 01 OK02x")
      .exchange("ka 01 01\r", "a 01 OK01x")
      .exchange("kz 01 ff\r", "z 01 OK00x")
      .exchange("ka 01 00\r", "a 01 OK00x")
      .exchange("kz 01 ff\r", "z 01 OK04x");
}

TEST_CASE("lg: a late acknowledgement confirms no other command") {
  Dialogue dialogue{protocol};
  dialogue.write("volume", "40").receives("f 01 OK1ex").receives_nothing().ends(Outcome::refused, "1e, not 28");
  dialogue.write("volume", "40").receives("f 01 OK1ex").receives("f 01 NG03x").ends(Outcome::not_now);
  dialogue.write("volume", "40").receives("f 01 OK1ex").receives("f 01 OK28x").ends(Outcome::ok).reports_nothing();
  dialogue.write("power", "OFF").receives("a 01 OK0001x").receives_nothing().ends(Outcome::timeout);
  dialogue.write("auto_time", "ON").receives("a 01 OK00x").receives_nothing().ends(Outcome::timeout);
  dialogue.write("restart").receives("a 01 OK01x").receives_nothing().ends(Outcome::timeout);
  dialogue.write("key", "down").receives("c 01 OK40x").receives_nothing().ends(Outcome::timeout);
  dialogue.receives("a 01 OK00xg 01 OK50x").reports_nothing();
}

TEST_CASE("lg: exchanges are anonymous where another command is answered alike") {
  Dialogue dialogue{protocol};
  for (const auto* name : {"contrast", "backlight", "temperature", "operating_hours", "fault", "timers", "firmware"})
    CHECK(dialogue.read(name).waiting_exchange().anonymous);
  CHECK(dialogue.write("backlight", "1").waiting_exchange().anonymous);
  CHECK(dialogue.write("disable_timers").waiting_exchange().anonymous);
  for (const auto* name : {"power", "input", "volume", "mute", "signal", "auto_time"})
    CHECK_FALSE(dialogue.read(name).waiting_exchange().anonymous);
}

TEST_CASE("lg: a broadcast goes to set 00") {
  CHECK(broadcast("power", true) == "ka 00 01\r");
  CHECK(broadcast("input", "hdmi2") == "xb 00 91\r");
  CHECK(broadcast("power_save_mode", "network_ready") == "sn 00 0c 05\r");
  CHECK(broadcast("volume", number(30), {.dialect = {.id_digits = 3}}) == "kf 000 1e\r");
  CHECK_FALSE(broadcast("restart", ""));
  CHECK_FALSE(broadcast("key", "up"));
  CHECK_FALSE(broadcast("date", "12-21"));
  SimulatorDialogue{protocol, {.address = 7}}.exchange("kf 00 1e\r", "").holds("volume", "30");
}

TEST_CASE("lg: the simulator's bad manners") {
  SimulatorDialogue dialogue{protocol};
  auto& display = dialogue.display();
  CHECK(display.refuse_for_now("kf 01 1e\r") == "f 01 NG03x");
  CHECK(display.refuse_for_now("kf 02 1e\r").empty());
  CHECK(display.reworded("f 01 OK1ex") == "f  01  ok 1E x");
  CHECK(display.reworded("f 01 OK1ex") == "f 01 OK1e\r\n");
  CHECK(display.behind_prompt("kf 01 1e\r") == ">kf 01 1e\r\n");
}

}  // namespace d2m::test::lg_manners
