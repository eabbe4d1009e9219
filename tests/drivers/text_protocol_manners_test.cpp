#include "config/text_file.hpp"
#include "model/input.hpp"
#include "tests/support/dialogue.hpp"
#include "tests/support/model_files.hpp"

namespace d2m::test::text_manners {
namespace {

Dialogue benq() { return Dialogue{shipped("benq")}; }
Dialogue sharp() { return Dialogue{shipped("sharp-aquos")}; }

/// A protocol whose answer to a write is this pattern.
SharedProtocol answering(const std::string& reply) {
  return model_from(
      "[text]\nrefused = 'E{value}'\n[properties]\n"
      "power = { read = 'PW?', write = 'PW{value}', reply = '" +
      reply +
      "PW{value}', codes = { on = '1', off = '0' } }\n"
      "bass = { write = 'BA{value}', reply = '" +
      reply +
      "BA{value}' }\n"
      "model = { read = 'MO?', reply = '" +
      reply + "MO {value}' }");
}

}  // namespace

TEST_CASE("benq: an echo is neither state nor an acknowledgement") {
  const auto* echo = GENERATE(">*pow=on#\r\r\n", "\r*pow=on#\r", "*pow=on#\r\n", ">\r*pow=on#\r", "> *pow=on#\n");
  benq()
      .write("power", "ON")
      .sends("\r*pow=on#\r")
      .receives(echo)
      .receives("*Block item#\r\n")
      .ends(Outcome::not_now, "Block item")
      .reports_nothing();
  benq()
      .write("power", "ON")
      .sends("\r*pow=on#\r")
      .receives(echo)
      .receives_nothing()
      .ends(Outcome::timeout)
      .reports_nothing();
  benq()
      .write("freeze", "ON")
      .sends("\r*freeze=on#\r")
      .receives(">*freeze=on#\r\r\n")
      .receives_nothing()
      .ends(Outcome::timeout);
}

TEST_CASE("benq: a model that answers in lower case") {
  benq()
      .write("freeze", "ON")
      .sends("\r*freeze=on#\r")
      .receives(">*freeze=on#\r\n\r\n*freeze=on#\r\n")
      .receives_nothing()
      .ends(Outcome::ok);
  benq()
      .read("volume")
      .sends("\r*vol=?#\r")
      .receives(">*vol=?#\r\n\r\n*vol=?#\r\n\r\n*vol= 5\r\n")
      .reports("volume", "5");
}

TEST_CASE("benq: a refusal is one in any place and form") {
  const auto [words, status] = GENERATE(table<std::string, Outcome::Status>({
      {"Block item", Outcome::not_now},
      {"BLOCK ITEM now", Outcome::not_now},
      {"Illegal format", Outcome::refused},
      {"Unsupported Item", Outcome::unsupported},
      {"Unsupporteditem", Outcome::unsupported},
  }));
  for (const auto& [name, start] :
       {std::pair{"power", "*POW="}, {"input", "*SOUR="}, {"volume", "*VOL="}, {"model", "*MODELNAME="}}) {
    for (const auto& reply : {"*" + words + "#\r\n", words + "\r\n", words + "#", ">" + words + "\n",
                              start + words + "#\r\n", start + (" " + words) + "\r\n"}) {
      CAPTURE(name, reply);
      benq().read(name).receives(reply).ends(status).reports_nothing();
    }
  }
  benq().write("mute", "ON").sends("\r*mute=on#\r").receives(">*mute=on#\r\r\n" + words + "\r\n").ends(status);
  benq().write("freeze", "ON").receives("*FREEZE=" + words + "#\r\n").ends(status);
  benq().receives("*MODELNAME=" + words + "#\r\n").reports_nothing();
}

TEST_CASE("benq: power is only ever on or off") {
  benq()
      .read("power")
      .sends("\r*pow=?#\r")
      .receives(">*pow=?#\r\r\n*POW=Block item#\r\n")
      .ends(Outcome::not_now)
      .reports_nothing();
  benq().read("power").receives("*POW=COOLING#\r\n").ends(Outcome::not_now, "COOLING").reports_nothing();
}

TEST_CASE("benq: loosely worded replies, and values beyond the table") {
  const auto [name, reply, value] = GENERATE(table<std::string, Bytes, std::string>({
      {"lamp_hours", "*LTIM= 1383\r\n", "1383"},
      {"lamp_hours", Bytes{"*ltim=\0 1386\r\n", 14}, "1386"},
      {"lamp_hours", "* LTIM = 1383 hours #", "1383"},
      {"power_restore", "DIRECTPOWER=OFF#\r\n", "off"},
      {"power", "Serial server ready\r\nPOW=ON\r\n", "ON"},
      {"power", "noise*POW=ON (ready)#", "ON"},
      {"input", "*SOUR=HDMI 2#", "hdmi2"},
      {"input", "*SOUR=HDMI 3#", "unknown_hdmix203"},
      {"input", "*SOUR=WIRELESS#", "unknown_wireless"},
      {"volume", "*VOL=120#", "120"},
      {"model", "*MODELNAME= W1100 Pro \r\n", "W1100 Pro"},
  }));
  benq().read(name).receives(reply).ends(Outcome::ok).reports(name, value);
}

TEST_CASE("benq: what is damaged or ambiguous is no value") {
  const auto reply = GENERATE(as<Bytes>{}, "*VOL=2 5#", "*VOL=2\xFF#", Bytes{"*VOL=2\0#", 8}, "*VOL=#", "25\r\n",
                              "*MICVOL=5#", "MICVOL=5\r\n");
  benq().read("volume").receives(reply).receives_nothing().ends(Outcome::timeout).reports_nothing();
}

TEST_CASE("benq: a late answer does not confirm another command") {
  benq().write("freeze", "ON").receives("*BLANK=ON#").receives_nothing().ends(Outcome::timeout);
  benq().write("freeze", "ON").receives("*FREEZE=OFF#").ends(Outcome::refused, "OFF").reports("freeze", "OFF");
  benq()
      .write("mute", "ON")
      .receives("*MUTE=OFF#")
      .sends("\r*mute=?#\r")
      .receives("*Block item#")
      .ends(Outcome::refused, "OFF");
  benq().write("key", "down").receives("*UP#*POW=ON#").receives_nothing().ends(Outcome::timeout);
  CHECK_FALSE(benq().write("mute", "ON").waiting_exchange().anonymous);
  CHECK_FALSE(benq().read("volume").waiting_exchange().anonymous);
  CHECK(benq().write("volume_step", "up").waiting_exchange().anonymous);
}

TEST_CASE("benq: keys and installation settings") {
  benq().write("key", "ok").sends_once("\r*enter#\r").receives(">*enter#\r\r\n*ENTER#\r\n").ends(Outcome::ok);
  benq().write("volume_step", "up").sends_once("\r*vol=+#\r").receives("*VOL=6#").ends(Outcome::ok);
  benq().write("osd", "ON").sends("\r*menu=on#\r").receives("*MENU=ON#").ends(Outcome::ok);
  benq().write("auto_source", "auto").sends("\r*QAS=on#\r").receives("*QAS=ON#").ends(Outcome::ok);
  benq().write("power_on_signal", "OFF").sends("\r*autopower=off#\r");
  benq()
      .read("network_standby")
      .sends("\r*standbynet=?#\r")
      .receives("*STANDBYNET=ON#")
      .reports("network_standby", "ON");
  CHECK(find_property(shipped("benq").properties, "network_standby")->poll == Poll::rare);
}

TEST_CASE("benq: the simulator's manners") {
  SimulatorDialogue projector{shipped("benq"), {.lacks = {"osd"}, .unreadable = {"mute"}}};
  projector.exchange("\r*mute=?#\r", "*Illegal format#")
      .exchange("\r*mute=on#\r", "*MUTE=on#")
      .exchange("\r*menu=?#\r", "*Unsupported item#")
      .exchange("\r*left#\r", "*LEFT#")
      .exchange("\r*pow=off#\r", "*POW=off#")
      .exchange("\r*vol=?#\r", "*Block item#");
  auto& display = projector.display();
  CHECK(display.times_run("key") == 1);
  CHECK(display.refuse_for_now("\r*pow=on#\r") == "*Block item#");
  CHECK(display.behind_prompt("\r*pow=?#\r") == ">*pow=?#\r\r\n");
  CHECK(display.reworded("*LTIM=1383#") == "*LTIM= 1383 \r\n");
  CHECK(display.reworded("*Block item#") == "Block item \r\n");
}

TEST_CASE("sharp-aquos: echoes, refusals and padding") {
  const auto* echo = GENERATE("", "VOLM?   \r", ">VOLM?   \r\r\n", "VOLM?\r\n", ">");
  sharp().read("volume").sends("VOLM?   \r").receives(echo).receives(" 075 \r\n").reports("volume", "75");
  sharp()
      .read("volume")
      .sends("VOLM?   \r")
      .receives(echo)
      .receives("err 1\r")
      .ends(Outcome::refused)
      .reports_nothing();
  sharp().write("volume", "25").sends("VOLM25  \r").receives(">VOLM25  \r").receives_nothing().ends(Outcome::timeout);
  sharp().write("volume", "25").sends("VOLM25  \r").receives("ok \r\n").ends(Outcome::ok);
}

TEST_CASE("sharp-aquos: no reply says what it answers") {
  CHECK(sharp().read("volume").waiting_exchange().anonymous);
  CHECK(sharp().write("mute", "ON").waiting_exchange().anonymous);
  sharp().read("volume").receives("OK\r2 users logged in\r").receives_nothing().ends(Outcome::timeout);
  sharp().write("mute", "ON").receives("1\r").receives_nothing().ends(Outcome::timeout);
  sharp().read("power").receives("25\r").ends(Outcome::not_now, "25").reports_nothing();
  sharp().read("input").receives("9\r").reports("input", "unknown_9");
}

TEST_CASE("sharp-aquos: the tuner, channels and keys") {
  const auto [name, value, request] = GENERATE(table<std::string, std::string, Bytes>({
      {"input", "tv", "ITVD0   \r"},
      {"input", "hdmi2", "IAVD2   \r"},
      {"channel", "7", "DCCH7   \r"},
      {"channel", "7.2", "DA2P0702\r"},
      {"channel_step", "down", "CHDW0   \r"},
      {"key", "menu", "RCKY38  \r"},
      {"key", "digit_7", "RCKY07  \r"},
  }));
  auto dialogue = sharp();
  CHECK(dialogue.write(name, value).waiting_exchange().repeatable == is_one_of(name, {"input", "channel"}));
  dialogue.sends(request).receives("OK\r").ends(Outcome::ok);
  SimulatorDialogue television{shipped("sharp-aquos")};
  television.exchange(request, "OK\r")
      .exchange("IAVD?   \r", value == "tv"      ? "ERR\r"
                              : value == "hdmi2" ? "2\r"
                                                 : "1\r");
  if (name == "channel") television.holds(name, value);
}

TEST_CASE("sharp-aquos: a channel has one spelling, and limits") {
  const auto& channel = *find_property(shipped("sharp-aquos").properties, "channel");
  for (const auto& [typed, spelling] : {std::pair{"007", "7"}, {"135", "135"}, {"7-02", "7.2"}, {"99.99", "99.99"}})
    CHECK(parse_input(channel, typed).value().value == Value{spelling});
  for (const auto* typed : {"", "0", "136", "100.1", "7.100", "7.", ".2", "7.2.1", "+7", "7.-2", "7\rPOWR0", "up"})
    CHECK_FALSE(parse_input(channel, typed));
}

TEST_CASE("text protocol: a released file gains the same manners unchanged") {
  const auto acme = model_from(read_file(SOURCE_DIR "/tests/released/acme.toml"));
  const auto volume = [&](ByteView reply) {
    Dialogue dialogue{*acme};
    dialogue.read("volume").sends("#01 VOL ?\r\n").receives(reply);
    return dialogue;
  };
  volume(">#01 VOL ?\r\r\n!01  vol  031 \r\n").reports("volume", "31");
  volume("01 VOL 031\n").reports("volume", "31");
  volume("!01 VOL ERR BUSY\r\n").ends(Outcome::refused, "BUSY").reports_nothing();
  volume("WHAT\r\n").ends(Outcome::unsupported);
  volume("!02 ERR BUSY\r\n!02 VOL 031\r\n!01 VOLMAX 060\r\n!0 1 VOL 5\r\n")
      .receives_nothing()
      .ends(Outcome::timeout)
      .reports_nothing();
}

TEST_CASE("text protocol: answers that look like the request, or like a prompt") {
  const auto plain = answering("");
  Dialogue{*plain}.write("bass", "7").sends("BA7\r").receives("BA7\r").receives_nothing().ends(Outcome::ok);
  Dialogue{*plain}.write("bass", "7").sends("BA7\r").receives("BA7\rE4\r").ends(Outcome::refused);
  Dialogue{*plain}.write("bass", "7").sends("BA7\r").receives(">BA7\r").receives_nothing().ends(Outcome::timeout);
  Dialogue{*plain}
      .read("model")
      .receives("MO EB-100\r")
      .reports_nothing()
      .receives("MO EB-100\r")
      .reports("model", "EB-100");
  const auto prompted = answering(">");
  Dialogue{*prompted}.write("bass", "7").sends("BA7\r").receives("BA7\r>BA7\r").ends(Outcome::ok);
}

}  // namespace d2m::test::text_manners
