#include <fmt/core.h>

#include "model/text.hpp"
#include "tests/harness/virtual_site.hpp"
#include "tests/support/catch.hpp"
#include "topics/json.hpp"

namespace d2m::test {
namespace {

constexpr const char* two_displays = R"(
[displays.a]
protocol = "samsung-mdc"
port = "tcp://192.0.2.1"
name = 'Say "hi" \ <b>'
groups = ["pair"]
[displays.b]
protocol = "panoramic"
port = "/dev/b"
groups = ["pair"]
)";

struct Caller final : http::Responder {
  void respond(http::Response given) override {
    REQUIRE(!response);
    response = std::move(given);
  }

  std::optional<http::Response> response;
};

struct WebSite : VirtualSite {
  explicit WebSite(const std::string& keys = {}, const std::string& displays = two_displays,
                   const SiteOptions& options = {})
      : VirtualSite{"[http]\n" + keys + "\n" + displays, options} {
    run(4s);
  }

  std::shared_ptr<Caller> start(http::Request request) {
    if (request.host.empty()) request.host = "127.0.0.1:8080";
    auto caller = std::make_shared<Caller>();
    routes().serve(request, caller);
    return caller;
  }

  http::Response call(const http::Request& request) {
    const auto caller = start(request);
    REQUIRE(run_until([&] { return caller->response.has_value(); }, 2min));
    auto response = *caller->response;
    for (std::string piece; response.next_piece && !(piece = response.next_piece()).empty();) response.body += piece;
    return response;
  }

  Json news(const std::string& id = {}, const Json& last = {}) {
    return Json::parse(call({"GET", "/api/displays" + id, "after=" + text_at(last, "cursor")}).body);
  }
  std::string post(const std::string& topic, const std::string& payload) {
    return call({"POST", "/api/displays/" + topic, {}, payload}).body;
  }
};

}  // namespace

TEST_CASE("a command over HTTP takes the path of one from MQTT, and its answer holds every result") {
  WebSite site;
  CHECK(site.post("a/volume/set", "40") == R"([{"property":"volume","value":40,"status":"ok","display":"a"}])"
                                           "\n");
  CHECK(site.retained("a/volume/state") == "40");
  CHECK(site.history("a/result").back() == R"({"property":"volume","value":40,"status":"ok"})");

  const auto results = Json::parse(site.post("pair/set", R"({"volume":7,"input":"nonsense","id":"x"})"));
  CHECK(results.size() == 4);
  CHECK(std::ranges::count(results, "invalid_value", [](const Json& one) { return text_at(one, "error"); }) == 2);
  CHECK(site.retained("b/volume/state") == "7");
  CHECK_CONTAINS(site.post("a/set", "[1]"), "takes a JSON object");
  CHECK_CONTAINS(site.post("a/volume/get", ""), R"("value":7,"status":"ok")");
  CHECK_CONTAINS(site.post("a/volume/set", ""), "invalid_value");
  CHECK(site.call({"POST", "/api/displays/nobody/power/set", {}, "ON"}).status == 404);
  CHECK(site.call({"GET", "/api/displays/a/power/set", {}, "OFF"}).status == 405);
  CHECK(site.display("a").is_on());
}

TEST_CASE("the page and the metrics hear of targets, and of a bounded number of events") {
  WebSite site;
  const auto before = site.news();
  site.deliver({"display2mqtt/a/desired", R"({"volume":7})", true});
  site.run(10s);
  const auto news = site.news("", before);
  CHECK(news["displays"][0]["target"].dump() == R"({"values":{"volume":7},"source":"desired:a","reached":true})");
  REQUIRE(news["events"].size() == 1);
  CHECK(news["events"][0]["cause"] == "desired");
  CHECK_CONTAINS(site.call({"GET", "/metrics"}).body, "display2mqtt_display_on_target{display=\"a\"} 1\n");
  site.post("a/volume/set", "8");
  CHECK_CONTAINS(site.call({"GET", "/metrics"}).body, "display2mqtt_display_on_target{display=\"a\"} 0\n");

  for (int i = 0; i < 1998; ++i) site.post("b/volume/set", "loud");
  CHECK(site.news("/a")["events"].size() == 2);
  site.post("b/volume/set", "loud");
  CHECK(site.news("/a")["events"].size() == 1);
  CHECK(site.news()["events"].size() == 100);
}

TEST_CASE("without a broker the page still works, /healthz fails, and no results pile up") {
  WebSite site;
  CHECK(site.call({"GET", "/healthz"}).status == 200);
  const auto before = site.news();
  site.lose_broker();
  CHECK(site.call({"GET", "/healthz"}).status == 503);
  CHECK(site.news("", before)["broker_connected"] == false);
  CHECK_CONTAINS(site.post("a/volume/set", "12"), R"("status":"ok")");
  site.restart_broker();
  site.run(1s);
  CHECK(site.retained("a/volume/state") == "12");
  CHECK(site.history("a/result").empty());
}

TEST_CASE("the list waits for a change, and then holds only what has changed") {
  WebSite site;
  const auto first = site.news();
  CHECK(first["reset"] == true);
  CHECK(first["displays"].size() == 2);

  const auto asked = site.now();
  const auto quiet = site.news("", first);
  CHECK(site.now() - asked >= 20s);
  CHECK(site.now() - asked <= 21s);
  CHECK(quiet["displays"].empty());

  site.change_at_panel("a", "power", false);
  const auto changed = site.news("", quiet);
  CHECK(changed["reset"] == false);
  REQUIRE(changed["displays"].size() == 1);
  CHECK(changed["displays"][0]["power_status"] == "off");
  CHECK(!changed["displays"][0].contains("temperature"));
  for (const auto* cursor : {"junk", "1-0-5", "--", "-1-1-1"})
    CHECK(site.news("", {{"cursor", cursor}})["reset"] == true);
}

TEST_CASE("a fleet comes in several answers, with every display once") {
  std::string displays;
  for (int i = 0; i < 600; ++i) displays += fmt::format("[displays.d{0}]\nprotocol='panoramic'\nport='/dev/{0}'\n", i);
  WebSite site{"", displays};
  std::multiset<std::string> ids;
  int answers = 0;
  for (Json last{{"more", true}}; last["more"] == true; ++answers) {
    last = site.news("", last);
    for (const auto& display : last["displays"]) ids.insert(text_at(display, "id"));
  }
  CHECK(answers == 3);
  CHECK(ids.size() == 600);
  CHECK(std::set(ids.begin(), ids.end()).size() == 600);
  CHECK(std::ranges::count_if(split(site.call({"GET", "/metrics"}).body, '\n'),
                              [](auto line) { return line.starts_with("display2mqtt_display_up{"); }) == 600);
}

TEST_CASE("a display's feed has its info, results from MQTT too, and the wire while someone looks") {
  WebSite site;
  const auto first = site.news("/a");
  CHECK(first["properties"] == Json::parse(site.retained("a/info"))["properties"]);
  CHECK(first["wire"].empty());

  site.command("a/volume/set", "35");
  const auto next = site.news("/a", first);
  CHECK(next["results"].at(0)["value"] == 35);
  CHECK_CONTAINS(dump(next["wire"]), R"("kind":"sent","hex":"AA 12 01 01 23 37","text":"id 1: set volume 0x23")");
  CHECK_CONTAINS(dump(next["wire"]), R"("kind":"understood","hex":"","text":"volume = 35")");

  site.cable("a").unplug();
  site.run(30s);
  const auto dark = site.news("/a", next);
  CHECK(dark["summary"]["online"] == false);
  CHECK(!text_at(dark, "port_fault").empty());
  site.run(2min);
  CHECK(site.news("/a")["wire"].empty());
  CHECK(site.call({"GET", "/api/displays/pair"}).status == 404);
}

TEST_CASE("a trace shows no proof of a password") {
  WebSite site{"",
               "[displays.p]\nprotocol='pjlink'\nport='tcp://192.0.2.1'\npassword='secret'",
               {.simulator = {.password = "secret"}}};
  const auto first = site.news("/p");
  site.cable("p").hang_up();
  site.run(10s);
  REQUIRE(std::ranges::any_of(site.cable("p").sent, [](const auto& one) { return one.bytes.size() > 32; }));
  const auto wire = site.news("/p", first)["wire"];
  CHECK_CONTAINS(dump(wire), "login 1 ");
  for (const auto& event : wire) {
    if (event["kind"] == "sent") CHECK(from_hex(text_at(event, "hex")).size() < 12);
  }
}

TEST_CASE("metrics are in base units, and leave out what is not known at present") {
  WebSite site;
  site.post("a/volume/set", "40");
  site.post("a/volume/set", "400");
  const auto text = site.call({"GET", "/metrics"}).body;
  for (const auto* line :
       {R"(display2mqtt_display_info{display="a",name="Say \"hi\" \\ <b>",area="",protocol="samsung-mdc",)",
        "display2mqtt_display_temperature_celsius{display=\"a\"} 42\n",
        "display2mqtt_display_operating_seconds_total{display=\"a\"} 3600000\n",
        "display2mqtt_display_level_ratio{display=\"a\",property=\"volume\"} 0.4\n",
        "display2mqtt_display_input_info{display=\"b\",input=\"hdmi1\"} 1\n",
        "display2mqtt_commands_total{outcome=\"invalid_value\"} 1\n",
        "display2mqtt_commands_total{outcome=\"timeout\"} 0\n",
        "display2mqtt_command_duration_seconds_bucket{le=\"30\"} 1\n",
        "display2mqtt_line_timeouts_total{port=\"/dev/b\"} 0\n"})
    CHECK_CONTAINS(text, line);

  site.cable("a").unplug();
  site.run(30s);
  const auto later = site.call({"GET", "/metrics"}).body;
  CHECK_CONTAINS(later, "display2mqtt_display_up{display=\"a\"} 0\n");
  CHECK_CONTAINS(later, "display2mqtt_display_problem_info{display=\"a\",cause=\"unreachable\"} 1\n");
  CHECK(later.find("celsius{") == std::string::npos);
}

TEST_CASE("only the machine's own names are served") {
  WebSite site{"hosts = ['Displays.example.org']"};
  for (const auto* path : {"/", "/api/displays", "/metrics", "/healthz"}) {
    for (const auto* host :
         {"localhost:9", "[::1]:8080", "192.0.2.9", "cupboard:80", "cupboard.local", "DISPLAYS.example.org"})
      CHECK(site.call({.method = "GET", .path = path, .host = host}).status == 200);
    for (const auto* host : {"other.test", "localhost.other.test", "127.0.0.1.other.test", "cupboard.other.test:8080"})
      CHECK(site.call({.method = "GET", .path = path, .host = host, .forwarded_host = "localhost"}).status == 403);
    CHECK(site.call({.method = "GET", .path = path, .host = "localhost, other.test"}).status == 400);
  }
}

TEST_CASE("another site's page cannot send a command") {
  WebSite site;
  http::Request request{"POST", "/api/displays/a/volume/set", {}, "9"};
  for (const auto* origin :
       {"null", "http://other.test", "http://127.0.0.1:8081", "http://127.0.0.1:8080.other.test", "http://"}) {
    request.origin = origin;
    CHECK(site.call(request).status == 403);
  }
  request.origin = "";
  request.fetch_site = "same-site";
  CHECK(site.call(request).status == 403);
  CHECK(site.retained("a/volume/state") == "50");

  request.fetch_site = "same-origin";
  request.origin = "http://127.0.0.1:8080";
  CHECK(site.call(request).status == 200);
  request.origin = "https://proxy.test";
  request.forwarded_host = "proxy.test";
  CHECK(site.call(request).status == 200);
}

TEST_CASE("a token guards all but the page's own files and /healthz") {
  WebSite site{"listen = '0.0.0.0'\ntoken = '0123456789abcdef'\ntrusted_proxy = '192.0.2.2'"};
  for (http::Request request : {http::Request{"GET", "/metrics"},
                                {"GET", "/api/displays"},
                                {"GET", "/api/displays/a"},
                                {"POST", "/api/displays/a/volume/set", {}, "9"}}) {
    CAPTURE(request.path);
    request.peer = "127.0.0.1";
    for (const auto* wrong :
         {"", "Bearer", "Bearer ", "Bearer 0123456789abcde", "Bearer 0123456789ABCDEF", "0123456789abcdef"}) {
      request.authorization = wrong;
      CHECK(site.call(request).status == 401);
    }
    request.authorization = "bearer 0123456789abcdef";
    CHECK(site.call(request).status == 200);

    request.authorization = "";
    request.peer = "192.0.2.2";
    request.host = "home.test";
    CHECK(site.call(request).status == 200);
    request.origin = "https://other.test";
    CHECK(site.call(request).status == 403);
  }
  for (const auto* path : {"/", "/app.js", "/healthz"}) CHECK(site.call({"GET", path}).status == 200);
  for (const auto* path : {"", "/../CMakeLists.txt", "//api/displays", "/api/displaysx"})
    CHECK(site.call({"GET", path}).status == 404);
}

}  // namespace d2m::test
