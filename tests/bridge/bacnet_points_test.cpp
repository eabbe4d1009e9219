#include "tests/bridge/bms.hpp"
#include "tests/support/log.hpp"

namespace d2m::test {
namespace {

std::string tagged_text(std::string_view text) {
  return (text.size() < 4 ? fmt::format("7{}00", text.size() + 1) : fmt::format("75{:02x}00", text.size() + 1)) +
         lower(to_hex(text, ""));
}

struct Onlooker final : http::Responder {
  void respond(http::Response given) override { response = std::move(given); }
  http::Response response{.status = 0};
};

http::Response fetch(Bms& site, const std::string& path) {
  const auto onlooker = std::make_shared<Onlooker>();
  http::Request request{"GET", path};
  request.host = "127.0.0.1";
  site.routes().serve(request, onlooker);
  auto& response = onlooker->response;
  if (response.next_piece) response.body += response.next_piece();
  return response;
}

}  // namespace

TEST_CASE("BACnet objects have the properties that the standard requires, in their datatypes") {
  Bms site{bacnet_table() + numbered_display("d", 1, "name = 'Café'")};
  CHECK(site.ask("0005010e 0c00400067 1e 0969 1f") ==
        tight("30010e 0c00400067 1e 294b 4ec4004000674f 294d 4e" + tagged_text("d.volume_command") +
              "4f 294f 4e91014f 2955 4e4441a000004f 296f 4e8204004f 2924 4e91004f 2951 4e104f 2975 4e91624f"
              "2957 4e 00000000000000000000000000000000 4f 2968 4e4441a000004f 1f"));
  CHECK(site.ask("0005010e 0c00400067 1e 0950 1f 0c00c000c9 1e 0908 1f") ==
        tight("30010e 0c00400067 1e 291c 4e" + tagged_text("Café: Volume command") +
              "4f 2967 4e91004f 2916 4e443f8000004f 2945 4e44000000004f 2941 4e4442c800004f 1f"
              "0c00c000c9 1e 2908 5e9101911f5f 1f"));
  CHECK(site.read(power_in, "1a0173") == tight("9155 916f 9124 9151 9154 911c 9167 912e 9104"));
  CHECK(site.read("00c00079", "1904") == tagged_text("alarm"));
  CHECK(site.read("0340007b", "196e") ==
        tagged_text("off") + tagged_text("on") + tagged_text("warming") + tagged_text("cooling"));
  CHECK(site.read("0340007a", "194a") == "2106");
  CHECK(site.read(input_in, "196e 2905") == tagged_text("displayport1"));
  CHECK(site.read("0000007d", "1975") == "913e");
  CHECK(site.read("0000007e", "1975") == "9147");

  CHECK(site.read(the_device, "194d") == tagged_text("display2mqtt main"));
  CHECK(site.read(the_device, "1961") == tight("8507 07 040bc0006000"));
  CHECK(site.read(the_device, "1960") == tight("8508 01 d8860000000000"));
  CHECK(site.read(the_device, "198b") == "210e");
  CHECK(site.read(the_device, "191e").empty());
}

TEST_CASE("on every protocol, each listed BACnet object has a value for each listed property") {
  std::string configuration = "mqtt.enabled = false\ngroups.all.number = 41000\n" + bacnet_table();
  int count = 0;
  for (const auto& name : shipped_protocol_names()) {
    ++count;
    configuration +=
        display_table(name, name, fmt::format("tcp://192.0.2.{}:4001", count), fmt::format("number = {}", 100 - count));
  }
  Bms site{configuration};
  const auto element = [&](int index) {
    return site.read(the_device,
                     index < 256 ? fmt::format("194c 29{:02x}", index) : fmt::format("194c 2a{:04x}", index));
  };
  const auto length = std::stoi(element(0).substr(2), nullptr, 16);
  std::set<std::string> names;
  for (int index = 1; index <= length; ++index) {
    const auto object = element(index).substr(2);
    names.insert(site.read(object, "194d"));
    const auto listed = site.read(object, "1a0173");
    for (std::size_t at = 0; index > 1 && at < listed.size(); at += 4) {
      const auto value = site.read(object, "19" + listed.substr(at + 2, 2));
      if (value.empty() || value.starts_with("50010c") || value.starts_with("7101"))
        FAIL(object << " " << listed.substr(at, 4) << " " << value);
    }
  }
  CHECK(length > 10 * count);
  CHECK(std::ssize(names) == length);
  CHECK(element(length) == "c400fe8fb5");
  CHECK(element(length + 1) == tight("50010c 9102 912a"));
}

TEST_CASE("a BACnet Input keeps its last value under a fault while nothing confirms it") {
  Bms site;
  const auto shows = [&](const char* object) { return site.read(object) + " " + site.reliability(object); };
  CHECK(shows("00c00078") == "9101 9100");
  CHECK(shows("0340007c") == "2101 9100");

  SECTION("offline") {
    site.cable("d").unplug();
    site.run(1min);
    CHECK(shows(volume_in) == "4441a00000 910c");
    CHECK(site.read(power_in, "196f") == "820440");
    CHECK(shows("00c00078") == "9100 9100");
    CHECK(shows("00c00079") == "9101 9100");
    CHECK(shows("0340007a") == "2102 9100");
  }
  SECTION("in standby") {
    site.change_at_panel("d", "power", false);
    site.run(30s);
    CHECK(shows(power_in) == "9100 9100");
    CHECK(shows(volume_in) == "4441a00000 9100");
    CHECK(shows("0340007c") == "2101 9107");
  }
  SECTION("before the first answer") {
    site.start_bridge(bacnet_table() + numbered_display());
    CHECK(shows(volume_in) == "4400000000 9107");
    CHECK(shows(input_out) == "2101 9107");
    CHECK(shows("00c00078") == "9100 9107");
  }
}

TEST_CASE("BACnet objects follow from the configuration, and not from what a model turns out to have") {
  SiteOptions options;
  options.simulator.lacks = {"volume"};
  const auto configuration = "groups.all.number = 50\n" + bacnet_table() +
                             numbered_display("d", 1, "exclude = 'mute'", "k-ascii") + display_table("plain", "lg");
  Bms site{configuration, options};
  const auto revision = site.read(the_device, "199b");
  site.run(3min);
  CHECK_FALSE(Json::parse(site.retained("d/info")).at("properties").contains("volume"));
  site.reload(configuration);
  CHECK(site.read(the_device, "199b") == revision);
  CHECK(site.reliability(volume_in) == "9107");
  CHECK(site.reliability("0000138b") == "9107");
  CHECK(site.read("00c00068") == tight("50010c 9101 911f"));
  // The Device, 14 of the display and 12 of the group.
  CHECK(site.read(the_device, "194c 2900") == "211b");
}

TEST_CASE("instances and state numbers stay when displays are added") {
  const auto before = "groups.all.number = 50\n" + bacnet_table() + numbered_display("p", 7, {}, "panoramic");
  Bms site{before};
  const auto revision = site.read(the_device, "199b");
  const auto states = [&] { return site.read("034002be", "196e") + " " + site.read("0340138a", "196e 2905"); };
  const auto expected = tagged_text("hdmi1") + tagged_text("hdmi2") + tagged_text("displayport1") +
                        tagged_text("vga1") + " " + tagged_text("displayport1");
  CHECK(states() == expected);
  CHECK(site.try_write("0380138a", "2103") == tight("50010f 9102 9125"));
  site.write("0380138a", "2105");
  CHECK(site.read("034002be") == "2103");

  site.reload(before + numbered_display("a", 3));
  CHECK(states() == expected);
  CHECK(site.read(the_device, "199b") != revision);
  CHECK(site.try_write("0380138a", "2103") == "20010f");
}

TEST_CASE("each shard is a BACnet device, with Outputs alone for a group that it shares") {
  std::string configuration = "groups.all.number = 50\n" + bacnet_table();
  for (int i = 1; i <= 8; ++i) configuration += numbered_display(fmt::format("d{}", i), i);
  Bms site{configuration, {.shard = Shard{1, 2}}};
  CHECK(site.read("020003e9", "194d") == tagged_text("display2mqtt main-1"));
  CHECK(site.read("0000138b") == tight("50010c 9101 911f"));
  site.write("0040138b", real_40);
  int own = 0;
  for (int i = 1; i <= 8; ++i) {
    const bool is_own = site.bridge()->site().has(fmt::format("d{}", i));
    own += is_own ? 1 : 0;
    CHECK(site.read(fmt::format("{:08x}", i * 100 + 3)) == (is_own ? real_40 : "50010c9101911f"));
  }
  CHECK((own > 0 && own < 8));
}

TEST_CASE("the page and the metrics show BACnet clients and errors") {
  Bms site{"[http]\n" + bacnet_table("bbmd = '127.0.0.9'") + numbered_display()};
  site.heard();
  site.ask("00050105 0901 1c00000067 2900");
  site.run(1s);
  site.try_write(volume_out, real_40, 8, visitor);
  site.exchange("00");
  auto shown = Json::parse(fetch(site, "/api/displays").body).at("bacnet");
  CHECK(shown["clients"][0]["last_seen"].get<std::int64_t>() - shown["clients"][1]["last_seen"].get<std::int64_t>() ==
        1000);
  for (auto& client : shown["clients"]) client.erase("last_seen");
  CHECK(shown ==
        Json::parse(R"({"listen":"127.0.0.1:47808","device_instance":1000,"subscriptions":1,"errors":1,"clients":[
      {"address":"192.0.2.99","requests":1,"errors":1,"last_error":"WriteProperty: write-access-denied"},
      {"address":"192.0.2.5","requests":1,"errors":0}],"bbmd_registered":false})"));
  const auto metrics = fetch(site, "/metrics").body;
  for (const auto* line :
       {"requests_total 2", "errors_total 1", "dropped_total 1", "clients 2", "subscriptions 1", "bbmd_registered 0"})
    CHECK_CONTAINS(metrics, std::string{"\ndisplay2mqtt_bacnet_"} + line + "\n");
}

TEST_CASE("without a broker the bridge is healthy and quiet, and waits for nothing") {
  const Log log;
  VirtualSite early{"mqtt.enabled = false\n" + bacnet_table() + numbered_display()};
  early.bridge()->bacnet().receive(workstation,
                                   from_hex("810a001a 0104 0245020f 0c00400067 1955 3e 4442200000 3f 4908"));
  early.run(8s);
  CHECK(early.display("d").value("volume") == number(40));

  Bms site{"mqtt.enabled = false\n[http]\n" + bacnet_table() + numbered_display()};
  CHECK(site.bridge()->site().fleet().members().at("d").display->state().value("on_hours"));
  CHECK(fetch(site, "/healthz").status == 200);
  CHECK(Json::parse(fetch(site, "/api/displays").body).at("broker_enabled") == false);
  CHECK(fetch(site, "/metrics").body.find("broker_connected") == std::string::npos);
  const auto signalled = site.now();
  site.stop_bridge();
  CHECK(site.now() == signalled);
  CHECK(site.published.empty());
  CHECK(log.lines_with("broker").empty());
}

}  // namespace d2m::test
