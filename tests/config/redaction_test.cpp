#include "tests/support/catch.hpp"
#include "tests/support/scratch.hpp"
#include "tests/support/settings.hpp"

namespace d2m::test {
namespace {

/// The password is made of "Xyzzy", "Plugh", "Q", the byte FC or "654321".
void check_refused_in_silence(const Loaded& loaded) {
  std::string said;
  for (const auto& problem : loaded.problems) said += problem.message + "\n";
  CAPTURE(said);
  CHECK_FALSE(said.empty());
  for (const auto* part : {"yzz", "lugh", "'X", "Q'", "FC", "654321"}) CHECK(said.find(part) == std::string::npos);
}

}  // namespace

TEST_CASE("no problem quotes a password from an address") {
  const auto address = GENERATE(as<std::string>{}, "user:Xyzzy@host", "user:Xyzzy,Plugh@host:1", ":Xyzzy Plugh@host",
                                "user:Xyzzy@Plugh@host", "user:1,Plugh!@host", "user:Xyzzy/Plugh@host", "Xyzzy@host",
                                "user:Xyzzy://Plugh@host", "user:Xyzzy", "user:654321", "user:Xyzzy:Plugh",
                                "user:Xyzzy%40host:1", "host?password=Xyzzy", "host:1;password=Xyzzy", "host -P Xyzzy");
  const auto scheme = GENERATE(as<std::string>{}, "", "tcp://", "wss://", "other://");
  const auto url = scheme + address;
  CAPTURE(url);
  for (const auto* key : {"mqtt.url", "http.listen", "http.hosts", "defaults.port", "defaults.wake_address"})
    check_refused_in_silence(load(fmt::format("{} = '{}'", key, url)));
  check_refused_in_silence(load("[mqtt]", {{"DISPLAY2MQTT_MQTT_URL", url}}));
  check_refused_in_silence(load("[mqtt]", {{"DISPLAY2MQTT_MQTT_URL", "mqtt://first, " + url}}));
  check_refused_in_silence(load("[mqtt]", {{"DISPLAY2MQTT_HTTP_LISTEN", url}}));
}

TEST_CASE("no problem quotes a password from a file that is wrong") {
  const auto text = GENERATE(as<std::string>{}, "password = Xyzzy", "password = \"Xyzzy", "password = 'Xyzzy'",
                             "password = ['Xyzzy']", "password = 654321", "pasword = 'Xyzzy'", "pasword = Xyzzy",
                             "kennwort = trXyzzy", "token = Xyzzy", "kennwort = 654321654321654321654321",
                             "password = \"\"\"\nXyzzy=\\Q\"\"\"", "password = 'Xyzzy\xFC'", "password = 'Xyzzy'Plugh'",
                             "url = ['mqtt://user:1', 'Xyzzy!', 'Plugh@host']", "url = mqtt://user:Xyzzy@host",
                             "qos = 'mqtt://user:Xyzzy@host'", "username = '''me\npassword = Xyzzy'''",
                             "url = 'mqtts://host'\nkey_file = '-----BEGIN PRIVATE KEY-----Xyzzy'");
  CAPTURE(text);
  check_refused_in_silence(load("[mqtt]\n" + text));
}

TEST_CASE("no problem quotes a byte of a password file") {
  const Scratch folder;
  check_refused_in_silence(load("[mqtt]\nusername = 'u'\npassword_file = '" + folder.write("file", "Xyzzy\xFC") + "'"));
}

TEST_CASE("no problem quotes a password that has slipped into another cell of an inventory") {
  const auto table = GENERATE(
      as<std::string>{}, "id,port,password\na,tcp://h,Xyzzy,Plugh", "id,port,password,baud\na,tcp://h,Xyzzy,Plugh",
      "id,port,password\na,Xyzzy", "id,port,Passwort,exclude\na,tcp://h,Xyzzy,Plugh|Xyzzy",
      "id,port,password,profile\na,tcp://h,Xyzzy,Plugh/1", "id,port,password,mac\na,tcp://h,Xyzzy,Plugh\"x\" Xyzzy",
      "id,port,baud\na,tcp://user:Xyzzy,Plugh@h", "id,port,password\na,tcp://h,Xyzzy\nPlugh!",
      "id,name,port,password\na,\"Hall,tcp://h,Xyzzy\nb,Bar\",tcp://i,Plugh");
  const Scratch folder;
  CAPTURE(table);
  check_refused_in_silence(load("inventory = '" + folder.write("a.csv", table) + "'\ndefaults.protocol = 'pjlink'"));
}

TEST_CASE("a mistake beside a password is still quoted") {
  const Scratch folder;
  const auto table = folder.write("a.csv", "id,protocol,port,password\na,pjlnk,tcp://h,Xyzzy");
  CHECK_CONTAINS(problems_in("inventory = '" + table + "'"), R"("pjlnk"; did you mean "pjlink"?)");
  CHECK_CONTAINS(problems_in("mqtt.url = 'mqtt://broker:l883'"), R"(the port of "broker" is not a whole number)");
}

}  // namespace d2m::test
