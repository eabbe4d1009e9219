#include "config/text_file.hpp"
#include "tests/support/catch.hpp"
#include "tests/support/scratch.hpp"
#include "tests/support/settings.hpp"

namespace d2m::test {
namespace {

std::string display(const std::string& id, const std::string& protocol, const std::string& more = {}) {
  return fmt::format("[displays.{}]\nprotocol = '{}'\nport = '/dev/ttyUSB0'\n{}\n", id, protocol, more);
}

}  // namespace

TEST_CASE("the shipped example has no problems") {
  const auto loaded = load(read_file(SOURCE_DIR "/config/example.toml"));
  CHECK(loaded.problems.empty());
  CHECK(loaded.settings.lines.size() == 2);
}

TEST_CASE("a display needs only protocol and port") {
  const auto settings = load(display("a", "k-ascii")).settings;
  CHECK(to_text(settings.mqtt.urls.at(0)) == "mqtt://127.0.0.1:1883");
  CHECK(settings.mqtt.client_id == "display2mqtt-main");
  CHECK(settings.lines.at(0).baud == 38400);
  const auto& only = settings.lines.at(0).displays.at(0);
  CHECK(only.name == "a");
  CHECK(only.address == 1);
  CHECK(only.command_timeout == 30s);
  CHECK(only.poll_status == 5s);
}

TEST_CASE("displays that name one port share a line, and take what they lack from defaults") {
  const auto loaded = load(R"(
    [defaults]
    protocol = "iiyama-sicp"
    poll_status = 2
    [displays]
    a = { port = "tcp://Wall.example" }
    b = { port = "wall.example:5000", address = 2, poll_status = "250ms" }
    c = { port = "tcp://[2001:db8::1]:4001" })");
  REQUIRE(loaded.settings.lines.size() == 2);
  const auto& wall = loaded.settings.lines[0];
  CHECK(wall.port == "tcp://wall.example:5000");
  CHECK(wall.displays.at(0).poll_status == 2s);
  CHECK(wall.displays.at(1).poll_status == 250ms);
  CHECK(loaded.settings.lines[1].tcp == HostPort{"2001:db8::1", 4001});
}

TEST_CASE("every mistake is reported at once, with file, line and key") {
  CHECK(problems_in(R"([mqtt]
usrname = "x"
[displays.a]
protocol = "k-asci"
port = "/dev/ttyUSB0"
[displays.b]
protocol = "k-ascii"
port = "/dev/ttyUSB1"
address = 99
[displays.c]
protocol = "k-ascii"
port = "/dev/ttyUSB1"
baud = 9600
[displays.d]
protocol = "k-ascii"
port = "/dev/ttyUSB1"
address = 1
baud = 19200
)") == R"(site.toml:2: mqtt.usrname: unknown key; did you mean "username"?
site.toml:4: displays.a.protocol: unknown protocol "k-asci"; did you mean "k-ascii"?
site.toml:9: displays.b.address: "99" is not a whole number from 1 to 98, the range of k-ascii addresses
site.toml:17: displays.d.address: address 1 is already used by c on /dev/ttyUSB1
site.toml:18: displays.d.baud: 19200 clashes with 9600 baud, which c uses on /dev/ttyUSB1)");
}

TEST_CASE("each kind of mistake names its cause") {
  const auto [text, cause] = GENERATE(table<std::string, std::string>({
      {"", "holds no settings"},
      {"[displays.a]\nport = '/dev/x'", "displays.a.protocol: missing"},
      {"[displays.a]\nprotocol = 'popai'\nport = 'COM3'", "neither a device path"},
      {"[displays.a]\nprotocol = 'popai'\nport = 'tcp://host'", "needs a port number"},
      {"[displays.a]\nprotocol = 'popai'\nport = 'tcp://192.168.001.010:1'", "not a host name or IP address"},
      {"[displays.a]\nprotocol = popai", "site.toml:2: protocol: "},
      {"[displays.a]\nprotocol = “popai”", "typographic quotes"},
      {display("all", "popai"), "reserved"},
      {display("'a/b'", "popai"), "letters, digits"},
      {display("a", "popai", "groups = ['a']"), "also the id of a display"},
      {display("a", "popai", "poll_status = '5 weeks'"), "not a duration"},
      {display("a", "popai", "exclude = ['volme']"), "did you mean \"volume\""},
      {display("a", "popai", "exclude = ['power']"), "cannot be excluded"},
      {display("a", "popai", "input_names = { hdmi1 = 'x' }"), "popai has no input"},
      {display("a", "k-ascii", "input_names = { hdmi1 = 'HDMI 2' }"), "already means the input hdmi2"},
      {display("a", "popai", "mac = '00:11'"), "not a MAC address"},
      {display("a", "popai", "Port = '/dev/x'"), "already set on line 3"},
      {display("a", "popai") + display("b", "k-ascii"), "a line carries one protocol"},
      {display("a", "adnotam") + display("b", "adnotam"), "no addresses"},
      {display("a", "popai", "address = 0") + display("b", "popai"), "must be alone"},
      {"[mqtt]\nbase_topic = 'a/#'", "cannot start a topic"},
      {"[mqtt]\nca_file = 'ca.pem'", "nothing would be encrypted"},
      {"[mqtt]\nurl = 'http://broker'", "not mqtt, mqtts, ws or wss"},
      {"[mqtt]\nusername = 'u'\npassword_file = '/nonexistent'", "cannot read /nonexistent"},
  }));
  CHECK_CONTAINS(problems_in(text), cause);
}

TEST_CASE("retain, verify_hostname and status_topic are read, and a reload sees each change") {
  const BridgeSettings usual = load("[mqtt]").settings;
  CHECK(usual.mqtt.retain);
  CHECK(usual.mqtt.verify_hostname);
  CHECK(load("homeassistant.discovery_prefix = 'ha'").settings.home_assistant_status_topic == "homeassistant/status");
  CHECK_FALSE(load("mqtt.retain = false").settings.mqtt.retain);
  CHECK_FALSE(load("mqtt.verify_hostname = false").settings.mqtt.verify_hostname);
  CHECK(load("homeassistant.status_topic = '/ha/up/'").settings.home_assistant_status_topic == "/ha/up/");
  for (const auto* text : {"mqtt.retain = false", "mqtt.verify_hostname = 'no'", "homeassistant.status_topic = 'a'"}) {
    CHECK(problems_in(text).empty());
    CHECK_FALSE(usual == load(text).settings);
  }
  for (const auto* topic : {"", "ha/#", "+/status", "$share/a/b", "a\\u0000b"})
    CHECK_CONTAINS(problems_in(fmt::format("homeassistant.status_topic = \"{}\"", topic)), "status_topic: ");
  CHECK_CONTAINS(problems_in("mqtt.retain = 'maybe'"), "neither true nor false");
}

TEST_CASE("the environment overrides the broker and its login") {
  const auto mqtt = load("[mqtt]\nurl = 'mqtt://a'\nusername = 'u'\npassword = 'p'",
                         {{"DISPLAY2MQTT_MQTT_URL", "mqtts://b, ws://c/mqtt"},
                          {"DISPLAY2MQTT_MQTT_USERNAME", "v"},
                          {"DISPLAY2MQTT_MQTT_PASSWORD", "q"}})
                        .settings.mqtt;
  CHECK(to_text(mqtt.urls.at(0)) == "mqtts://b:8883");
  CHECK(to_text(mqtt.urls.at(1)) == "ws://c:80/mqtt");
  CHECK(mqtt.username == "v");
  CHECK(mqtt.password == "q");
}

TEST_CASE("a password file may end its line as Windows does") {
  const Scratch folder;
  const auto text = "[mqtt]\nusername = 'u'\npassword_file = '" + folder.write("secret", "\uFEFFp w\r\n") + "'";
  CHECK(load(text).settings.mqtt.password == "p w");
}

TEST_CASE("there is room for 50,000 displays, and a larger file is refused", "[long]") {
  std::string text;
  for (int i = 0; i < 50000; ++i) {
    text += fmt::format("[displays.d{0}]\nprotocol = 'iiyama-sicp'\nport = 'tcp://wall{0}.example'\n", i);
  }
  CHECK(load(text).settings.lines.size() == 50000);
  CHECK_CONTAINS(to_text(load_settings("/dev/zero", {}).problems.at(0)), "larger than 32 MiB");
}

}  // namespace d2m::test
