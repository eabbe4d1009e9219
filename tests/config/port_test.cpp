#include "config/port.hpp"

#include "config/shard.hpp"
#include "tests/support/catch.hpp"
#include "tests/support/scratch.hpp"
#include "tests/support/settings.hpp"

namespace d2m::test {
namespace {

std::string samsung_at(const std::string& port, const std::string& keys = {}, int address = 1) {
  return fmt::format("[displays.d{0}]\nprotocol = 'samsung-mdc'\nport = '{1}'\naddress = {0}\n{2}\n", address, port,
                     keys);
}

LineSettings only_line_of(const std::string& text) {
  REQUIRE(problems_in(text).empty());
  const auto lines = load(text).settings.lines;
  REQUIRE(lines.size() == 1);
  return lines.front();
}

}  // namespace

TEST_CASE("port: each spelling has one usual form") {
  const auto [written, usual] = GENERATE(table<std::string, std::string>({
      {"socket://127.0.0.1:5000", "tcp://127.0.0.1:5000"},
      {"SOCKET://Wall", "tcp://wall:1515"},
      {" TCP://wall:1/ ", "tcp://wall:1"},
      {"wall:4001", "tcp://wall:4001"},
      {"com3:4001", "tcp://com3:4001"},
      {"telnet:23", "tcp://telnet:23"},
      {"192.0.2.10", "tcp://192.0.2.10:1515"},
      {"[2001:DB8::1]", "tcp://[2001:db8::1]:1515"},
      {"Telnet://wall:4001", "telnet://wall:4001"},
      {"RFC2217://[fe80::1%eth0]:4001/", "rfc2217://[fe80::1%eth0]:4001"},
      {"/dev/serial/by-path/pci-0:1?", "/dev/serial/by-path/pci-0:1?"},
      {"./192.0.2.10", "192.0.2.10"},
  }));
  const auto line = only_line_of(samsung_at(written));
  CHECK(line.port == usual);
  CHECK(line.tcp.has_value() == (usual.find("://") != std::string::npos));
  CHECK((line.server_mode == LineSettings::telnet) == usual.starts_with("telnet"));
  CHECK((line.server_mode == LineSettings::rfc2217) == usual.starts_with("rfc2217"));
}

TEST_CASE("port: each wrong spelling names its cause") {
  const auto [written, cause] = GENERATE(table<std::string, std::string>({
      {"COM3", "a name from Windows"},
      {"com12:", "a name from Windows"},
      {R"(\\.\COM10)", "a name from Windows"},
      {"ttyUSB0", "neither a device path"},
      {"wall.example", "neither a device path"},
      {"4001", "neither a device path"},
      {"", "neither a device path"},
      {"http://wall:80", R"("http" is not tcp, telnet or rfc2217)"},
      {"rfc2217://wall:4001?ign_set_control", "no options after ?"},
      {"socket://wall:4001/logging=debug", "has no path"},
      {"telnet://wall:65536", "from 1 to 65535"},
      {"wall:0", "from 1 to 65535"},
      {"telnet://wall", "needs a port number"},
      {"rfc2217://192.0.2.10", "needs a port number"},
      {"telnet://:23", "not a host name"},
      {"192.0.2.256", "not a host name or IP address"},
      {"2001:db8::1", "goes in brackets"},
  }));
  CHECK_CONTAINS(problems_in(samsung_at(written)), "site.toml:3: displays.d1.port: ");
  CHECK_CONTAINS(problems_in(samsung_at(written)), cause);
}

TEST_CASE("port: the protocol decides whether it needs a number, and may be a serial server's") {
  CHECK_CONTAINS(problems_in("displays.a = { protocol = 'popai', port = '192.0.2.10' }"), "needs a port number");
  CHECK_CONTAINS(problems_in("displays.a = { protocol = 'pjlink', port = 'telnet://a:1' }"), "no serial form");
}

TEST_CASE("port: one host and port is one line, in one mode") {
  CHECK(only_line_of(samsung_at("192.0.2.10") + samsung_at("socket://192.0.2.10:1515", "", 2)).chain);
  CHECK(only_line_of(samsung_at("[2001:db8::1]") + samsung_at("tcp://[2001:db8:0::01]", "", 2)).chain);
  CHECK(problems_in(samsung_at("wall:1") + samsung_at("telnet://WALL:1", "", 2)) ==
        "site.toml:8: displays.d2.port: telnet://wall:1 clashes with tcp://wall:1, which d1 uses; a server's port has "
        "one mode");
}

TEST_CASE("port: its shard does not depend on spelling or mode") {
  const auto scheme = GENERATE(as<std::string>{}, "tcp://", "", "socket://", "telnet://", "rfc2217://");
  std::string shards;
  for (int port = 1; port <= 12; ++port) {
    for (int index = 0; index < 3; ++index) {
      auto settings = load(samsung_at(fmt::format("{}192.0.2.1:{}", scheme, port))).settings;
      keep_shard(settings, {index, 3});
      if (!settings.lines.empty()) shards += std::to_string(index);
    }
  }
  CHECK(shards == "222121000102");
}

TEST_CASE("port: the format comes from any display of the line, from defaults, an inventory or options") {
  CHECK(to_text(only_line_of(samsung_at("/dev/a")).format) == "8N1");
  CHECK(to_text(only_line_of("defaults.stop_bits = 2\n" + samsung_at("/dev/a", "parity = 'Even'") +
                             samsung_at("/dev/a", "data_bits = 7", 2))
                    .format) == "7E2");
  const Scratch folder;
  const auto sheet = folder.write("a.csv",
                                  "id;protocol;port;Parity;Data bits;Stop-bits;Broadcast\n"
                                  "a;lg;rfc2217://a:1;O;7.0;2;TRUE\n");
  const auto listed = only_line_of("inventory = '" + sheet + "'");
  CHECK(to_text(listed.format) == "7O2");
  CHECK(listed.broadcast);
  const auto direct = settings_for_one_display({{"protocol", "lg"}, {"port", "/dev/a"}, {"parity", "odd"}});
  CHECK(to_text(direct.settings.lines.at(0).format) == "8O1");
}

TEST_CASE("port: a baud rate may be written as a spreadsheet does") {
  for (const std::string baud : {"19200.0", "19,200", "19.200", "19 200"})
    CHECK(only_line_of(samsung_at("/dev/a", "baud = '" + baud + "'")).baud == 19200);
  for (const std::string baud : {"19.2", "1,9200", "19200.000", ".300"})
    CHECK_CONTAINS(problems_in(samsung_at("/dev/a", "baud = '" + baud + "'")), "not one of the baud rates");
}

TEST_CASE("port: a profile's baud rate is set through rfc2217") {
  CHECK(only_line_of("[defaults]\nport = 'rfc2217://a:1'\n[displays]\na.protocol = 'iiyama-sicp'\n"
                     "b = { profile = 'iiyama-lh42uhs', address = 2 }")
            .baud == 115200);
}

TEST_CASE("port: displays that contradict each other are both named") {
  const auto [first, second, problem] = GENERATE(table<std::string, std::string, std::string>({
      {"parity = 'even'", "parity = 'odd'", "parity: odd clashes with even parity, which d1 uses on tcp://a:1515"},
      {"data_bits = 7", "data_bits = 8", "data_bits: 8 clashes with 7 data bits, which d1 uses on"},
      {"stop_bits = 1", "stop_bits = 2", "stop_bits: 2 clashes with 1, which d1 uses on"},
      {"broadcast = true", "broadcast = false", "broadcast: false clashes with true, which d1 uses on"},
      {"password = '0123'", "password = '4567'", "password: d2 has another PIN than d1 on tcp://a:1515; a line has"},
      {"", "parity = 'mark'", R"(parity: "mark" is not "none", "even" or "odd")"},
      {"", "data_bits = 9", R"(data_bits: "9" is not a whole number from 7 to 8)"},
      {"", "stop_bits = 1.5", R"(stop_bits: "1.5" is not a whole number from 1 to 2)"},
      {"", "broadcast = 'all'", R"(broadcast: "all" is neither true nor false)"},
  }));
  CHECK_CONTAINS(problems_in(samsung_at("tcp://a", first) + samsung_at("tcp://a", second, 2)),
                 "site.toml:10: displays.d2." + problem);
}

TEST_CASE("port: a format that only the serial server can set gets a warning") {
  const Scratch folder;
  const auto sheet = folder.write("a.csv", "id,protocol,port,parity\na,lg,telnet://a:1,even\nb,lg,tcp://b:1,none\n");
  const auto loaded = load("inventory = '" + sheet + "'");
  CHECK(loaded.problems.empty());
  REQUIRE(loaded.warnings.size() == 1);
  CHECK_CONTAINS(to_text(loaded.warnings[0]), "row 2, column D (parity): has no effect on this port");
  CHECK(settings_for_one_display({{"protocol", "lg"}, {"port", "a:1"}, {"parity", "odd"}}).problems.empty());
}

TEST_CASE("port: a line broadcasts only if each of its displays says so") {
  const std::string yes = "broadcast = true";
  CHECK(only_line_of(samsung_at("/dev/a", yes) + samsung_at("/dev/a", yes, 2)).broadcast);
  CHECK(only_line_of("defaults." + yes + "\n" + samsung_at("/dev/a") + samsung_at("/dev/a", "", 2)).broadcast);
  for (const int without : {1, 2, 3}) {
    std::string text;
    for (const int address : {1, 2, 3}) text += samsung_at("/dev/a", address == without ? "" : yes, address);
    CHECK_FALSE(only_line_of(text).broadcast);
    REQUIRE(load(text).warnings.size() == 1);
    CHECK_CONTAINS(load(text).warnings[0].message, fmt::format("has it and d{} does not", without));
  }
}

TEST_CASE("port: a PIN has four or six digits, and serves its whole line") {
  const Scratch folder;
  const auto file = "password_file = '" + folder.write("pin", "012345 \r\n") + "'";
  const auto line = only_line_of(samsung_at("a:1") + samsung_at("a:1", file, 2) + samsung_at("a:1", "", 3));
  for (const auto& each : line.displays) CHECK(each.password == "012345");
  for (const std::string pin : {"987", "98765", "9876543", "98x6", "-987"}) {
    CHECK(problems_in(samsung_at("a:1", "password = '" + pin + "'")) ==
          "site.toml:5: displays.d1.password: the PIN of secured mode has 4 or 6 digits, counting any leading zeros");
  }
  for (const auto* port : {"/dev/a", "telnet://a:1"})
    CHECK_CONTAINS(problems_in(samsung_at(port, file)), "password_file: secured mode and its PIN are only for");
}

TEST_CASE("port: a default password that cannot be a PIN is left to the other protocols") {
  CHECK(only_line_of("defaults.password = 's3cret'\n" + samsung_at("a:1")).displays.at(0).password.empty());
  CHECK(only_line_of("defaults.password = '0123'\n" + samsung_at("/dev/a")).displays.at(0).password.empty());
  CHECK(only_line_of("defaults.password = '0123'\n" + samsung_at("a:1")).displays.at(0).password == "0123");
}

}  // namespace d2m::test
