#include "tests/support/catch.hpp"
#include "tests/support/scratch.hpp"
#include "tests/support/settings.hpp"

namespace d2m::test {

TEST_CASE("there is no listener unless one is asked for, and it is on loopback by default") {
  CHECK(!load("[mqtt]", {{"DISPLAY2MQTT_HTTP_TOKEN", "x"}}).settings.http);
  for (const auto& [text, address] : {std::pair{"[http]", "127.0.0.1:8080"},
                                      {"http.listen = 9000", "127.0.0.1:9000"},
                                      {"http.listen = '[0::1]:80'", "[0::1]:80"},
                                      {"http.listen = 'localhost'", "localhost:8080"}}) {
    REQUIRE(problems_in(text).empty());
    CHECK(to_text(load(text).settings.http->listen) == address);
  }
}

TEST_CASE("a listener off loopback needs a token that is worth having") {
  for (const auto* host : {"0.0.0.0", "[::]", "192.0.2.1", "cupboard", "127.example.org", "[::ffff:192.0.2.1]"})
    CHECK_CONTAINS(problems_in(fmt::format("[http]\nlisten = '{}:80'", host)), "site.toml:2: http.listen: ");
  CHECK(!load("[mqtt]", {{"DISPLAY2MQTT_HTTP_LISTEN", "0.0.0.0"}}).problems.empty());
  for (const auto* token : {"", "hunter2", "                    ", "with a space in the middle"}) {
    const auto problems = problems_in(fmt::format("[http]\ntoken = '{}'", token));
    CHECK_CONTAINS(problems, "http.token: a token needs 16");
    CHECK(problems.find("hunter2") == std::string::npos);
  }
  CHECK_CONTAINS(problems_in("http.listen = ':8080'"), "0.0.0.0 for the network");
  CHECK_CONTAINS(problems_in("http.trusted_proxy = '172.30.32.0/23'"), "not one IP address");
}

TEST_CASE("a trusted proxy on loopback gets a warning") {
  for (const auto* address : {"127.0.0.1", "127.0.0.2", "0::1"}) {
    for (const auto& loaded : {load(fmt::format("http.trusted_proxy = '{}'", address)),
                               load("[http]", {{"DISPLAY2MQTT_HTTP_TRUSTED_PROXY", address}})}) {
      CHECK(loaded.problems.empty());
      REQUIRE(loaded.warnings.size() == 1);
      CHECK_CONTAINS(to_text(loaded.warnings[0]), "every local user");
    }
  }
  CHECK(load("http.trusted_proxy = '172.30.32.2'").warnings.empty());
}

TEST_CASE("the token comes from a file or the environment") {
  const Scratch folder;
  const auto text = "[http]\nlisten = '0.0.0.0'\ntoken_file = '" +
                    folder.write("token",
                                 "\xEF\xBB\xBF"
                                 "0123456789abcdef \r\n") +
                    "'";
  REQUIRE(problems_in(text).empty());
  CHECK(load(text).settings.http->token == "0123456789abcdef");
  const auto overridden =
      load(text, {{"DISPLAY2MQTT_HTTP_TOKEN", "fedcba9876543210"}, {"DISPLAY2MQTT_HTTP_LISTEN", "[::]:81"}});
  CHECK(overridden.settings.http->token == "fedcba9876543210");
  CHECK(overridden.settings.http->listen.port == 81);
}

}  // namespace d2m::test
