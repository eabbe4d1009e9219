#include "drivers/pjlink/pjlink.hpp"
#include "tests/support/catch.hpp"
#include "tests/support/dialogue.hpp"

namespace d2m::test::pjlink_manners {
namespace {

Dialogue device() { return Dialogue{pjlink::protocol(), {.password = "secret"}}; }

}  // namespace

TEST_CASE("pjlink: an echo answers nothing") {
  device()
      .write("power", "ON")
      .sends("%1POWR 1\r")
      .receives(">%1POWR 1\r\n")
      .receives_nothing()
      .ends(Outcome::timeout)
      .reports_nothing();
  device().connect().receives("PJLINK 1 0a1b2c3d\r").sends("PJLINK 2\r").receives(">PJLINK 2\r\n").sends("PJLINK 2\r");
}

TEST_CASE("pjlink: each refusal has its meaning, and is never a value") {
  const auto [words, status] = GENERATE(table<std::string, Outcome::Status>({
      {"ERR1", Outcome::unsupported},
      {"ERR2", Outcome::refused},
      {" err3 ", Outcome::not_now},
      {"ERR 3", Outcome::not_now},
      {"ERR3 (unavailable time)", Outcome::not_now},
      {"ERR4", Outcome::not_now},
      {"ERR9", Outcome::refused},
  }));
  device().read("power").receives("%1POWR=" + words + "\r").ends(status).reports_nothing();
  device().read("model").receives("%1INF2=" + words + "\r").ends(status).reports_nothing();
  device().write("mute", "ON").receives("%1AVMT=" + words + "\r").ends(status);
}

TEST_CASE("pjlink: power is only ever on or off") {
  device().read("power").receives("%1POWR=7\r").ends(Outcome::not_now, "7").reports_nothing();
  device().read("power").receives("%1POWR=1 0\r").ends(Outcome::not_now, "1 0").reports_nothing();
  device().read("power").receives("%1POWR=ERRA\r").rejects("refused the login", 0s).reports_nothing();
}

TEST_CASE("pjlink: replies with spaces and words, and codes beyond the standard") {
  const auto [name, reply, value] = GENERATE(table<std::string, Bytes, std::string>({
      {"power", "%1POWR = 1 \r\n", "ON"},
      {"power", "%1POWR=0 (standby)\n", "OFF"},
      {"power", "%1POWR=3 warming up\r", "towards ON"},
      {"power", "%1POWR=on\r", "ON"},
      {"input", "%1INPT=31 HDMI 1\r", "digital1"},
      {"input", "%1INPT=Input 32\r", "digital2"},
      {"input", "%1INPT=99\r", "unknown_99"},
      {"mute", "%1AVMT= 31 \r", "ON"},
      {"mute", "%1AVMT=41\r", "unknown_41"},
      {"freeze", "%2FREZ=1 frozen\r", "ON"},
      {"fault", "%1ERST= 002000\r", "temperature"},
      {"fault", "%1ERST=0 2 0 0 0 0\r", "lamp"},
      {"fault", "%1ERST=00\r", "unknown"},
      {"lamp_hours", "%1LAMP= 10  0  20 hours 1\r", "20"},
      {"filter_hours", "%2FILT=300 h\r", "300"},
      {"signal", "%2IRES= - \r", "no_signal"},
      {"signal", "%2IRES=No Signal\r", "no_signal"},
      {"resolution", "%2IRES=No Signal\r", "unknown"},
      {"protocol_version", "%1CLSS=Class 1\r", "1"},
      {"device_name", "%1NAME=OK Corral\r", "OK Corral"},
  }));
  device().read(name).receives(reply).ends(Outcome::ok).reports(name, value);
}

TEST_CASE("pjlink: a greeting and an acknowledgement with spaces and words") {
  device().write("power", "ON").receives("%1POWR= ok done\r").ends(Outcome::ok);
  auto older = device();
  older.connect().receives("PJLINK  1  0a1b2c3d \r\n").receives_nothing().rejects("SHA-256", 0s);
  older.connect().receives("PJLINK  1  0a1b2c3d \r\n").prepare().sends("8633ae2424d0813ebe58c8b23ccda08f%1CLSS ?\r");
}

TEST_CASE("pjlink: the class in words") {
  const auto* words = GENERATE("Class 1", "class1", " 1 ", "1.04", "unknown");
  device()
      .prepare()
      .receives(std::string{"%1CLSS="} + words + "\r")
      .sends("%1INST ?\r")
      .receives("%1INST=11,  31\r")
      .reports("input shape", "rgb1, digital1")
      .read("input")
      .sends("%1INPT ?\r")
      .write("input", "rgb1")
      .sends("%1INPT 11\r");
  device().prepare().receives("%1CLSS=Class 2\r").sends("%2INST ?\r");
}

TEST_CASE("pjlink: a device that only claims class 2 is asked in class 1") {
  device()
      .prepare()
      .receives("%1CLSS=2\r")
      .receives("%2INST=ERR1\r")
      .sends("%1INST ?\r")
      .receives("%1INST=31\r")
      .ends(Outcome::ok)
      .read("input")
      .sends("%1INPT ?\r");
  device()
      .prepare()
      .receives("%1CLSS=2\r")
      .receives("%2INST=31\r")
      .read("input")
      .receives("%1INPT=ERR1\r")
      .sends("%1INPT ?\r")
      .receives("%1INPT=31\r")
      .reports("input", "digital1")
      .read("input")
      .sends("%1INPT ?\r");
}

TEST_CASE("pjlink: a late answer does not confirm another command") {
  device().write("power", "ON").receives("%1INPT=OK\r%1POWR=1\r").receives_nothing().ends(Outcome::timeout);
  device().read("input").receives("%1INPT=OK done\r").receives_nothing().ends(Outcome::timeout).reports_nothing();
  CHECK(device().write("mute", "ON").waiting_exchange().anonymous);
  CHECK_FALSE(device().read("power").waiting_exchange().anonymous);
}

TEST_CASE("pjlink: the simulator's manners") {
  SimulatorDialogue projector{pjlink::protocol(), {.unreadable = {"input"}}};
  projector.exchange("%1INPT ?\r", "%1INPT=ERR1\r").exchange("%1INPT 32\r", "%1INPT=OK\r").holds("input", "digital2");
  CHECK(projector.display().refuse_for_now("%1POWR 0\r") == "%1POWR=ERR3\r");
  CHECK(projector.display().reworded("%1CLSS=2\r") == "%1clss = Class 2 \r\n");
  projector.exchange("%1POWR 0\r", "%1POWR=OK\r").exchange("%1ERST ?\r", "%1ERST=000000\r");
  CHECK(find_property(pjlink::protocol().properties, "fault")->polled_in_standby);
}

}  // namespace d2m::test::pjlink_manners
