#include <list>

#include "tests/end_to_end/raw_socket.hpp"
#include "topics/json.hpp"

namespace d2m::test {
namespace {

std::string get_line(const std::string& path) { return "GET " + path + " HTTP/1.1\r\nHost: localhost\r\n\r\n"; }

struct ServingSite : RunningSite {
  ServingSite() : RunningSite{"[http]\nlisten = 0\n"} {}

  std::string curl(const std::string& path, const Words& options = {}) const {
    return run(Words{"curl", "--silent", "--show-error", "--noproxy", "*", "--max-time", "40"} + options +
               Words{url + path})
        .output;
  }

  /// The status of the answer to a request's first line and headers.
  std::string status_of(const std::string& head) const {
    return RawSocket{port, head + "\r\nConnection: close\r\n\r\n"}.read_to_end().substr(9, 3);
  }

  std::string url = bridge.rest_of_line("the status page is at ");
  std::string port = std::to_string(std::stoi(url.substr(url.rfind(':') + 1)));
};

}  // namespace

TEST_CASE("curl commands a display, and /healthz follows the broker") {
  ServingSite site;
  CHECK_CONTAINS(site.curl("api/displays/d/volume/set", {"--data", "33"}), R"("value":33,"status":"ok")");
  site.watcher->expect("d/volume/state 33");
  CHECK(site.curl("healthz") == "ok\n");
  CHECK_CONTAINS(site.curl("", {"--head"}), "Content-Security-Policy: default-src 'self'");
  for (const auto* version : {"--http1.0", "--http1.1"})
    CHECK(site.curl("metrics", {version}).find("display2mqtt_line_busy_seconds_total{") != std::string::npos);

  site.broker.process().stop(SIGTERM);
  CHECK(eventually([&] { return site.curl("healthz") == "no connection to the broker\n"; }));
  site.broker.start();
  CHECK(eventually([&] { return site.curl("healthz") == "ok\n"; }));
}

TEST_CASE("requests that are too large or no HTTP are refused, and idle ones dropped") {
  ServingSite site;
  RawSocket silent{site.port};
  RawSocket dribbling{site.port, "GET / HTTP/1.1\r\nHost: localhost\r\nX: "};
  const std::string post = "POST /api/displays/d/volume/set HTTP/1.1\r\nHost: localhost\r\n";
  for (const auto& [request, status] : std::vector<std::pair<std::string, std::string>>{
           {post + "Content-Length: 100000\r\n\r\n" + std::string(100000, '1'), "413"},
           {post + "Transfer-Encoding: chunked\r\n\r\n2000\r\n" + std::string(0x2000, '1'), "413"},
           {post + "Content-Length: 1\r\nContent-Length: 2\r\n\r\n11", "400"},
           {post + "Cookie: " + std::string(30000, 'x') + "\r\n\r\n", "431"},
           {"GET / HTTP/1.1\r\nConnection: close\r\n\r\n", "400"},
           {"\x16\x03\x01\x02 TLS\r\n\r\n", "400"}}) {
    CAPTURE(request.substr(0, 100));
    CHECK(RawSocket{site.port, request}.read_to_end().substr(0, 12) == "HTTP/1.1 " + status);
  }
  CHECK(eventually([&] {
    dribbling.send("x");
    return dribbling.closed() && silent.closed();
  }));
  CHECK(dribbling.received.empty());
  CHECK(site.watcher->times_printed("d/result") == 0);
}

TEST_CASE("HTTP/1.0 needs no Host, and the host in a target is the one that is checked") {
  const ServingSite site;
  for (const auto& [head, status] : std::vector<std::pair<std::string, std::string>>{
           {"GET /healthz HTTP/1.0", "200"},
           {"HEAD /metrics HTTP/1.0", "200"},
           {"GET /healthz HTTP/1.0\r\nHost: other.test", "403"},
           {"GET /metrics HTTP/1.0\r\nOrigin: http://other.test", "403"},
           {"GET http://127.0.0.1:8080/healthz HTTP/1.1\r\nHost: 127.0.0.1:8080", "200"},
           {"GET HTTP://[::1]/api/displays/d?after=x HTTP/1.1", "200"},
           {"GET https://localhost?a=/b HTTP/1.1\r\nHost: other.test", "200"},
           {"GET http://other.test/healthz HTTP/1.1\r\nHost: localhost", "403"},
           {"GET http://other.test/healthz HTTP/1.0", "403"},
           {"GET http://localhost@other.test/healthz HTTP/1.1\r\nHost: localhost", "400"},
           {"GET http:///healthz HTTP/1.0", "400"}}) {
    CAPTURE(head);
    CHECK(site.status_of(head) == status);
  }
}

TEST_CASE("a client that expects 100 Continue gets it, unless its body is too large") {
  const ServingSite site;
  const std::string post = "POST /api/displays/d/volume/set HTTP/1.1\r\nHost: localhost\r\nExpect: 100-Continue\r\n";
  RawSocket client{site.port};
  for (const auto& [length, body] : {std::pair{"Content-Length: 2", "33"},
                                     {"Transfer-Encoding: chunked\r\nConnection: close", "2\r\n34\r\n0\r\n\r\n"}}) {
    client.received.clear();
    client.send(post + length + "\r\n\r\n");
    REQUIRE(eventually([&] { return client.closed() || !client.received.empty(); }));
    REQUIRE(client.received == "HTTP/1.1 100 Continue\r\n\r\n");
    client.send(body);
    REQUIRE(eventually([&] { return client.closed() || client.received.ends_with("}]\n"); }));
    CHECK_CONTAINS(client.received, R"("status":"ok")");
  }
  CHECK(site.status_of(post + "Content-Length: 100000") == "413");
}

TEST_CASE("another site may link to the page and the metrics, but not ask for data") {
  const ServingSite site;
  const auto status = [&](const std::string& path, const std::string& from, const std::string& destination) {
    return site.status_of("GET " + path + " HTTP/1.1\r\nHost: localhost\r\nSec-Fetch-Site: " + from +
                          "\r\nSec-Fetch-Dest: " + destination);
  };
  for (const auto* from : {"cross-site", "same-site"}) {
    for (const auto* path : {"/api/displays", "/api/displays/d", "/metrics"}) {
      for (const auto* destination : {"", "empty", "script", "iframe"}) CHECK(status(path, from, destination) == "403");
    }
    CHECK(status("/api/displays/d", from, "document") == "403");
    for (const auto* path : {"/", "/metrics"}) CHECK(status(path, from, "document") == "200");
  }
  CHECK(status("/api/displays/d", "same-origin", "empty") == "200");
  CHECK(status("/api/displays/d", "none", "document") == "200");
}

TEST_CASE("clients that never speak or never read hold up neither a line nor the page") {
  ServingSite site;
  std::string many;
  for (int i = 0; i < 1500; ++i) many += get_line("/page.css") + get_line("/metrics");
  RawSocket deaf{site.port, many};
  check_it_obeys(site.broker);

  std::list<RawSocket> silent;
  for (int i = 0; i < 200; ++i) silent.emplace_back(site.port);
  CHECK(site.curl("healthz") == "ok\n");
  CHECK(std::ranges::count_if(silent, [](RawSocket& client) { return !client.closed(); }) <= 64);
  check_it_obeys(site.broker, 41);
  CHECK(site.bridge.stop(SIGTERM) == 0);
}

TEST_CASE("clients that give up waiting free their places") {
  ServingSite site;
  site.display.type("power OFF");
  site.watcher->expect("d/power/state OFF");
  const auto cursor = text_at(Json::parse(site.curl("api/displays")), "cursor");
  for (int i = 0; i < 100; ++i) {
    const RawSocket impatient{site.port, get_line("/api/displays?after=" + cursor)};
    REQUIRE(site.curl("healthz") == "ok\n");
  }
}

TEST_CASE("a reload reaches a waiting page, and shutdown answers a waiting command") {
  ServingSite site;
  const auto cursor = text_at(Json::parse(site.curl("api/displays/d")), "cursor");
  const Simulator other{"lg", Simulator::tcp, {"--standby", "--warmup", "60s"}};
  site.bridge.reload("[http]\nlisten = 0\n" + other.table("e"));
  CHECK_CONTAINS(site.curl("api/displays/d?after=" + cursor), "no display d");
  const auto list = Json::parse(site.curl("api/displays?after=" + cursor));
  CHECK(list["reset"] == true);
  CHECK(list["displays"].size() == 1);

  RawSocket waiting{site.port,
                    "POST /api/displays/e/set HTTP/1.1\r\nHost: localhost\r\nContent-Length: 25\r\n\r\n"
                    R"({"power":"ON","volume":1})"};
  other.expect("power ON");
  CHECK(site.bridge.stop(SIGTERM) == 0);
  CHECK_CONTAINS(waiting.read_to_end(), "the bridge is shutting down");
}

TEST_CASE("a port that is taken stops the bridge with its reason") {
  const Broker broker;
  Bridge bridge{broker.url(), "[http]\nlisten = " + broker.port};
  CHECK(bridge.exit_status() == 1);
  bridge.expect("cannot listen on 127.0.0.1:" + broker.port + ": Address already in use");
}

}  // namespace d2m::test
