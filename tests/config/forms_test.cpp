#include "tests/support/dialogue.hpp"
#include "tests/support/model_files.hpp"

namespace d2m::test::forms {
namespace {

std::string mistake_in(const std::string& text) {
  Problems problems;
  Library library{{}, problems};
  CHECK(read_model_file(text, "acme.toml", names_a_protocol(text) ? &library : nullptr, problems) == nullptr);
  REQUIRE_FALSE(problems.empty());
  return to_text(problems.front());
}

}  // namespace

TEST_CASE("forms: a profile of panoramic names its commands by bare codes") {
  const auto model = model_from(R"(protocol = "panoramic"
[properties]
remote_lock = { write = "RML", codes = { unlocked = "OFF", locked = "-ON" } }
volume = { read = "VOX", field = 0 }
contrast = { read = "COS", write = "CON" }
)");
  Dialogue{*model}
      .write("remote_lock", "locked")
      .sends("\017001RMLW-ON0\r")
      .receives("\017001RML#-ON#\r")
      .ends(Outcome::ok);
  Dialogue{*model}.read("volume").sends("\017001VOXR0000\r").receives("\017001VOX#007#\r").reports("volume", "7");
  Dialogue{*model}.write("contrast", "5").sends("\017001CONW0050\r").receives("\017001CON#005#\r").ends(Outcome::ok);
  CHECK(model_from("protocol = 'k-ascii'\nproperties.set_id = { read = 'z' }")->properties.back().type == Type::level);
}

TEST_CASE("forms: binary commands, a row with a template of its own, and a broadcast") {
  const auto model = model_from(R"(format = 2
addresses = [1, 9]
broadcast_address = 254
[binary]
request = "AA {id} {length} [..]"
reply = "AB {id} {length} [..]"
accepted = "06"
[forms]
read = "01 {code}"
write = "02 {code} {value:1}"
reply = "01 {code} {value:1}"
[properties]
power = { read = "11", write = "11", codes = { on = "01", off = "00" } }
volume = { read = "12", write = "03 12 {value:2}" }
)");
  Dialogue dialogue{*model};
  dialogue.read("volume")
      .sends(from_hex("AA 01 02 01 12"))
      .receives(from_hex("AB 01 03 01 12 14"))
      .reports("volume", "20");
  dialogue.write("volume", "20").sends(from_hex("AA 01 04 03 12 00 14"));
  CHECK(dialogue.broadcast("power", "ON") == from_hex("AA FE 03 02 11 01"));
}

TEST_CASE("forms: a mistake names its place and cause") {
  const std::string power = "[properties.power]\nread = 'P'\ncodes = { on = '1', off = '0' }\n";
  const std::string profile = "protocol = 'panoramic'\nproperties.";
  const auto [text, words] = GENERATE_COPY(table<std::string, std::string>({
      {"[forms]\nread = '{code}?'\n" + power, "forms: needs format = 2"},
      {"format = 2\n[forms]\nread = 'GET'\n" + power, ":3: forms.read: needs {code}"},
      {"format = 2\n[forms]\nwrite = '{code}='\n" + power, ":3: forms.write: needs {value}"},
      {"format = 2\n[forms]\nread = '{cod}?'\n" + power, ":3: forms.read: braces hold"},
      {"format = 2\naddresses = [1, 9]\nbroadcast_address = 9\n" + power, ":3: broadcast_address: needs addresses"},
      {"format = 2\n" + power + "[properties.volume]\nread = 'V'\nsent_to = 'FF'", "sent_to: needs {id}"},
      {profile + "mute.codes.on = 'ON'", "must have 3 characters"},
      {profile + "volume.write = 'VOLUME'", "would not be one panoramic request"},
      {profile + "volume.read = 'VOＳ'",
       "001VOＳR0000\\r\" would not be one panoramic request: it has 15 bytes, not 13"},
      {"protocol = 'hisense'\nlan.hex_text = 'yes'", ":2: lan.hex_text: must be the line ending"},
      {"```toml\n" + power + "```\n", ":1: this line is a Markdown fence"},
      {profile + "restart = { write = 'RBT', codes = 'ON' }", "must have 3 characters"},
      {profile + "volume.range = [0, 1000]", "would not be one panoramic request"},
      {"protocol = 'lg'\n[lan]\nlogin = 'jvc'", ":2: lan: is only for protocols from a file"},
  }));
  CHECK_CONTAINS(mistake_in(text), words);
}

TEST_CASE("forms: the trace has words for such frames") {
  const auto& describe = shipped("panoramic").describe;
  CHECK(describe("\017001PWSR0000\r") == "id 001: get power");
  CHECK(describe("\017042VOLW0300\r") == "id 042: set volume 030");
  CHECK(describe("\017FFFSIDR0000\r") == "id FFF: get set_id");
  CHECK(describe("\017001PWS#-ON#\r") == "id 001: power -ON");
  CHECK(describe("\017001MUT#OFF#\r") == "id 001: mute OFF");
  CHECK(describe("\017001MINERROR\r") == "id 001: input refused");
}

TEST_CASE("a profile changes the wiring of the network port, and leaves its protocol alone") {
  const auto model = model_from("protocol = 'sharp-pn'\n[lan]\nlogin = 'none'\nterminator = \"\\n\"");
  CHECK_FALSE(model->on_lan->has_login);
  Dialogue{*model->on_lan}.read("volume").sends("VOLM????\n");
  Dialogue{*model}.read("volume").sends("VOLM????\r");
  CHECK(shipped("sharp-pn").on_lan->has_login);
  CHECK(model_from("protocol = 'planar'\nlan.login = 'prompts'")->on_lan->has_login);
}

}  // namespace d2m::test::forms
