#include "config/library.hpp"
#include "config/text_file.hpp"
#include "model/text.hpp"
#include "tests/end_to_end/programs.hpp"

namespace d2m::test {
namespace {

void check_run(const Words& arguments, int status, const std::string& text) {
  const auto finished = run(Words{PROGRAM} + arguments);
  CAPTURE(arguments);
  CHECK(finished.status == status);
  CHECK_CONTAINS(finished.output, text);
}

}  // namespace

TEST_CASE("help, version and bad usage") {
  check_run({"--version"}, 0, "display2mqtt " DISPLAY2MQTT_VERSION);
  for (const auto* command :
       {"run", "check", "points", "demo", "scan", "simulate", "get", "set", "report", "protocols"}) {
    check_run({command, "--help"}, 0, std::string{"display2mqtt "} + command);
  }
  check_run({}, 2, "Usage");
  check_run({"chek"}, 2, "\"chek\" was not expected");
  check_run({"protocols", "--bogus"}, 2, "\"--bogus\" was not expected");
  check_run({"run"}, 2, "--config is required");
  check_run({"protocols", "kasci"}, 2, "did you mean \"k-ascii\"");
  check_run({"simulate", "--protocol", "popai"}, 2, "--listen HOST:PORT or --pty LINK");
}

TEST_CASE("check reports problems, and touches no port") {
  const Scratch folder;
  check_run({"check", "--config", SOURCE_DIR "/config/example.toml"}, 0, "no problems found");
  check_run({"check", "--config", folder / "none.toml"}, 2, "No such file");
  const auto file = folder.write("bad.toml", "[displays.a]\nprotocol = 'popai'\nprot = 1\n");
  for (const auto* command : {"check", "run"}) {
    check_run({command, "--config", file}, 2, "bad.toml:3: displays.a.prot: unknown key; did you mean \"port\"?");
  }
}

TEST_CASE("check prints warnings, and still passes") {
  const Scratch folder;
  check_run({"check", "--config", folder.write("site.toml", "[http]\ntrusted_proxy = '127.0.0.1'")}, 0,
            "site.toml:2: warning: http.trusted_proxy: 127.0.0.1 is a loopback address");
}

TEST_CASE("no part of a password on the command line is printed") {
  const Scratch folder;
  const auto file = folder.write("site.toml", "mqtt.url = 'wss://broker.example/mqtt?key=Xyzzy'");
  const auto [arguments, status] = GENERATE_COPY(table<Words, int>({
      {{"check", "--config", file}, 0},
      {{"check", "--config", file, "--password", "Xyzzy"}, 2},
      {{"check", "--config", file, "--password=Xyzzy"}, 2},
      {{"check", "--config", file, "-PXyzzy"}, 2},
      {{"check", "--config", file, "mqtt://user:Xyzzy@127.0.0.1"}, 2},
      {{"simulate", "--protocol", "pjlink", "--password", "Xyzzy", "Plugh"}, 2},
      {{"demo", "--broker", "mqtt://user:Xyzzy", "Plugh@127.0.0.1"}, 2},
      {{"scan", "tcp://user:Xyzzy@127.0.0.1:1"}, 2},
      {{"get", "--protocol", "pjlink", "--port", "tcp://:Xyzzy@127.0.0.1", "power"}, 2},
  }));
  const auto finished = run(Words{PROGRAM} + arguments);
  CAPTURE(arguments, finished.output);
  CHECK(finished.status == status);
  for (const auto* part : {"yzzy", "Plugh"}) CHECK(finished.output.find(part) == std::string::npos);
}

TEST_CASE("get and set work without a broker") {
  const Simulator display{"panoramic", Simulator::pty};
  const Words line{"--protocol", "panoramic", "--port", display.port};
  check_run(Words{"set"} + line + Words{"volume", "40"}, 0, "40\n");
  check_run(Words{"get"} + line + Words{"volume", "--log-level", "trace"}, 0,
            "<- 0F 30 30 31 56 4F 53 23 30 34 30 23 0D  (id 001: volume 040)");
  check_run(Words{"set"} + line + Words{"volume", "101"}, 2, "invalid_value");
  check_run(Words{"get"} + line + Words{"--address", "2", "--reply-timeout", "100ms", "volume"}, 1, "did not answer");

  check_run(Words{"set"} + line + Words{"set_id", "2"}, 0, "2\n");
  const Scratch folder;
  check_run({"get", "--config", folder.write("site.toml", display.table() + "address = 2"), "d", "volume"}, 0, "40\n");
}

TEST_CASE("the line that the demo prints works when pasted") {
  Process demo{{PROGRAM, "demo"}};
  CHECK(run({"sh", "-c", "mosquitto_pub " + demo.rest_of_line("  mosquitto_pub ")}).status == 0);
  demo.expect(R"({"property":"volume","value":40,"status":"ok"})");
  for (const auto& name : shipped_protocol_names())
    CHECK(demo.rest_of_line(name + "/availability").ends_with(" online"));
  CHECK(demo.stop(SIGINT) == 0);
}

TEST_CASE("the demo can use a broker that is there, and leaves nothing on it") {
  const Broker broker;
  Process demo{{PROGRAM, "demo", "--broker", broker.url()}};
  broker.watch("#")->expect("homeassistant/device/display2mqtt_popai/config {");
  CHECK(demo.stop(SIGINT) == 0);
  const auto watcher = broker.watch("#");
  broker.publish("marker", "end");
  watcher->expect("marker end");
  CHECK(watcher->times_printed("received PUBLISH") == 1);
}

TEST_CASE("the points list is safe in a spreadsheet") {
  const Scratch folder;
  const Words points{"points", "--config", folder.write("site.toml", R"(mqtt.booleans = "1/0"
    displays.a = { protocol = "panoramic", port = "/dev/a", name = '=HYPERLINK("x")', area = "Büro, 1" })")};
  const std::string display = R"x("a","'=HYPERLINK(""x"")","Büro, 1",)x";
  check_run(points, 0, "\uFEFF\"display\",\"name\",");
  check_run(
      points, 0,
      display +
          R"("volume","Volume","level","read_write","","0","100","","display2mqtt/a/volume/state","display2mqtt/a/volume/set")" +
          "\r\n");
  check_run(points, 0, R"("1=hdmi1 | 2=hdmi2 | 5=displayport1 | 8=vga1")");
  check_run(points, 0, R"("1 | 0","display2mqtt/all/problem/state","")");
}

TEST_CASE("each protocol's page holds its present property table") {
  for (const auto& name : shipped_protocol_names()) {
    INFO("run docs/update-tables");
    CHECK_CONTAINS(
        read_file(SOURCE_DIR "/docs/protocols/" + name + ".md"),
        "<!-- properties -->\n" + run({PROGRAM, "protocols", name, "--markdown"}).output + "<!-- /properties -->");
  }
}

}  // namespace d2m::test
