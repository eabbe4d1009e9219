#include "bridge/io/broker_probe.hpp"

#include <fmt/core.h>

#include "config/values.hpp"
#include "model/text.hpp"
#include "tests/config/authority.hpp"
#include "tests/end_to_end/programs.hpp"

namespace d2m::test {
namespace {

/// Mosquitto with one more listener, and the settings with which it is probed.
struct ProbedBroker : Authority {
  ProbedBroker() {
    issue("good", {.names = "DNS:localhost,IP:127.0.0.1"});
    settings.ca_file = *this / "ca.pem";
  }

  void listen(const std::string& more) {
    broker.emplace(fmt::format("allow_anonymous true\nlistener {} 127.0.0.1\nsocket_domain ipv4\n{}\n", port, more));
  }
  std::string tls(const std::string& name) const {
    return fmt::format("cafile {0}\ncertfile {1}.pem\nkeyfile {1}.key\n", *this / "ca.pem", *this / name);
  }
  void present(const std::string& name) {
    settings.cert_file = *this / (name + ".pem");
    settings.key_file = *this / (name + ".key");
  }

  std::string explain(const std::string& start = "mqtts://localhost") const {
    const auto url = parse_broker_url(start + ":" + port);
    auto message = explain_failed_connection(url, settings);
    CHECK(explain_failed_connection(url, settings) == message);
    return message;
  }

  std::string port = free_port();
  MqttSettings settings;
  std::optional<Broker> broker;
};

void check_sole_cause(const std::string& message, const std::string& cause) {
  CHECK_CONTAINS(message, cause);
  for (const std::string other :
       {"does not resolve", "no broker answers", "unknown CA", "host name", "expired", "not yet valid",
        "does not speak TLS", "expects TLS", "wants a client certificate", "rejects the client", "TLS version"}) {
    CAPTURE(message, other);
    CHECK((other == cause || message.find(other) == std::string::npos));
  }
}

}  // namespace

TEST_CASE("probe: nothing is said of a transport that works") {
  const auto websockets = GENERATE(false, true);
  const auto secure = GENERATE(false, true);
  ProbedBroker site;
  site.listen((secure ? site.tls("good") : "") + (websockets ? "protocol websockets" : ""));
  const auto scheme = std::string{websockets ? "ws" : "mqtt"} + (secure ? "s" : "");
  CHECK(site.explain(scheme + "://localhost").empty());
  CHECK(site.explain(scheme + "://127.0.0.1").empty());
}

TEST_CASE("probe: a name without an address, a closed port and a frozen broker") {
  ProbedBroker site;
  // No name server is asked for a name with an empty label.
  check_sole_cause(site.explain("mqtts://no..such"), "does not resolve");
  for (const auto* start : {"mqtt://localhost", "mqtts://127.0.0.1"})
    check_sole_cause(site.explain(start), "no broker answers");
  site.listen(site.tls("good"));
  site.broker->process().signal(SIGSTOP);
  check_sole_cause(site.explain(), "no broker answers");
}

TEST_CASE("probe: each fault of the broker's certificate has its own message") {
  const auto [order, cause, detail] = GENERATE(table<CertificateOrder, std::string, std::string>({
      {{.issuer = "stranger", .names = "DNS:localhost"}, "unknown CA", "ca_file"},
      {{.issuer = "", .names = "DNS:localhost"}, "unknown CA", "self-signed"},
      {{.names = "DNS:a.example,IP:192.0.2.1"}, "host name", "is for a.example, 192.0.2.1, not"},
      {{}, "host name", "is for broker, not"},
      {{.names = "DNS:localhost", .first_day = -9, .last_day = -2}, "expired", "renew it"},
      {{.names = "DNS:localhost", .first_day = 2}, "not yet valid", "this machine's clock"},
  }));
  ProbedBroker site;
  site.issue("stranger", {.issuer = ""});
  site.issue("broker", order);
  site.listen(site.tls("broker"));
  check_sole_cause(site.explain(), cause);
  CHECK_CONTAINS(site.explain(), detail);
  site.settings.verify_hostname = false;
  CHECK(site.explain().empty() == (cause == "host name"));
}

TEST_CASE("probe: an address needs a certificate for that address, and a private CA needs ca_file") {
  ProbedBroker site;
  site.issue("named", {.names = "DNS:localhost"});
  site.listen(site.tls("named"));
  CHECK_CONTAINS(site.explain("mqtts://127.0.0.1"), "is for localhost, not for the host name 127.0.0.1");
  CHECK_CONTAINS(site.explain("mqtts://127.0.0.1"), "verify_hostname = false");
  site.settings.ca_file = site / "gone.pem";
  CHECK_CONTAINS(site.explain(), "cannot use ca_file");
  site.settings.ca_file.clear();
  check_sole_cause(site.explain(), "unknown CA");
}

TEST_CASE("probe: the wrong scheme for a port is named with the right one") {
  const auto websockets = GENERATE(false, true);
  const auto secure = GENERATE(false, true);
  ProbedBroker site;
  site.listen((secure ? site.tls("good") : "") + (websockets ? "protocol websockets" : ""));
  const std::string plain = websockets ? "ws" : "mqtt";
  const auto message = site.explain(plain + (secure ? "" : "s") + "://localhost");
  check_sole_cause(message, secure ? "expects TLS" : "does not speak TLS");
  CHECK(message.ends_with(" " + plain + (secure ? "s" : "") + "://"));
}

TEST_CASE("probe: a client certificate is missing, rejected or accepted") {
  const auto start = GENERATE(as<std::string>{}, "mqtts://localhost", "wss://localhost");
  ProbedBroker site;
  site.issue("client");
  site.issue("foreign", {.issuer = ""});
  site.issue("old", {.first_day = -9, .last_day = -2});
  site.listen(site.tls("good") + "require_certificate true\n" + (start.starts_with("ws") ? "protocol websockets" : ""));
  check_sole_cause(site.explain(start), "wants a client certificate");
  site.present("foreign");
  check_sole_cause(site.explain(start), "rejects the client");
  site.present("old");
  CHECK_CONTAINS(site.explain(start), "rejects the client certificate in cert_file, which expired on");
  site.present("client");
  CHECK(site.explain(start).empty());
}

// Mosquitto takes only a lowest version.
TEST_CASE("probe: servers with older versions of TLS") {
  const auto [options, cause] = GENERATE(table<Words, std::string>({
      {{"-tls1_1", "-cipher", "DEFAULT@SECLEVEL=0"}, "TLS version"},
      {{"-tls1_2", "-Verify", "1"}, "wants a client certificate"},
      {{"-tls1_2", "-verify", "1"}, ""},
      {{"-tls1_3", "-verify", "1", "-num_tickets", "0"}, ""},
  }));
  const ProbedBroker site;
  const Process server{Words{"openssl", "s_server", "-accept", "127.0.0.1:" + site.port, "-cert", site / "good.pem",
                             "-key", site / "good.key"} +
                       options};
  wait_until_listening(site.port);
  const auto message = site.explain();
  check_sole_cause(message, cause);
  CHECK(message.empty() == cause.empty());
}

}  // namespace d2m::test
