#include "drivers/pjlink/pjlink.hpp"

#include "tests/support/catch.hpp"
#include "tests/support/dialogue.hpp"

namespace d2m::test::pjlink_vectors {
namespace {

const Protocol& protocol = pjlink::protocol();

Dialogue with_password(const std::string& password) {
  return Dialogue{protocol, {.password = password, .random_bytes = [](std::size_t) {
                               return from_hex("c14b279e603d8a5f17e849ba360f2dc5");
                             }}};
}

}  // namespace

TEST_CASE("pjlink: SHA-256 login") {
  with_password("JBMIAProjectorLink")
      .connect()
      .receives("PJLINK 1 498e4a67\r")
      .sends("PJLINK 2\r")
      .receives("PJLINK 2 3db25e10f69c47a85adb24cf361897e0\r")
      .ends(Outcome::ok)
      .write("power", "ON")
      .sends(
          "c14b279e603d8a5f17e849ba360f2dc570ab129eac6924d4c129c9c4fcf45be42e1e776325a66db67e5b6eee50f2a692%1POWR 1\r")
      .receives("%1POWR=OK\r")
      .ends(Outcome::ok)
      .read("power")
      .sends("%1POWR ?\r");
}

TEST_CASE("pjlink: an older device gets MD5 on a new connection") {
  auto dialogue = with_password("JBMIAProjectorLink");
  dialogue.connect().receives("PJLINK 1 00000000\r").sends("PJLINK 2\r");
  (GENERATE(true, false) ? dialogue.receives("PJLINK ERRA\r") : dialogue.receives_nothing()).rejects("SHA-256", 0s);
  dialogue.connect()
      .receives("PJLINK 1 498e4a67\r")
      .ends(Outcome::ok)
      .write("power", "ON")
      .sends("5d8409bc1c3fa39749434aa3a5c38682%1POWR 1\r");
}

TEST_CASE("pjlink: the second refusal in a row is a wrong password") {
  auto dialogue = with_password("secret");
  dialogue.connect().receives("pjlink 1 0a1b2c3d\r").receives_nothing().rejects("SHA-256", 0s);
  dialogue.connect()
      .receives("pjlink 1 0a1b2c3d\r")
      .prepare()
      .sends("8633ae2424d0813ebe58c8b23ccda08f%1CLSS ?\r")
      .receives("PJLINK ERRA\r")
      .rejects("refused the login", 0s)
      .receives("PJLINK ERRA\r")
      .rejects("check password", 1min);
}

TEST_CASE("pjlink: reads") {
  const auto [property, request, reply, value] = GENERATE(table<const char*, const char*, std::string, const char*>({
      {"power", "%1POWR ?\r", std::string{"\0\r%1POWR=1\r", 11}, "ON"},
      {"power", "%1POWR ?\r", "%1powr=0\r", "OFF"},
      {"power", "%1POWR ?\r", "%1POWR=3\r", "towards ON"},
      {"power", "%1POWR ?\r", "%1POWR=2\r", "towards OFF"},
      {"input", "%1INPT ?\r", "%1INPT=31\r", "digital1"},
      {"mute", "%1AVMT ?\r", "%1AVMT=31\r", "ON"},
      {"mute", "%1AVMT ?\r", "%1AVMT=11\r", "OFF"},
      {"screen_blank", "%1AVMT ?\r", "%1AVMT=20\r", "OFF"},
      {"fault", "%1ERST ?\r", "%1ERST=012000\r", "temperature"},
      {"warning", "%1ERST ?\r", "%1ERST=012000\r", "lamp"},
      {"lamp_hours", "%1LAMP ?\r", "%1LAMP=10 0 20 1\r", "20"},
      {"signal", "%2IRES ?\r", "%2IRES=-\r", "no_signal"},
      {"resolution", "%2IRES ?\r", "%2IRES=1920x1080\r", "1920x1080"},
      {"resolution", "%2IRES ?\r", "%2IRES=*\r", "unknown"},
      {"device_name", "%1NAME ?\r", "%1NAME=B\xFCro\r", "Büro"},
  }));
  Dialogue{protocol}.read(property).sends(request).receives(reply).ends(Outcome::ok).reports(property, value);
}

TEST_CASE("pjlink: errors") {
  Dialogue{protocol}
      .read("input")
      .receives("%1INPT=ERR3\r")
      .ends(Outcome::not_now, "not possible now")
      .reports_nothing();
  Dialogue{protocol}.read("lamp_hours").receives("%1LAMP=ERR1\r").ends(Outcome::unsupported);
  Dialogue{protocol}.write("mute", "ON").sends("%1AVMT 21\r").receives("%1AVMT=ERR2\r").ends(Outcome::refused);
  Dialogue{protocol}.write("volume_step", "up").sends_once("%2SVOL 1\r");
}

TEST_CASE("pjlink: the class and the device's own inputs") {
  Dialogue{protocol}
      .prepare()
      .receives("%1CLSS=1\r")
      .sends("%1INST ?\r")
      .receives("%1INST=11 31 32\r")
      .reports("input shape", "rgb1, digital1, digital2")
      .read("firmware")
      .ends(Outcome::unsupported, "class 2");
  Dialogue{protocol}
      .prepare()
      .receives("%1CLSS=2\r")
      .sends("%2INST ?\r")
      .receives("%2INST=31 3A\r")
      .write("input", "digital_a")
      .sends("%2INPT 3A\r")
      .write("input", "digital1")
      .sends("%1INPT 31\r")
      .read("input_name")
      .receives("%2INPT=31\r")
      .sends("%2INNM ?31\r")
      .receives("%2INNM=PC\r")
      .reports("input_name", "PC");
}

TEST_CASE("pjlink: the simulator") {
  SimulatorDialogue{protocol, {.warmup = 10s}}
      .exchange("%1POWR 0\r", "%1POWR=OK\r")
      .exchange("%1POWR ?\r", "%1POWR=2\r")
      .exchange("%1POWR 1\r", "%1POWR=ERR3\r")
      .wait(5s)
      .exchange("%1INPT ?\r", "%1INPT=ERR3\r")
      .exchange("%1POWR 1\r", "%1POWR=OK\r")
      .exchange("%1POWR ?\r", "%1POWR=3\r")
      .wait(10s)
      .exchange("%1POWR ?\r", "%1POWR=1\r");
  SimulatorDialogue{protocol, {.password = "secret"}}.exchange("00000000000000000000000000000000%1POWR ?\r",
                                                               "PJLINK ERRA\r");
}

}  // namespace d2m::test::pjlink_vectors
