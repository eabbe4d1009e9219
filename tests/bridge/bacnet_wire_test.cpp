#include "tests/bridge/bms.hpp"
#include "tests/support/log.hpp"

namespace d2m::test {
namespace {

const std::string i_am = tight("1000 c4020003e8 2205c4 9101 2203e7");
/// For a client that takes segments of 50 bytes.
constexpr const char* read_object_list = "02400a0c 0c020003e8 194c";
const Texts object_list_segments{tight("3c0a00100c 0c020003e8 194c 3e c4020003e8 c400c00065 c401000065 c403400066 "
                                       "c403800066 c400000067 c400400067 c400"),
                                 tight("3c0a01100c c00068 c401000068 c400000069 c400400069 c400c0006b c40100006b "
                                       "c400c00078 c400c00079 c40340007a c403"),
                                 tight("380a02100c 40007b c40340007c c40000007d c40000007e 3f")};

}  // namespace

TEST_CASE("BACnet tags take the fewest bytes, and longer lengths their own") {
  const auto hex = [](const bacnet::Writer& writer) { return lower(to_hex(writer.bytes, "")); };
  CHECK(hex(bacnet::Writer{}.whole(0).whole(255).whole(256).whole(65536).whole(16777216)) ==
        tight("2100 21ff 220100 23010000 2401000000"));
  CHECK(hex(bacnet::Writer{}.null().boolean(true).boolean(false).boolean(2, true).real(-1.5F)) ==
        tight("00 11 10 2901 44bfc00000"));
  CHECK(hex(bacnet::Writer{}.text("abc").text("abcd").bits(9, {0, 8})) == tight("7400616263 75050061626364 83078080"));
  CHECK(hex(bacnet::Writer{}.text(std::string(252, 'a'))).starts_with("75fd0061"));
  CHECK(hex(bacnet::Writer{}.text(std::string(253, 'a'))).starts_with("75fe00fe0061"));

  const auto bytes = from_hex("3e 11 0e f92005 0f 65fe0002abcd 3f 4908");
  bacnet::Reader reader{bytes};
  CHECK(to_hex(reader.enclosed(3)) == "11 0E F9 20 05 0F 65 FE 00 02 AB CD");
  CHECK(reader.whole(4) == 8);
  CHECK(reader.at_end());
}

TEST_CASE("BACnet requests are answered as an independent server answers them") {
  Bms site;
  const auto check = [&](const char* request, const char* answer) { CHECK(site.exchange(request) == tight(answer)); };
  CHECK(site.heard().empty());
  check("810a000e 0100 1008 0a03e8 1a03e8", "810a0015 0100 1000 c4020003e8 2205c4 9101 2203e7");
  check("810a0015 010c0005010c 0005010c 0c00000067 1955",
        "810a001c 01200005010cff 30010c 0c00000067 1955 3e 4441a00000 3f");
  check("810a0017 0104 0245010e 0c00000067 1e 0955 096f 0957 1f",
        "810a0028 0100 30010e 0c00000067 1e 2955 4e4441a000004f 296f 4e8204004f 2957 5e910291205f 1f");
  check("810a001a 0104 0245020f 0c00400067 1955 3e 4442200000 3f 4908", "810a0009 0100 20020f");
  check("810a0016 0104 0245030f 0c00400067 1955 3e 00 3f 4908", "810a0009 0100 20030f");
  check("810a001a 0104 0245040f 0c00400067 1955 3e 4442ca0000 3f 4908", "810a000d 0100 50040f 9102 9125");
  check("810a0016 0104 02450505 0901 1c00000067 2900 3a012c", "810a0009 0100 200505");
  site.run(1ms);
  CHECK(site.heard() ==
        Texts{tight("810a0029 0100 1002 0901 1c020003e8 2c00000067 3a012c 4e 0955 2e4441a000002f 096f 2e8204002f 4f")});
  // The priority of the network layer comes back.
  check("810a0011 0107 0005010c 0c023fffff 1962", "810a0014 0103 30010c 0c020003e8 1962 3e 2101 3f");
}

TEST_CASE("the BACnet device is found by number, object and name, also through a BBMD") {
  Bms site{bacnet_table("listen = '192.0.2.2'\ndevice_name = 'HQ'") + numbered_display()};
  CHECK(site.heard() == Texts{tight("810b0019 0120ffff00ff") + i_am});
  CHECK(site.last_receiver == "192.0.2.255:47808");

  CHECK(site.exchange("810b000c 0120ffff00ff 1008", visitor) == "810a00150100" + i_am);
  CHECK(site.last_receiver == "192.0.2.99:50000");
  CHECK(site.exchange("8104000e c6336407bac1 0100 1008") == "810a00150100" + i_am);
  CHECK(site.last_receiver == "198.51.100.7:47809");
  CHECK(site.ask("1008 0900 1a03e7").empty());
  CHECK(site.ask("1008 0a03e9 1b3fffff").empty());

  const auto has_power = tight("1001 c4020003e8 c400c00065 750800642e706f776572");
  CHECK(site.ask("1007 2c00c00065") == has_power);
  CHECK(site.ask("1007 0a03e8 1a03e8 3d0800642e706f776572") == has_power);
  CHECK(site.ask("1007 3b004851") == tight("1001 c4020003e8 c4020003e8 73004851"));
  CHECK(site.ask("1007 3d1000642e706f7765725f636f6d6d616e64").starts_with(tight("1001 c4020003e8 c401000065")));
  CHECK(site.ask("1007 0900 1901 2c00c00065").empty());
  CHECK(site.ask("1007 2c00c000c9").empty());
  CHECK(site.ask("1007 3c00642e78").empty());
}

TEST_CASE("a bad BACnet request gets the standard's refusal") {
  Bms site;
  const std::vector<std::pair<const char*, const char*>> cases{
      {"0005010c 0c000000cb 1955", "50010c 9101 911f"},       // no such number
      {"0005010c 0c0000006a 1955", "50010c 9101 911f"},       // this protocol has no backlight
      {"0005010c 0c00c00067 1955", "50010c 9101 911f"},       // volume is not binary
      {"0005010c 0c020003e9 194d", "50010c 9101 911f"},       // another device
      {"0005010c 0c00000067 1908", "50010c 9102 9120"},       // ALL is for service 14
      {"0005010c 0c00400067 1957 2911", "50010c 9102 912a"},  // slot 17
      {"0005010c 0c00000067 1955 2900", "50010c 9102 9132"},
      {"0005010f 0c00000067 1955 3e 4442200000 3f", "50010f 9102 9128"},  // an Input
      {"0005010f 0c00400067 1968 3e 4442200000 3f", "50010f 9102 9128"},
      {"0005010f 0c00400067 1955 3e 4442200000 3f 4906", "50010f 9102 9128"},
      {"0005010f 0c00400067 1955 3e 2128 3f", "50010f 9102 9109"},
      {"0005010f 0c00400067 1955 3e 4442200000 00 3f", "50010f 9102 9109"},
      {"0005010f 0c01000065 1955 3e 11 3f", "50010f 9102 9109"},
      {"0005010f 0c00400067 1955 3e 447fc00000 3f", "50010f 9102 9125"},  // NaN
      {"0005010f 0c00400067 1955 3e 44bdcccccd 3f", "50010f 9102 9125"},  // -0.1
      {"0005010f 0c01000065 1955 3e 9102 3f", "50010f 9102 9125"},
      {"0005010f 0c03800066 1955 3e 2100 3f", "50010f 9102 9125"},
      {"0005010f 0c03800066 1955 3e 21ff 3f", "50010f 9102 9125"},
      {"00050105 0901 1c020003e8 2900", "500105 9101 912d"},
      {"00050105 0901 1c000000cb 2900", "500105 9101 911f"},
      {"00050114 0900", "600109"},
      {"0005010c c400000067 1955", "600104"},
      {"0005010c 0c000000", "600104"},
      {"0005010f 0c00400067 1955 3e 43422000 3f", "600104"},
      {"0005010c 0c00000067", "600105"},
      {"0005010e 0c00000067 1e 1f", "600105"},
      {"0005010e 0c00000067 1e 0955", "600105"},
      {"00050105 0901 1c00000067 3905", "600105"},
      {"0005010f 0c00400067 1955 3e 00 3f 4911", "600106"},
      {"0005010f 0c00400067 1955 3e 00 3f 4900", "600106"},
      {"0005010c 0c00000067 1955 3900", "600107"},
      {"00050111 1903", "600108"},
      {"0c050100010c 0c00", "710104"},
  };
  for (const auto& [request, answer] : cases) {
    CAPTURE(request);
    CHECK(site.ask(request) == tight(answer));
  }
  CHECK(site.bridge()->bacnet().status().errors == cases.size());
  CHECK(site.read(volume_out, "1957") == std::string(32, '0'));
}

TEST_CASE("a datagram that is malformed or not for the BACnet device gets no answer") {
  Bms site;
  for (const auto* malformed :
       {"", "81", "820a0008 0100 1008", "810a0009 0100 1008", "810a0008 0200 1008", "810a0006 0100",
        "810c0008 0100 1008", "810a0009 0104 000501", "810a0008 0100 8000", "810a000a 0100 1008 0901",
        "810a000b 0108 000500 1008", "810a000a 0108 000509 10", "8104000e ffffffffbac0 0100 1008",
        "810b0011 0104 0005010c 0c00000067 1955", "810a0015 0124ffff00ff 0005010c 0c00000067 1955",
        "8104001e c0000205bac0 0104 0005010f 0c00400067 1955 3e 4442200000 3f"}) {
    CAPTURE(malformed);
    const auto before = site.bridge()->bacnet().status().dropped;
    CHECK(site.exchange(malformed).empty());
    CHECK(site.bridge()->bacnet().status().dropped == before + 1);
  }
  const auto dropped = site.bridge()->bacnet().status().dropped;
  for (const auto* routine :
       {"810b0007 0180 00", "810b000c 0120000700ff 1008", "810b0015 0100 1000 c4020003e9 2205c4 9101 2203e7"})
    CHECK(site.exchange(routine).empty());
  CHECK(site.bridge()->bacnet().status().dropped == dropped);
  CHECK(site.bridge()->bacnet().status().clients.empty());

  CHECK(site.exchange("81020004") == "810000060020");
  CHECK(site.exchange("81050006 012c") == "810000060030");
  CHECK(site.exchange("81090008 0100 1008") == "810000060060");
}

TEST_CASE("a long BACnet reply comes in segments, a window at a time") {
  Bms site;
  const auto& segments = object_list_segments;
  CHECK(site.ask(read_object_list) == segments[0]);
  CHECK(site.ask(read_object_list).empty());
  CHECK(site.ask("400a0002", visitor).empty());

  SECTION("to the end") {
    CHECK(site.ask("400a0002") == segments[1] + " " + segments[2]);
    CHECK(site.ask("400a0002").empty());
    CHECK(site.ask("420a0102") == segments[2]);
    CHECK(site.ask("400a0202").empty());
    site.run(10s);
    CHECK(site.heard().empty());
  }
  SECTION("with three repeats for a client that has gone") {
    CHECK(site.ask("400a0001") == segments[1]);
    site.run(1900ms);
    CHECK(site.heard().empty());
    site.run(20s);
    CHECK(site.heard_apdus() == Texts(3, segments[1]));
  }
  SECTION("until the client aborts") {
    CHECK(site.ask("700a00").empty());
    site.run(10s);
    CHECK(site.heard().empty());
  }
  CHECK(site.ask(read_object_list) == segments[0]);
}

TEST_CASE("BACnet replies and transfers are bounded") {
  Bms site;
  CHECK(site.ask("00400a0c 0c020003e8 194c") == "710a04");
  CHECK(site.ask("02100a0c 0c020003e8 194c") == "710a01");
  const auto lists_of_objects = [&](std::size_t times) {
    std::string request = "02700a0e 0c020003e8 1e";
    while (times-- > 0) request += "094c";
    return site.ask(request + "1f", visitor);
  };
  // Each takes 104 bytes, and 64 segments hold 2,880.
  CHECK(lists_of_objects(28) == "710a01");
  CHECK(lists_of_objects(27).starts_with("3c0a00100e"));

  const auto start = [&](std::uint32_t host, std::uint16_t port) {
    return site.ask(read_object_list, {0x0A000000 + host, port});
  };
  site.run(10s);
  site.heard();
  for (std::uint32_t host = 1; host <= 4; ++host) {
    for (std::uint16_t port = 1; port <= 4; ++port) CHECK(start(host, port) == object_list_segments[0]);
    CHECK(start(host, 5) == "710a09");
  }
  CHECK(start(5, 1) == "710a09");
  CHECK(site.read(volume_in) == real_20);
  site.run(10s);
  site.heard();
  CHECK(start(5, 1) == object_list_segments[0]);

  for (std::uint32_t host = 100; host < 300; ++host) site.ask("1008", {0x0A000000 + host, 1});
  CHECK(site.bridge()->bacnet().status().clients.size() == 64);
}

TEST_CASE("a writer can silence the BACnet device, for a time or until further notice") {
  Bms site;
  CHECK(site.ask("00050111 1901", visitor) == tight("500111 9105 911d"));
  CHECK(site.ask("00050111 0902 1901 2b006162") == "200111");
  site.run(119s);
  CHECK(site.read(volume_in).empty());
  CHECK(site.ask("1008").empty());
  site.run(2s);
  CHECK(site.read(volume_in) == real_20);

  CHECK(site.ask("00050111 1902") == "200111");
  CHECK(site.ask("00050105 0901 1c00000067 2900") == "200105");
  site.run(5min);
  CHECK(site.ask("1008") == i_am);
  CHECK(site.ask("00050111 1900") == "200111");
  site.run(1ms);
  CHECK(site.heard().size() == 1);
}

TEST_CASE("the BACnet device stays registered with its BBMD") {
  const Log log;
  constexpr Ipv4Endpoint bbmd{0x7F000009, 47808};
  Bms site{bacnet_table("bbmd = '127.0.0.9'")};
  const auto& status = site.bridge()->bacnet().status();
  CHECK(site.heard() == Texts(2, "81050006012c"));
  CHECK(site.last_receiver == "127.0.0.9:47808");
  CHECK(site.exchange("81000006 0000", visitor).empty());
  CHECK(site.exchange("81000006 0030", bbmd).empty());
  CHECK(status.registered == false);

  site.run(5s);
  CHECK(site.heard().size() == 1);
  CHECK(site.exchange("81000006 0000", bbmd) == tight("81090019 0120ffff00ff") + i_am);
  CHECK(status.registered == true);
  site.run(149s);
  CHECK(site.heard().empty());
  site.run(1s);
  CHECK(site.heard() == Texts{"81050006012c"});
  CHECK(site.exchange("81000006 0000", bbmd).empty());
  site.run(290s);
  CHECK(status.registered == true);
  site.run(1h);
  CHECK(status.registered == false);
  CHECK(log.lines_with("BBMD at 127.0.0.9:47808").size() == 3);
}

}  // namespace d2m::test
