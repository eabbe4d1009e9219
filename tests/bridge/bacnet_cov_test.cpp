#include "tests/bridge/bms.hpp"

namespace d2m::test {
namespace {

/// Of process 1, for the volume's Input.
std::string notice(const std::string& head, const std::string& left, const std::string& value,
                   const char* flags = "00") {
  return tight(head + "0901 1c020003e8 2c00000067" + left + "4e 0955 2e" + value + "2f 096f 2e8204" + flags + "2f 4f");
}

std::string subscribe_as(Bms& site, int process, const char* confirmed, const Ipv4Endpoint& from = workstation) {
  return site.ask(fmt::format("00050105 0a{:04x} 1c00000067 29{}", process, confirmed), from);
}

}  // namespace

TEST_CASE("a BACnet subscriber hears of each change of value and of faults, until it cancels") {
  Bms site;
  CHECK(subscribe_as(site, 1, "00") == "200105");
  site.run(1min);
  CHECK(site.heard_apdus() == Texts{notice("1002", "3900", real_20)});
  CHECK(site.read(the_device, "1998") ==
        tight("0e 0e 1e 2100 6506c0000205bac0 1f 0f 1901 0f 1e 0c00000067 1955 1f 2900 3900"));

  site.change_at_panel("d", "input", "hdmi2");
  site.change_at_panel("d", "volume", number(30));
  site.run(10s);
  site.cable("d").unplug();
  site.run(1min);
  site.cable("d").plug_in();
  site.run(1min);
  CHECK(site.heard_apdus() ==
        Texts{notice("1002", "3900", real_30), notice("1002", "3900", real_30, "40"), notice("1002", "3900", real_30)});

  for (int twice = 0; twice < 2; ++twice) CHECK(site.ask("00050105 0901 1c00000067") == "200105");
  site.change_at_panel("d", "volume", number(40));
  site.run(10s);
  CHECK(site.heard().empty());
  CHECK(site.read(the_device, "1998").empty());
}

TEST_CASE("a BACnet subscription ends with its lifetime or its object") {
  Bms site;
  const auto& status = site.bridge()->bacnet().status();
  site.ask("00050105 0901 1c00000067 2900 393c");
  site.run(50s);
  site.heard();
  site.ask("00050105 0901 1c00000067 2900 393c");
  site.run(59s);
  CHECK(site.heard_apdus() == Texts{notice("1002", "393c", real_20)});
  CHECK(status.subscriptions == 1);
  site.run(2s);
  CHECK(status.subscriptions == 0);

  subscribe_as(site, 1, "01");
  site.reload(bacnet_table() + numbered_display("d", 1, "name = 'Renamed'"));
  site.run(1s);
  CHECK(status.subscriptions == 1);
  site.reload(bacnet_table() + numbered_display("d", 2));
  CHECK(status.subscriptions == 0);
  site.heard();
  site.run(20s);
  CHECK(site.heard().empty());
}

TEST_CASE("a subscriber behind a router hears of an Output as soon as it is written") {
  Bms site;
  CHECK(site.exchange("810a0017 010c0005010c 00050105 0901 1c01000065 2900", visitor) ==
        tight("810a000e 01200005010cff 200105"));
  site.run(1s);
  site.heard();
  site.try_write(power_out, "9100");
  site.run(1ms);
  CHECK(
      site.heard() ==
      Texts{tight("810a002a 01200005010cff 1002 0901 1c020003e8 2c01000065 3900 4e 0955 2e91002f 096f 2e8204002f 4f")});
  CHECK(site.last_receiver == "192.0.2.99:50000");
}

TEST_CASE("a confirmed notification is repeated until it is answered, and the next waits for that") {
  Bms site;
  subscribe_as(site, 1, "01");
  site.run(1s);
  const auto first = notice("00050001", "3900", real_20);
  CHECK(site.heard_apdus() == Texts{first});
  CHECK(outcome(site.command("d/volume/set", "30")) == "ok");
  CHECK(outcome(site.command("d/volume/set", "40")) == "ok");
  CHECK(site.ask("200001", visitor).empty());
  site.run(3s);
  CHECK(site.heard_apdus() == Texts{first});

  site.ask("200001");
  site.run(1min);
  CHECK(site.heard_apdus() == Texts(4, notice("00050101", "3900", real_40)));
  CHECK(site.bridge()->bacnet().status().subscriptions == 1);
}

TEST_CASE("a BACnet subscriber that does not answer holds up no other") {
  Bms site;
  for (int process = 1; process <= 40; ++process) subscribe_as(site, process, "01", visitor);
  site.run(1s);
  CHECK(site.heard().size() == 16);
  subscribe_as(site, 1, "00");
  site.run(1ms);
  CHECK(site.heard_apdus() == Texts{notice("1002", "3900", real_20)});
  site.run(1min);
  CHECK(site.heard().size() == 40 * 4 - 16);
}

TEST_CASE("BACnet subscriptions are bounded, and their notifications paced") {
  Bms site;
  const auto no_space = tight("500105 9103 9113");
  for (const auto& host : {workstation, visitor}) {
    int taken = 0;
    while (taken < 6000 && subscribe_as(site, taken, "00", host) == "200105") ++taken;
    CHECK(taken == 5000);
    CHECK(subscribe_as(site, 0, "00", {host.host, 1}) == no_space);
    CHECK(subscribe_as(site, 0, "00", host) == "200105");
  }
  CHECK(subscribe_as(site, 0, "00", {0x0A000001, 1}) == no_space);
  CHECK(site.ask("0275010c 0c020003e8 1998") == "710101");
  site.run(15ms);
  CHECK(site.heard().size() == 200);
  site.run(1s);
  CHECK(site.bridge()->datagrams.size() == 9800);
}

}  // namespace d2m::test
