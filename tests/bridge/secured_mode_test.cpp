#include "bridge/layers/secured_mode.hpp"

#include "tests/bridge/sites.hpp"
#include "tests/support/log.hpp"

namespace d2m::test {
namespace {

std::string samsung_with_pin(const std::string& pin) {
  return display_table("d", "samsung-mdc", tcp, "password = '" + pin + "'");
}

/// A display in secured mode that notes each PIN, and gives the verdict that the test has chosen.
struct SecuredSite : VirtualSite {
  class Door final : public Layer {
   public:
    explicit Door(SecuredSite& site) : site_{site} { output("MDCSTART<<TLS>>"); }

    void receive(ByteView bytes, TimePoint /*now*/) override {
      site_.on_the_wire += bytes;
      const auto text = tls_.receive(bytes);
      if (ready()) deliver(text);
      if (!ready() && !text.empty()) {
        site_.pins.push_back(text);
        for (const char byte : site_.verdict) tls_.send({&byte, 1});
        if (site_.verdict == "MDCAUTH<<PASS>>") become_ready();
        if (site_.hangs_up) break_down({});
      }
      output(tls_.take_output());
    }

    void send(ByteView data) override {
      tls_.send(data);
      output(tls_.take_output());
    }

   private:
    SecuredSite& site_;
    TlsSession tls_{TlsSession::server};
  };

  explicit SecuredSite(std::string answer) : VirtualSite{samsung_with_pin("907153")}, verdict{std::move(answer)} {
    cable("d").make_server = [this] { return std::make_unique<Door>(*this); };
  }

  std::string verdict;
  bool hangs_up = false;
  Texts pins;
  Bytes on_the_wire;
};

}  // namespace

TEST_CASE("secured mode: each connection is opened with the PIN, which is seen nowhere") {
  const Log log;
  spdlog::set_level(spdlog::level::trace);
  SecuredSite site{"MDCAUTH<<PASS>>"};
  Bytes tapped;
  site.cable("d").line.set_tap([&](OnWire /*event*/, ByteView bytes) { tapped += bytes; });
  site.run(10s);
  site.cable("d").hang_up();
  site.run(1s);
  CHECK(outcome(site.command("d/volume/set", "13")) == "ok");
  CHECK(site.cable("d").times_sent(from_hex("AA 12 01 01 0D 21")) == 1);
  CHECK(site.pins == Texts{"907153", "907153"});
  CHECK(site.history("d/link/state") == Texts{"ok"});
  CHECK_FALSE(log.lines_with("AA 12 01 01 0D 21").empty());
  CHECK(log.lines_with("907153").empty());
  CHECK(log.lines_with("39 30 37 31").empty());
  for (const auto& message : site.published) tapped += message.payload;
  CHECK((tapped + site.on_the_wire).find("907153") == Bytes::npos);
  spdlog::set_level(spdlog::level::off);
}

TEST_CASE("secured mode: a refused PIN is not sent again until a reload") {
  const auto [verdict, cause] = GENERATE(table<std::string, std::string>({
      {"MDCAUTH<<FAIL:0x01>>", "the PIN is wrong"},
      {"MDCAUTH<<FAIL:0x02>>", "blocked after too many wrong PINs"},
      {"MDCAUTH<<FAIL:0x07>>", "refused the PIN"},
      {"MDCAUTH<<FAIL", "refused the PIN"},
  }));
  const Log log;
  SecuredSite site{verdict};
  site.hangs_up = GENERATE(false, true);
  for (int hour = 0; hour < 3; ++hour) {
    site.run(1h);
    CHECK_CONTAINS(site.command("d/power/set", "ON"), cause);
  }
  CHECK(site.pins.size() == 1);
  CHECK(site.cable("d").connections == 1);
  CHECK(site.history("d/link/state") == Texts{"auth_failed"});
  CHECK_CONTAINS(site.cable("d").line.fault(), cause);
  CHECK(log.lines_with("4001: the display").size() == 1);

  site.reload(samsung_with_pin("907153"));
  site.run(1h);
  CHECK(site.pins.size() == 2);
  site.verdict = "MDCAUTH<<PASS>>";
  site.hangs_up = false;
  site.reload(samsung_with_pin("0123"));
  site.run(10s);
  CHECK(site.pins.back() == "0123");
  CHECK(site.retained("d/link/state") == "ok");
}

TEST_CASE("secured mode: a PIN that has worked and is then refused is not sent again either") {
  SecuredSite site{"MDCAUTH<<PASS>>"};
  site.run(10s);
  site.verdict = "MDCAUTH<<FAIL:0x01>>";
  site.cable("d").hang_up();
  site.run(1h);
  CHECK(site.pins.size() == 2);
  CHECK(site.history("d/link/state") == Texts{"ok", "auth_failed"});
  CHECK_CONTAINS(site.cable("d").line.fault(), "the PIN is wrong");
}

TEST_CASE("secured mode: without a verdict, the next PIN waits 15 minutes, and then twice as long") {
  SecuredSite site{GENERATE(as<std::string>{}, "", "907153 is not what I wanted")};
  site.hangs_up = GENERATE(false, true);
  site.run(14min);
  const auto result = site.command("d/power/set", "ON");
  CHECK_CONTAINS(result, "no verdict on the PIN");
  CHECK(result.find("907153") == std::string::npos);
  CHECK(site.pins.size() == 1);
  site.run(30min);
  CHECK(site.pins.size() == 2);
  site.run(2min);
  CHECK(site.pins.size() == 3);
}

TEST_CASE("secured mode: one silence to a PIN that has worked costs a minute") {
  SecuredSite site{"MDCAUTH<<PASS>>"};
  site.run(10s);
  site.verdict.clear();
  site.cable("d").hang_up();
  site.run(1min);
  CHECK(site.pins.size() == 2);
  site.run(14min);
  CHECK(site.pins.size() == 3);
  site.verdict = "MDCAUTH<<PASS>>";
  site.run(2min);
  CHECK(site.retained("d/link/state") == "ok");
}

TEST_CASE("secured mode: a new PIN takes a new connection") {
  SecuredSite site{"MDCAUTH<<PASS>>"};
  site.run(10s);
  site.reload(samsung_with_pin("907153"));
  site.run(10s);
  site.reload(samsung_with_pin("0123"));
  site.run(10s);
  CHECK(site.pins == Texts{"907153", "0123"});
}

TEST_CASE("secured mode: a display that does not greet works in plain text, and never sees the PIN") {
  OneDisplay site{"samsung-mdc", tcp, "password = '907153'"};
  site.check_it_obeys();
  CHECK(site.history("d/link/state") == Texts{"ok"});
  for (const auto& sent : site.wire().sent) CHECK(sent.bytes.starts_with('\xAA'));
}

TEST_CASE("secured mode: a greeting that comes late is waited for on the next connection") {
  secured::History history;
  secured::Client first{"0123", history, long_ago};
  const auto patience = first.deadline();
  first.time_out(patience);
  REQUIRE(first.ready());
  first.receive("MDCSTA", patience);
  first.receive("RT<<TLS>>", patience);
  CHECK(first.take_data().empty());
  CHECK(first.take_output().empty());
  CHECK(first.breakdown().value_or(Breakdown{}).link == Link::ok);
  CHECK(secured::Client{"0123", history, long_ago}.deadline() > patience);
}

TEST_CASE("secured mode: a display that greets and then speaks no TLS gets no PIN") {
  const auto [then, cause] = GENERATE(table<std::string, std::string>({
      {"", "did not complete TLS"},
      {"MDCAUTH<<PASS>>", "TLS failed"},
  }));
  VirtualSite site{samsung_with_pin("907153"), {.simulator = {.password = "907153"}, .secured = true}};
  site.cable("d").script = [reply = then](ByteView /*hello*/) { return reply; };
  site.run(1min);
  CHECK_CONTAINS(site.cable("d").line.fault(), cause);
  for (const auto& sent : site.cable("d").sent) CHECK(sent.bytes.find("907153") == Bytes::npos);
}

}  // namespace d2m::test
