#include <fmt/core.h>

#include "config/first_names.hpp"
#include "tests/support/dialogue.hpp"
#include "tests/support/model_files.hpp"

namespace d2m::test {

TEST_CASE("precedence: a profile's property replaces a later built-in one of its name") {
  const auto sharp = model_from(R"(protocol = "sharp-aquos"
[properties]
channel = { type = "level", write = "DTVD{value:03} ", range = [1, 999] }
key = { write = "IRCO{value:<4}", codes = { up = "157" } })");
  Dialogue{*sharp}.write("channel", "7").sends("DTVD007 \r").write("key", "up").sends("IRCO157 \r");
  CHECK(find_property(sharp->properties, "key")->tokens() == std::vector<std::string>{"up"});
  CHECK(find_property(sharp->properties, "channel")->handling == 0);

  const auto benq = model_from(R"(protocol = "benq"
[properties]
auto_source = { type = "switch", read = "*QAS=?#", reply = "*QAS={value}", codes = { on = "on", off = "off" } })");
  Dialogue{*benq}.read("auto_source").receives("*QAS=ON#").reports("auto_source", "ON");
  CHECK_FALSE(find_property(benq->properties, "auto_source")->writable());
  CHECK(find_property(benq->properties, "auto_source")->poll == Poll::settings);
}

TEST_CASE("precedence: a profile that defines less only changes the row") {
  const auto benq = model_from(R"(protocol = "benq"
[properties]
key.writes.menu = "*menu=on#"
key.writes.ok = "*ok#"
osd.poll = "settings"
mute = { type = "switch", read = "*amute=?#" })");
  Dialogue{*benq}
      .write("key", "up")
      .sends("\r*up#\r")
      .write("key", "ok")
      .sends("\r*ok#\r")
      .write("key", "menu")
      .sends("\r*menu=on#\r");
  Dialogue{*benq}.write("mute", "ON").sends("\r*mute=on#\r").read("osd").sends("\r*menu=?#\r");
}

TEST_CASE("precedence: a profile's token replaces a built-in one, and its own write") {
  const auto token = GENERATE(as<std::string>{}, "tv", "t_v");
  const auto sharp = model_from("protocol = 'sharp-aquos'\nproperties.input.codes." + token + " = '0'");
  Dialogue{*sharp}.write("input", token).sends("IAVD0   \r").read("input").receives("0\r").reports("input", token);
  CHECK(find_property(sharp->properties, "input")->tokens().size() == 9);
}

TEST_CASE("precedence: a token may have several codes, of which the first is sent") {
  const auto sharp = model_from("protocol = 'sharp-aquos'\nproperties.input.codes.hdmi1 = ['11', '2']");
  Dialogue{*sharp}.write("input", "hdmi1").sends("IAVD11  \r").read("input").receives("2\r").reports("input", "hdmi1");
}

TEST_CASE("precedence: a later built-in row leaves its command to a profile's row of another name") {
  const auto benq = model_from(R"(protocol = "benq"
[properties.menu]
type = "switch"
read = "*menu=?#"
write = "*menu={value}#"
reply = "*MENU={value}"
codes = { on = "on", off = "off" })");
  CHECK(find_property(benq->properties, "osd") == nullptr);
  Dialogue{*benq}.receives("*MENU=ON#").reports("menu", "ON");
}

TEST_CASE("precedence: every later name is free for a profile, with any type") {
  // A command that the protocol can carry, and two codes for it.
  const auto [protocol, read, write, on, off] =
      GENERATE(table<std::string, std::string, std::string, std::string, std::string>({
          {"benq", "*zz=?#", "*zz={value}#", "a", "b"},
          {"sharp-aquos", "ZZZZ?   ", "ZZZZ{value:<4}", "1", "0"},
          {"lg", "zq", "zq", "01", "00"},
          {"nec", "11F7", "11F7", "0001", "0000"},
          {"samsung-mdc", "EE", "EE", "01", "00"},
          {"philips-sicp", "EE", "EF", "01", "00"},
      }));
  const auto commands = fmt::format("read = '{}', write = '{}'", read, write);
  const auto codes = fmt::format("codes = {{ on = '{}', off = '{}' }}", on, off);
  const auto reply = protocol == "benq" ? ", reply = '*ZZ={value}'" : "";
  std::vector<std::string> names{"lens_shift"};
  for (const auto& row : shipped(protocol).properties) {
    const auto had = [&](const SharedProtocol& one) { return is_first_name(one->name, row.name); };
    if (std::ranges::none_of(shipped_protocols(), had)) names.push_back(row.name);
  }
  for (const auto& name : names) {
    for (const auto& [type, keys] : {std::pair{Type::level, "type = 'level', range = [0, 9], " + commands},
                                     {Type::on_off, fmt::format("type = 'switch', {}, {}", commands, codes)},
                                     {Type::choice, fmt::format("type = 'choice', {}, {}", commands, codes)},
                                     {Type::count, fmt::format("type = 'number', read = '{}'", read)}}) {
      const auto model =
          model_from(fmt::format("protocol = '{}'\nproperties.{} = {{ {}{} }}", protocol, name, keys, reply));
      const auto& row = *find_property(model->properties, name);
      CAPTURE(protocol, name, keys);
      CHECK(row.type == type);
      CHECK((row.handling == 0 && !row.field && row.unit.empty() && row.poll != Poll::rare));
    }
  }
}

TEST_CASE("precedence: no later built-in row is offered that would report on a profile's own time") {
  const auto model = model_from("protocol = 'lg'\nproperties.time = { read = 'zq' }");
  for (const auto* name : {"date", "sync_clock"}) CHECK(lists(model->removed, name));
  CHECK_FALSE(find_property(model->properties, "time")->writable());
}

TEST_CASE("precedence: the first names are all still built in") {
  std::size_t count = 0;
  for (const auto& protocol : shipped_protocols()) {
    for (const auto& row : protocol->properties) count += is_first_name(protocol->name, row.name) ? 1 : 0;
  }
  CHECK(count == 314);
}

}  // namespace d2m::test
