#include "config/library.hpp"
#include "config/text_file.hpp"
#include "drivers/file_protocol/template.hpp"
#include "tests/bridge/sites.hpp"
#include "tests/support/scratch.hpp"
#include "tests/support/settings.hpp"

namespace d2m::test {
namespace {

std::string with_file(const std::string& key, const std::string& file) {
  return fmt::format("[displays.d]\n{} = '{}'\nport = '/dev/ttyUSB0'\n", key, file);
}

/// The problems of a file, without its folder.
std::string mistakes_in(const std::string& key, const std::string& text) {
  const Scratch folder;
  auto found = problems_in(with_file(key, folder.write("model.toml", text)));
  for (auto at = found.find(folder / ""); at != std::string::npos; at = found.find(folder / ""))
    found.erase(at, (folder / "").size());
  return found;
}

/// The TOML blocks of the manual's pages on profiles and protocol files.
Texts documented_files() {
  const auto page = read_file(SOURCE_DIR "/docs/profiles.md") + read_file(SOURCE_DIR "/docs/protocol-files.md");
  Texts blocks;
  for (auto at = page.find("```toml\n"); at != std::string::npos; at = page.find("```toml\n", at + 1)) {
    blocks.push_back(page.substr(at + 8, page.find("```", at + 8) - at - 8));
  }
  return blocks;
}

const std::string power_only = R"([text]
accepted = "OK"
[properties.power]
read = "PW?"
write = "PW{value}"
codes = { on = "1", off = "0" }
)";

}  // namespace

TEST_CASE("the Avocor profile changes link, codes and properties") {
  const auto line = load("[displays.d]\nprofile = 'Avocor-E50'\nport = 'tcp://board'").settings.lines.at(0);
  CHECK(line.port == "tcp://board:4660");
  VirtualSite site{with_file("profile", "avocor-e50")};
  CHECK(site.cable("d").line.settings().baud == 115200);
  for (const auto& [property, value, request] : {std::tuple{"keypad_lock", "locked", "k01sR000\r"},
                                                 {"key", "up", "k01s[000\r"},
                                                 {"key", "digit_1", "k01sT001\r"},
                                                 {"input", "usb_c2", "k01sB00@\r"},
                                                 {"touch_lock", "ON", "k01s\\001\r"}}) {
    CHECK(outcome(site.command(fmt::format("d/{}/set", property), value)) == "ok");
    CHECK(site.cable("d").times_sent(request) == 1);
  }
  CHECK(site.cable("d").times_sent("k01gu000\r") > 0);
  CHECK(Json::parse(site.retained("d/info")).at("profile") == "avocor-e50");
}

TEST_CASE("the GPO and Orion profiles add their locks") {
  VirtualSite site{with_file("profile", GENERATE(as<std::string>{}, "gpo-display", "orion"))};
  CHECK(outcome(site.command("d/remote_lock/set", "locked")) == "ok");
  CHECK(site.cable("d").times_sent("\x0f"
                                   "001RMLW-ON0\r") == 1);
}

TEST_CASE("a profile narrows ranges and removes properties, for its own display alone") {
  VirtualSite site{with_file("profile", "philips-phoenix2") +
                   display_table("e", "philips-sicp", serial, "address = 2")};
  CHECK_CONTAINS(site.command("d/volume/set", "61"), "from 0 to 60");
  CHECK(outcome(site.command("d/tint/set", "1")) == "not_allowed");
  CHECK(outcome(site.command("e/tint/get", "")) == "ok");
}

TEST_CASE("displays share a profile, and their own keys beat it") {
  const Scratch folder;
  const auto file = folder.write("mine.toml", "protocol = 'lg'\nbaud = 19200\nwarmup = 5\nid_digits = 3");
  const auto loaded = load(fmt::format(
      "[defaults]\nprofile = '{}'\nport = '/dev/a'\n[displays]\na = {{}}\nb = {{ address = 2, warmup = 9 }}", file));
  const auto& line = loaded.settings.lines.at(0);
  CHECK(line.baud == 19200);
  CHECK(line.displays.at(0).protocol == line.displays.at(1).protocol);
  CHECK(line.displays.at(0).warmup == 5s);
  CHECK(line.displays.at(1).warmup == 9s);
  CHECK(line.displays.at(1).dialect.id_digits == 3);
}

TEST_CASE("a profile's mistakes are reported at once, with file, line and key") {
  CHECK(mistakes_in("profile", R"(protocol = "k-ascii"
bud = 9600
remove = ["tnt"]
[properties]
volume.invert = true
lens_shift.read = "v"
)") == R"(model.toml:2: bud: unknown key; did you mean "baud"?
model.toml:3: remove: k-ascii has no property "tnt"; did you mean "tint"?
model.toml:5: properties.volume.invert: only what has two states can be inverted
model.toml:6: properties.lens_shift: a new property needs a type: switch, level, choice, number, text, action)");
}

TEST_CASE("each kind of mistake in a profile or protocol file names its cause") {
  const auto [key, text, cause] = GENERATE(table<std::string, std::string, std::string>({
      {"profile", "baud = 9600", "protocol: missing"},
      {"profile", "protocol = 'lg'\nformat = 3", "formats 1 and 2"},
      {"profile", "protocol = 'k-ascii'\nproperties.input.codes.hdmi1 = 14", "takes text in quotes"},
      {"profile", "protocol = 'k-ascii'\nproperties.input.codes.hdmi1 = '14'",
       "\"k01sB14\\r\" would not be one k-ascii request"},
      {"profile", "protocol = 'nec'\nproperties.volume.type = 'switch'", "volume is a level on every protocol"},
      {"profile", "protocol = 'samsung-mdc'\nproperties.input.codes.hdmi1 = 'zz'", "cannot carry these codes"},
      {"profile", "protocol = 'samsung-mdc'\nproperties.volume.range = [0, 300]", "300 would be read back as 44"},
      {"profile", "protocol = 'lg'\nproperties.link = { type = 'text', read = 'aa' }", "reserved"},
      {"profile", power_only, "this file is a protocol"},
      {"protocol", "protocol = 'lg'", "this file is a profile"},
      {"profile", "protocol = 'lg'\nproperties.input.codes.hdmi1 = []", "needs a code"},
      {"profile", "protocol = 'lg'\nproperties.input.writes.tv = 'ma'", "only for protocols from a file"},
      {"profile", "protocol = 'benq'\nproperties.volume.writes.up = 'V'", "only for a switch, choice"},
      {"profile", "protocol = 'benq'\nproperties.input.writes = 'V'", "must be a table"},
      {"profile", "protocol = 'benq'\nproperties.input.writes.tv = 'V{value}'", "without {value}"},
      {"profile", "protocol = 'benq'\nproperties.key.codes.menu = 'm'", "\"menu\" needs a request in writes"},
      {"profile", "protocol = 'benq'\nproperties.volume.form = 'channel'", "only for a text"},
      {"profile", "protocol = 'benq'\nproperties.model.form = 'chanel'", "did you mean \"channel\""},
      {"profile", "protocol = 'benq'\nproperties.model.form = 'channel'", "needs writes.two_part"},
      {"profile", "protocol = 'benq'\nproperties.osd.poll = 'rar'", "did you mean \"rare\""},
      {"protocol", power_only + "[properties.input]\nread = 'IN?'\nwrites.tv = 'TV'", "its read needs codes"},
      {"protocol", "[text]\nnot_now = '{value}'", "text.not_now: needs some fixed text"},
      {"protocol", "[text]", "needs a power switch"},
      {"protocol", power_only + "reply = 'PW{val}'", "braces hold id or value"},
      {"protocol", power_only + "reply = '{value}{value}'", "only once"},
      {"protocol", power_only + "[properties.volume]\nwrite = 'VOL'", "needs {value}"},
      {"protocol", power_only + "[[examples]]\nget = 'power'\nrequest = 'PW?'\nreply = '1'\nvalue = 'ON'",
       R"(would be "PW?\r", not "PW?")"},
      {"protocol", power_only + "[[examples]]\nget = 'power'\nrequest = \"PW?\\r\"\nreply = \"0\\r\"\nvalue = 'ON'",
       "model.toml:7: examples: the reply \"0\\r\" would be read as OFF"},
      {"protocol", power_only + "[[examples]]\nset = 'power'\nrequest = \"PW1\\r\"\nreply = \"ACK\\r\"\nvalue = 'ON'",
       "would count as no answer"},
  }));
  CHECK_CONTAINS(mistakes_in(key, text), cause);
}

TEST_CASE("a display's protocol and profile must fit") {
  CHECK_CONTAINS(problems_in(with_file("profile", "avocor")), "did you mean \"avocor-e50\"");
  CHECK_CONTAINS(problems_in(with_file("profile", "orion") + "protocol = 'lg'"),
                 "orion is a profile of panoramic, not of lg");
  CHECK_CONTAINS(problems_in(with_file("profile", "./none.toml")),
                 "site.toml:2: displays.d.profile: cannot read none.toml");
  CHECK_CONTAINS(problems_in(with_file("protocol", "pjlink")), "has no serial form");
  CHECK_CONTAINS(problems_in(with_file("protocol", "lg") + "password = 'x'"), "no login");
  CHECK_CONTAINS(problems_in(with_file("profile", "avocor-e50") +
                             display_table("e", "k-ascii", serial, "address = 2\nbaud = 9600")),
                 "clashes");
}

TEST_CASE("the files in the manual work") {
  const auto files = documented_files();
  REQUIRE(files.size() == 5);
  CHECK(mistakes_in("protocol", files[4]).empty());
  CHECK(mistakes_in("protocol", files[3]).empty());
  CHECK(problems_in(files[0]).empty());
  CHECK(mistakes_in("profile", files[1]).empty());

  const Scratch folder;
  VirtualSite site{with_file("protocol", folder.write("acme.toml", files[2])) + "address = 26"};
  site.run(5s);
  CHECK(site.retained("d/temperature/state") == "0");
  CHECK(outcome(site.command("d/volume/set", "7")) == "ok");
  CHECK(site.cable("d").times_sent("#1A VOL 007\r\n") == 1);
  site.cable("d").inject("!1A VOL 031\r\n");
  site.run(10ms);
  CHECK(site.retained("d/volume/state") == "31");
  CHECK(site.retained_messages.contains("homeassistant/device/display2mqtt_d/config"));
}

TEST_CASE("a protocol from a file survives echo, split and doubled replies, and standby") {
  const auto protocol = GENERATE(as<std::string>{}, "benq", "sharp-aquos");
  VirtualSite site{with_file("protocol", protocol)};
  for (const auto fault : {Fault::echo, Fault::split}) site.cable("d").far_end.set_rate(fault, 1);
  site.cable("d").far_end.set_rate(Fault::duplicate, protocol == "benq" ? 0.5 : 1);
  site.cable("d").inject("Serial server ready\r\n", 2ms);
  site.run(first_poll);
  for (const auto* topic : {"d/input/set", "d/power/set"})
    CHECK(outcome(site.command(topic, topic[2] == 'i' ? "hdmi2" : "OFF")) == "ok");
  CHECK(outcome(site.command("d/volume/set", "1")) == "standby");
  CHECK(site.history("d/input/state") == Texts{"hdmi1", "hdmi2"});
  CHECK(site.history("d/availability") == Texts{"online"});
}

TEST_CASE("a template has one gap, so a match never backtracks") {
  const file_protocol::Template pattern{"{{a{id:02}{value:x}aab", 7};
  CHECK(pattern.with_number(255) == "{a07ffaab");
  CHECK(pattern.match("{A07 1f AAB") == "1f");
  CHECK_FALSE(pattern.match("{a07" + std::string(1000000, 'a')));
}

}  // namespace d2m::test
