#include "bridge/transcript/reader.hpp"
#include "bridge/transcript/replace_all.hpp"
#include "bridge/transcript/writer.hpp"
#include "model/text.hpp"
#include "tests/support/catch.hpp"
#include "tests/support/transcripts.hpp"

namespace d2m::test::transcript_file {
namespace {

using transcript::Event;
using transcript::replace_all;

const std::string heading = "format = 1\norigin = \"display\"\nprotocol = \"sharp-aquos\"\nbytes = \"text\"\n";
const std::string sample = heading + R"(
[[steps]]
get = "volume"
wire = [
  { sent = "VOLM?   \r" },
  { received = "\u00FF2" },
  { received = "0\r" },
]
value = 20
)";

std::string problems_of(std::string_view text) {
  Problems problems;
  transcript::read(text, "t.toml", problems);
  std::vector<std::string> lines;
  for (const auto& problem : problems) lines.push_back(to_text(problem));
  return join(lines, "\n");
}

std::string as_utf16(std::string_view ascii) {
  std::string wide = "\xFF\xFE";
  for (const char c : ascii) wide += {c, '\0'};
  return wide;
}

std::string repeated(const std::string& text, std::size_t times) {
  return join(std::vector<std::string>(times, text), "");
}

}  // namespace

TEST_CASE("transcript file: it is read as mail, Windows and forums leave it") {
  const auto plain = transcript_from(sample);
  REQUIRE(plain.steps.size() == 1);
  CHECK(plain.steps[0].wire == std::vector<Event>{{Event::sent, "VOLM?   \r"},
                                                  {Event::received,
                                                   "\xFF"
                                                   "20\r"}});
  CHECK(plain.steps[0].value == "20");
  const auto quotes = replace_all(replace_all(sample, "= \"", "= “"), "\"", "”");
  for (const auto& variant :
       {replace_all(sample, "\n", "\r\n"), replace_all(sample, "\n", " \t \n"), replace_all(sample, "\n", "\n\n"),
        "\uFEFF" + sample, as_utf16(replace_all(sample, "\n", "\r\n")), "```toml\n" + sample + "```", sample + "```\n",
        "Format:\n```\nls\n```\nit fails:\n~~~\n" + sample + "~~~\nThanks", "[code]\n" + sample + "[/code]\n",
        "> " + replace_all(sample, "\n", "\n> "), replace_all(sample, " ", "\u00A0"), quotes}) {
    CAPTURE(variant);
    CHECK(transcript_from(variant) == plain);
  }
}

TEST_CASE("transcript file: a mistake is named with its line") {
  const auto [from, to, problem] = GENERATE(table<std::string, std::string, std::string>({
      {"format = 1", "format = 2", "t.toml:1: format: this program reads format 1, not \"2\""},
      {"format = 1", "", "t.toml: this is not a transcript"},
      {"origin = \"display\"", "origin = \"dispaly\"",
       "t.toml:2: origin: \"dispaly\" is not possible here; did you mean"},
      {"protocol = \"sharp-aquos\"", "", "protocol: is missing"},
      {"\"text\"", "\"hex\"", "t.toml:9: steps.wire.sent: is not pairs of hex digits"},
      {"get =", "got =", "t.toml:7: steps.got: unknown key; did you mean \"get\"?"},
      {"received = \"0", "recieved = \"0", "t.toml:11: steps.wire.recieved: unknown key; did you mean \"received\"?"},
      {"\"0\\r\" }", "\"0\\r\", sent = \"a\" }", "t.toml:11: steps.wire: each entry takes one of"},
      {"\"0\\r\"", "0", "t.toml:11: steps.wire.received: takes text in quotes"},
      {"\\u00FF", "中", "t.toml:10: steps.wire.received: holds a character that is no byte"},
      {"VOLM?   \\r", "", "t.toml:9: steps.wire.sent: is empty"},
      {"VOLM?   ", "VOLM?\n", "t.toml:9: "},
      {"value = 20", "value = \"\\u001B[2J\"", "t.toml:13: steps.value: holds a line break or control character"},
      {"value = 20", "value = 20\nerror = \"refused\"", "t.toml:14: steps.error: a step ends in a value or an error"},
      {"value = 20", "error = \"timout\"", "did you mean \"timeout\"?"},
      {"value = 20", "to = 20", "t.toml:13: steps.to: belongs to a set"},
  }));
  CHECK_CONTAINS(problems_of(replace_all(sample, from, to)), problem);
}

TEST_CASE("transcript file: its limits") {
  const std::string step = "[[steps]]\nget = 'a'\n";
  const auto with_entries = [&](std::size_t count) {
    return heading + step + "wire = [\n" + repeated("{sent='a'},\n", count) + "]";
  };
  CHECK(problems_of(heading + repeated(step, 1000)).empty());
  CHECK_CONTAINS(problems_of(heading + repeated(step, 1001)), "more than 1000 steps");
  CHECK(problems_of(with_entries(20000)).empty());
  CHECK_CONTAINS(problems_of(with_entries(20001)), "more than 20000 entries");
  CHECK(problems_of(sample + "#" + std::string(4095, 'x')).empty());
  CHECK(problems_of(sample + "#" + std::string(4096, 'x')) == "t.toml:14: the line is longer than 4096 bytes");
  CHECK(problems_of(sample + std::string(1 << 20, '\n')) == "t.toml: a transcript is at most 1 MiB");
  CHECK_CONTAINS(problems_of(replace_all(sample, "VOLM?", std::string(513, 'x'))), "is longer than 512 bytes");
  CHECK(split(problems_of(heading + repeated("[[steps]]\n", 500)), '\n').size() == 20);
  CHECK_CONTAINS(problems_of(""), "this is not a transcript");
  CHECK_CONTAINS(problems_of(heading + "steps = []"), "holds no step");
}

TEST_CASE("transcript file: no text of a display breaks it, or the terminal") {
  Bytes every_byte;
  for (int byte = 0; byte < 256; ++byte) every_byte += static_cast<char>(byte);
  auto recorded = transcript_from(sample);
  recorded.hex = GENERATE(false, true);
  recorded.steps[0].wire[1].bytes = every_byte + "\" }]\n```\n[[steps]]\n\x1B[2J" + std::string(900, '.');
  recorded.steps[0].value = "\"\\u0041 \u202E 東京 😀";
  const auto text = transcript::write(recorded);
  CHECK(std::ranges::all_of(text, [](char c) { return c == '\n' || (c >= ' ' && c <= '~'); }));
  CHECK(std::ranges::all_of(split(text, '\n'), [](auto line) { return line.size() <= 76; }));
  CHECK(transcript_from(text) == recorded);
}

}  // namespace d2m::test::transcript_file
