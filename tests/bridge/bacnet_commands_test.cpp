#include "tests/bridge/bms.hpp"
#include "tests/support/log.hpp"

namespace d2m::test {
namespace {

/// SICP's command 44 sets the volume.
std::ptrdiff_t volume_writes(Bms& site) {
  return std::ranges::count_if(site.cable("d").sent, [](const auto& sent) { return sent.bytes.at(3) == '\x44'; });
}

std::string numbered_pair() {
  return bacnet_table() + "[groups.pair]\nnumber = 50\n" + numbered_display("d", 1, "groups = 'pair'") +
         numbered_display("e", 2, "groups = 'pair'");
}

constexpr const char* volume_of_pair = "0040138b";

void refuse_volume(Bms& site) {
  site.cable("d").script = [](ByteView sent) {
    return sent.at(3) == '\x44' ? std::optional{from_hex("06 01 00 00 18 1F")} : std::nullopt;
  };
}

}  // namespace

TEST_CASE("the lowest filled slot of a BACnet Output is what the display gets") {
  Bms site;
  CHECK(site.read(volume_out) == real_20);
  CHECK(site.retained("d/target").empty());
  CHECK(volume_writes(site) == 0);

  REQUIRE(site.try_write(volume_out, "44421e6666") == "20010f");  // 39.6
  CHECK(site.read(volume_out) == real_40);
  CHECK(site.read(volume_in) == real_20);
  site.run(10s);
  CHECK(site.holds("volume") == "40");
  CHECK(site.read(volume_in) == real_40);
  CHECK(site.read(volume_out, "1968") == real_40);
  CHECK_CONTAINS(site.retained("d/target"), R"("source":"bacnet:d")");
  CHECK_CONTAINS(site.history("d/event").back(), R"("cause":"bacnet")");
  CHECK(site.history("d/result").empty());

  site.write(volume_out, real_40);
  CHECK(site.ask("0005010f 0c00400067 1955 3e 4441f00000 3f") == "20010f");
  site.write(volume_out, real_20, 12);
  CHECK(site.read(volume_out, "1957") == tight("00000000000000 4442200000 000000 4441a00000 000000 4441f00000"));
  site.write(volume_out, "00", 12);
  site.write(volume_out, "00", 3);
  CHECK(volume_writes(site) == 1);

  site.write(volume_out, "00");
  CHECK(site.holds("volume") == "30");
  site.write(volume_out, "00", 16);
  CHECK(site.retained("d/target").empty());
  CHECK(site.read(volume_out) == real_30);
  CHECK(volume_writes(site) == 2);
}

TEST_CASE("binary and multi-state Outputs command their displays") {
  Bms site;
  site.write(input_out, "2102");
  CHECK(site.holds("input") == "hdmi2");
  CHECK(site.read(input_in) == "2102");
  site.write(power_out, "9100");
  site.run(30s);
  CHECK_FALSE(site.display("d").is_on());
  CHECK(site.read(power_in) == "9100");
  site.write(power_out, "9101", 1);
  site.run(30s);
  CHECK(site.read(power_in) == "9101");
}

TEST_CASE("a person's change stands against a BACnet Output until that is written again") {
  Bms site;
  site.write(volume_out, real_40);
  site.change_at_panel("d", "volume", number(30));
  site.run(2min);
  site.write(volume_out, real_20, 9);
  site.write(input_out, "2102");
  CHECK(site.read(volume_in) == real_30);
  CHECK(site.read(volume_out) == real_40);
  site.write(volume_out, real_40);
  CHECK(site.holds("volume") == "40");

  CHECK(outcome(site.command("d/volume/set", "7")) == "ok");
  site.run(2min);
  CHECK(site.holds("volume") == "7");
}

TEST_CASE("a BACnet Output outlasts an outage of its display, and not a restart of the bridge") {
  Bms site;
  site.cable("d").unplug();
  site.run(1min);
  site.write(volume_out, real_40);
  CHECK(site.reliability(volume_out) == "910c");
  CHECK(site.read(volume_in) == real_20);
  site.cable("d").plug_in();
  site.run(2min);
  CHECK(site.holds("volume") == "40");
  CHECK(site.reliability(volume_out) == "9100");

  site.cable("d").unplug();
  site.run(1min);
  site.change_at_panel("d", "volume", number(3));
  site.cable("d").plug_in();
  site.run(2min);
  CHECK(site.holds("volume") == "40");

  site.stop_bridge();
  site.change_at_panel("d", "volume", number(30));
  site.start_bridge(bacnet_table() + numbered_display());
  site.run(1min);
  CHECK(site.read(volume_out) == real_30);
  CHECK(volume_writes(site) == 2);
}

TEST_CASE("a BACnet Output ranks below a locked desired state and above the other sources") {
  Bms site;
  const auto desire = [&](const char* payload) {
    site.deliver({"display2mqtt/d/desired", payload, true});
    site.run(10s);
  };
  desire(R"({"volume":5})");
  site.write(volume_out, real_40);
  CHECK(site.holds("volume") == "40");
  desire(R"({"volume":6,"locked":true})");
  site.write(volume_out, real_30);
  CHECK(site.holds("volume") == "6");
  desire(R"({"volume":5})");
  CHECK(site.holds("volume") == "30");
  site.write(volume_out, "00");
  CHECK(site.holds("volume") == "5");
}

TEST_CASE("a group's BACnet Output commands its members, and the one written last wins") {
  Bms site{numbered_pair()};
  site.write(volume_of_pair, real_40);
  CHECK(site.holds("volume") + site.holds("volume", "e") == "4040");
  CHECK(site.read("0000138b") == real_40);
  CHECK(site.read(volume_out, "1957 2908") == "00");

  site.write(volume_out, real_30, 16);
  CHECK(site.holds("volume") + site.holds("volume", "e") == "3040");
  CHECK(site.reliability("0000138b") == "9107");
  site.try_write(volume_out, real_30, 16);
  site.write(volume_of_pair, real_20);
  CHECK(site.holds("volume") + site.holds("volume", "e") == "2020");
  site.write(volume_of_pair, "00");
  CHECK(site.holds("volume") + site.holds("volume", "e") == "3020");
}

TEST_CASE("a BACnet Output is unreliable while its command fails") {
  Bms site{numbered_pair()};
  const auto* const output = GENERATE(as<const char*>{}, volume_out, volume_of_pair);
  refuse_volume(site);
  site.write(output, real_40);
  site.write(output, real_40);
  CHECK(site.reliability(output) == "9107");
  CHECK(site.read(output, "196f") == "820440");
  CHECK(site.read(volume_in) == real_20);
  CHECK(site.reliability(volume_in) == "9100");

  SECTION("until it works") {
    site.cable("d").script = {};
    site.run(2min);
    CHECK(site.read(volume_in) == real_40);
  }
  SECTION("until another value wins") { site.write(output, real_20, 7); }
  CHECK(site.reliability(output) == "9100");
}

TEST_CASE("only BACnet writers write, and several writes stop at the first that is refused") {
  const Log log;
  Bms site;
  CHECK(site.try_write(volume_out, real_40, 8, visitor) == tight("50010f 9102 9128"));
  CHECK(log.lines_with("192.0.2.99 may not write").size() == 1);
  const auto* const three =
      "00050110 0c00400067 1e 0955 2e4441f000002f 3908 1f 0c03800066 1e 0955 2e21002f 0955 2e21022f 1f";
  CHECK(site.ask(three, visitor) == tight("500110 0e 9102 9128 0f 1e 0c00400067 1955 1f"));
  CHECK(site.ask("00050110 0c00400067 1e 0955 2e4441f000002f 1f 0c0380") == "600104");
  site.run(10s);
  CHECK(volume_writes(site) == 0);

  CHECK(site.ask(three) == tight("500110 0e 9102 9125 0f 1e 0c03800066 1955 1f"));
  site.run(10s);
  CHECK(site.holds("volume") + " " + site.holds("input") == "30 hdmi1");
  CHECK(site.ask("00050110 0c03800066 1e 0955 2e21022f 1f") == "200110");

  site.start_bridge("[bacnet]\ndevice_instance = 1000\n" + numbered_display());
  CHECK(site.try_write(volume_out, real_40) == tight("50010f 9102 9128"));
}

TEST_CASE("a flood of BACnet writes leaves the line to others too") {
  Bms site;
  site.send("d/input/set", "hdmi2");
  for (int i = 0; i < 1000; ++i) {
    site.try_write(volume_out, i % 2 == 0 ? real_30 : real_40);
    site.run(2ms);
  }
  CHECK(outcomes(site, "d") == Texts{"input ok"});
  site.run(10s);
  CHECK(site.holds("volume") == "40");
  CHECK(volume_writes(site) <= 41);
}

TEST_CASE("priority arrays follow their display through a reload, and end with its number") {
  Bms site;
  site.write(volume_out, real_40);
  site.reload(bacnet_table() + numbered_display("d", 2));
  CHECK(site.read(volume_out) == tight("50010c 9101 911f"));
  CHECK(site.read("004000cb", "1957 2908") == real_40);
  site.run(10s);
  CHECK(site.cable("d").connections == 1);
  CHECK_FALSE(site.retained("d/target").empty());

  const auto without = GENERATE(display_table("d", "philips-sicp", "/dev/d"),
                                numbered_display("d", 2, "exclude = 'volume'"), std::string{});
  site.reload(bacnet_table() + without);
  site.run(10s);
  site.reload(bacnet_table() + numbered_display());
  site.run(20s);
  CHECK(site.read(volume_out, "1957 2908") == "00");
  CHECK(site.retained("d/target").empty());
}

}  // namespace d2m::test
