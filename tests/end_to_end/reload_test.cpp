#include "tests/end_to_end/programs.hpp"

namespace d2m::test {
namespace {

bool holds(const std::string& text, const char* part) { return text.find(part) != std::string::npos; }

}  // namespace

TEST_CASE("a reload adds, changes and removes displays, and the others keep their connection and commands") {
  const Broker broker;
  const Simulator chain{"k-ascii", Simulator::tcp, {"--address", "1,2,3,4", "--warmup", "10s"}};
  const Simulator old_line{"panoramic", Simulator::pty};
  const Simulator new_line{"lg", Simulator::tcp};
  const auto watcher = broker.watch("#");
  Bridge bridge{broker.url(), chain.table("d") + chain.table("changed") + "address = 2" + chain.table("removed") +
                                  "address = 3\ngroups = ['cellar']" + old_line.table("retired")};
  for (const auto* text : {"_cellar/config {", "_retired/config {", "changed/tint/state 50", "d/model/state"})
    watcher->expect(text);
  for (const std::string id : {"removed", "d"}) {
    broker.publish(id + "/power/set", "OFF");
    watcher->expect("/" + id + R"(/result {"property":"power","value":"OFF")");
  }
  for (const std::string id : {"removed", "d"}) broker.publish(id + "/set", R"({"power":"ON","contrast":7})");
  watcher->expect("removed/power_status/state warming");

  bridge.reload(chain.table("d") + chain.table("changed") + "address = 2\nname = 'Renamed'\nexclude = ['tint']" +
                chain.table("joined") + "address = 4" + new_line.table("added"));
  watcher->expect(R"(d/result {"property":"contrast","value":7,"status":"ok"})");
  watcher->expect(R"(removed/result {"property":"contrast","value":7,"status":"error","error":"expired")");
  for (const auto* text :
       {"joined/availability online", "added/availability online", R"("tint":{"platform":"number"})", "Renamed"})
    watcher->expect(text);
  CHECK(eventually([&] {
    const auto held = broker.retained();
    return !holds(held, "removed") && !holds(held, "retired") && !holds(held, "cellar") &&
           !holds(held, "changed/tint") && holds(held, R"("members":["added","changed","d","joined"])");
  }));
  CHECK(watcher->times_printed("/d/availability o") == 1);
  CHECK(watcher->times_printed("/d/link/state ok") == 2);
  CHECK(run({PROGRAM, "get", "--protocol", "panoramic", "--port", old_line.port, "power"}).status == 0);
  check_it_obeys(broker);
}

TEST_CASE("a bad file is reported, and the running configuration stays") {
  RunningSite site;
  site.bridge.reload(site.display.table() + "adress = 2");
  site.bridge.expect("site.toml:7: displays.d.adress: unknown key");
  site.bridge.expect("the running configuration stays");
  site.bridge.reload("qos = 0" + site.display.table());
  site.bridge.expect("stay as they are until a restart");
  check_it_obeys(site.broker);
  CHECK(site.bridge.times_printed("d: answering") == 1);
}

TEST_CASE("a reload takes a changed profile, and leaves an unchanged one alone") {
  const Scratch folder;
  const auto keys = "profile = '" + folder.write("mine.toml", "protocol = 'k-ascii'") + "'";
  RunningSite site{keys};
  site.bridge.reload(site.display.table() + keys);
  site.bridge.expect("new or changed: 0");
  folder.write("mine.toml", "protocol = 'k-ascii'\nproperties.volume.range = [0, 60]");
  site.bridge.reload(site.display.table() + keys);
  site.watcher->expect(R"("range":[0,60])");
}

TEST_CASE("a corrected password works at once after a reload") {
  const Broker broker;
  const Simulator projector{"pjlink", Simulator::tcp, {"--password", "s3cret"}};
  const auto watcher = broker.watch();
  Bridge bridge{broker.url(), projector.table() + "password = 'wrong'", {"DISPLAY2MQTT_LOG_LEVEL=trace"}};
  watcher->expect("d/link/state auth_failed");
  bridge.reload(projector.table() + "password = 's3cret'");
  watcher->expect("d/link/state ok");
  CHECK(bridge.times_printed("s3cret") + watcher->times_printed("s3cret") == 0);
}

TEST_CASE("the limit on open files is raised, and named when it is too low") {
  const Broker broker;
  const Scratch folder;
  std::string text = "mqtt.url = '" + broker.url() + "'\ndefaults.protocol = 'lg'\n";
  for (int i = 0; i < 100; ++i)
    text += "displays.d" + std::to_string(i) + ".port = '" + folder / std::to_string(i) + "'\n";
  const auto start = [&](const char* limits) {
    return std::make_unique<Process>(
        Words{"prlimit", limits, PROGRAM, "run", "--config", folder.write("site.toml", text)});
  };
  start("--nofile=40:64")->expect("100 lines need 132 open files, but the limit is 64");
  const auto roomy = start("--nofile=40:200");
  roomy->expect("lines: 100");
  CHECK(roomy->times_printed("open files") == 0);
}

}  // namespace d2m::test
