#include "tests/support/model_files.hpp"
#include "tests/support/settings.hpp"

namespace d2m::test::protocol_files {
namespace {

const std::string frames = "format = 2\n[binary]\nrequest = 'AA [..] FE'\nreply = 'AB [..] FE'\naccepted = '06'\n";
const std::string power =
    "[properties.power]\nread = '01'\nwrite = '02 {value}'\nreply = '01 {value}'\ncodes = { on = '01', off = '00' }\n";

std::string first_mistake(const std::string& text) {
  Problems problems;
  CHECK(read_model_file(text, "acme.toml", nullptr, problems) == nullptr);
  REQUIRE_FALSE(problems.empty());
  return to_text(problems.front());
}

const Protocol& wired(const std::string& keys) {
  static Loaded loaded;
  loaded = load("[displays.d]\n" + keys);
  REQUIRE(loaded.settings.lines.size() == 1);
  return *loaded.settings.lines.front().protocol;
}

}  // namespace

TEST_CASE("protocol file: a mistake in a frame names file, line and key") {
  CHECK(model_from(frames + power)->properties.size() == 1);
  const auto [layout, words] = GENERATE(table<std::string, std::string>({
      {"AA [.. FE", "square brackets do not pair up"},
      {"AA FE", "needs the message"},
      {"?? [..] FE", "must start with a fixed byte"},
      {"AA [..] {sum}", "needs a {length} before it"},
      {"AA [..] {length} FE", "{length} needs a [..] behind it"},
      {"AA {length:3} [..]", "1 or 2 bytes"},
      {"AA {length} [..] {crc}", "braces hold length or id"},
      {"AA {length} [..] {xor from 0}", "counts from byte 1"},
      {"AG [..] FE", "AG is not a byte"},
      {"AA [..] [..] FE", "may each stand once"},
  }));
  const auto message =
      first_mistake("format = 2\n[binary]\nrequest = '" + layout + "'\nreply = 'AB [..] FE'\n" + power);
  CHECK_CONTAINS(message, "acme.toml:3: binary.request: ");
  CHECK_CONTAINS(message, words);
}

TEST_CASE("protocol file: a mistake in a property names file, line and key") {
  const auto [row, words] = GENERATE(table<std::string, std::string>({
      {"volume = { read = '0G' }", "volume.read: 0G is not a byte"},
      {"volume = { write = '03 {value:99}' }", "volume.write: braces hold"},
      {"volume = { write = \"03 'A {value}\" }", "volume.write: a ' is not closed"},
      {"volume = { with = 'nothing' }", "volume.with: "},
      {"volume = { with = 'power', at = [3, 2] }", "volume.at: "},
      {"volume = { with = 'power', scale = [0, 1] }", "volume.scale: "},
      {"volume = { with = 'power', step = 7 }", "must divide the range"},
      {"volume = { write = '03 {value:1}', read = '03', reply = '03 {value:1}', range = [0, 300] }",
       "300 would be read back as 44"},
      {"volume = { write = '03 {value}', toggles = true }", "only for a switch with a read"},
      {"volume = { write = '03 {value}', timeout = '1h' }", "at most 3m"},
      {"mute = { with = 'power', codes = { on = '1', off = '00' } }", "1 is not a byte"},
      {"input = { with = 'power', codes = { hdmi1 = '01' }, read_codes = { vga1 = '02' } }",
       "\"vga1\" is not among codes"},
      {"model = { read = '05', encoding = 'hex_digits' }", "hex_digits is for a number"},
      {"mute = { read = '05', codes = { on = '01', off = '00' }, phase = { read = '06' } }", "is a table of power"},
  }));
  const auto message = first_mistake(frames + power + "[properties]\n" + row);
  CHECK_CONTAINS(message, "acme.toml:12: properties.");
  CHECK_CONTAINS(message, words);
}

TEST_CASE("protocol file: an example that does not hold is a mistake, shown in hex") {
  CHECK_CONTAINS(
      first_mistake(frames + power +
                    "[[examples]]\nget = 'power'\nvalue = 'ON'\nrequest = 'AA 02 FE'\nreply = 'AB 01 01 FE'"),
      R"(the request would be "AA 01 FE", not "AA 02 FE")");
}

TEST_CASE("protocol file: later keys ask for their format, and a login for a known name") {
  const std::string line = "[properties.power]\nread = 'P?'\ncodes = { on = '1', off = '0' }\n";
  for (const auto* keys :
       {"[text]\nwait = 'W'\n", "[text]\nrefused = 'E{any}'\n", "[lan]\nlogin = 'jvc'\n", "[binary]\n"})
    CHECK_CONTAINS(first_mistake(keys + line), "needs format = 2");
  CHECK_CONTAINS(first_mistake("format = 2\n[lan]\nlogin = 'adpc'\n" + line), "acme.toml:3: lan.login: unknown login");
}

TEST_CASE("wiring: lan on the usual port, serial anywhere else, or as the key says") {
  CHECK(wired("protocol = 'epson'\nport = 'tcp://a'").is_on_lan());
  CHECK(wired("protocol = 'epson'\nport = 'a:3629'").is_on_lan());
  CHECK(wired("protocol = 'epson'\nport = 'a:4001'\nwiring = 'LAN'").is_on_lan());
  CHECK_FALSE(wired("protocol = 'epson'\nport = 'a:4001'").is_on_lan());
  CHECK_FALSE(wired("protocol = 'epson'\nport = 'telnet://a:3629'").is_on_lan());
  CHECK_FALSE(wired("protocol = 'epson'\nport = 'a:3629'\nwiring = 'serial'").is_on_lan());
  CHECK(wired("protocol = 'sony-adcp'\nport = '/dev/a'").format.parity == CharacterFormat::even);
  const auto problems = [](const std::string& keys) {
    return problems_in("[displays.d]\nprotocol = 'epson'\n" + keys);
  };
  CHECK_CONTAINS(problems("port = '/dev/a'\nwiring = 'lan'"), "wiring: lan is for the display's own network port");
  CHECK_CONTAINS(problems("port = 'a:1'\nwiring = 'net'"), "neither lan nor serial");
  CHECK_CONTAINS(to_text(load("[displays.d]\nprotocol = 'epson'\nport = 'a:1'\npassword = 'x'").warnings.at(0)),
                 "set wiring = \"lan\"");
  CHECK_CONTAINS(problems("port = 'tcp://a'\nusername = 'x'"), "epson has no login that takes one");
}

}  // namespace d2m::test::protocol_files
