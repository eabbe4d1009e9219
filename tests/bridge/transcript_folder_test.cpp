#include "bridge/transcript/reader.hpp"
#include "config/text_file.hpp"
#include "model/text.hpp"
#include "tests/support/catch.hpp"
#include "tests/support/transcripts.hpp"

namespace d2m::test::transcript_folder {
namespace {

using transcript::Transcript;

std::map<std::string, Transcript> all_transcripts() {
  std::map<std::string, Transcript> all;
  for (const auto& entry : std::filesystem::recursive_directory_iterator{SOURCE_DIR "/tests/transcripts"}) {
    if (entry.is_directory()) continue;
    Problems problems;
    all[entry.path()] = transcript::load(entry.path(), problems);
    if (!problems.empty()) FAIL(to_text(problems.front()));
  }
  REQUIRE(!all.empty());
  return all;
}

bool holds_captured_bytes(const Transcript& recorded) {
  return std::ranges::any_of(
      recorded.steps, [](const auto& step) { return std::ranges::any_of(step.wire, &transcript::Event::captured); });
}

const std::string lg_heading = "format = 1\norigin = 'capture'\nprotocol = 'lg'\nbytes = 'text'\n";
const std::string lg_power = R"([[steps]]
get = "power"
wire = [{ sent = "ka 01 ff\r" }, { received = "a 01 OK01x" }]
)";

std::string differences_in(const std::string& steps) {
  return join(differences_in_replay(transcript_from(lg_heading + steps)), "\n");
}

}  // namespace

TEST_CASE("transcripts: each one gives its values through the real driver") {
  for (const auto& [file, recorded] : all_transcripts()) {
    CAPTURE(file);
    CHECK(join(differences_in_replay(recorded), "\n") == no_differences);
  }
}

TEST_CASE("transcripts: a bridge publishes the values of each simulator's") {
  for (const auto& [file, recorded] : all_transcripts()) {
    CAPTURE(file);
    if (recorded.origin == "simulator") CHECK(join(values_not_published(recorded)) == no_differences);
  }
}

TEST_CASE("transcripts: every protocol has one, and each says what it is") {
  std::set<std::string> covered;
  for (const auto& [file, recorded] : all_transcripts()) {
    CAPTURE(file);
    if (std::ranges::any_of(recorded.steps, [](const auto& step) { return step.value.has_value(); }))
      covered.insert(recorded.protocol);
    CHECK(std::filesystem::path{file}.filename().string().starts_with(recorded.origin + "-"));
    CHECK(holds_captured_bytes(recorded) == (recorded.origin == "capture"));
    if (recorded.origin == "capture") CHECK(!recorded.source.empty());
  }
  for (const auto& name : shipped_protocol_names()) {
    CAPTURE(name);
    CHECK(covered.contains(name));
  }
}

TEST_CASE("transcripts: the check finds a wrong value, a wrong request and a file that expects nothing") {
  CHECK(differences_in(lg_power + "value = 'ON'").empty());
  CHECK(differences_in(lg_power) == "it expects nothing");
  CHECK_CONTAINS(differences_in(lg_power + "value = 'OFF'"), "expected power OFF, got power ON");
  CHECK_CONTAINS(differences_in(lg_power + "value = 'OFF'"), "power was ON meanwhile");
  CHECK_CONTAINS(differences_in(lg_power + "error = 'refused'"), "expected power error refused, got power ON");
  CHECK_CONTAINS(differences_in(lg_power + "ok = true\nalso.volume = 3"), "expected volume 3, got nothing");
  CHECK_CONTAINS(differences_in("address = 2\n" + lg_power + "value = 'ON'"), R"(not in the transcript: "ka 02 ff\r")");
}

TEST_CASE("transcripts: the example in the manual holds") {
  const auto recorded = transcript_from(read_file(SOURCE_DIR "/docs/my-display.md"));
  CHECK(recorded.steps.size() > 1);
  CHECK(join(differences_in_replay(recorded), "\n") == no_differences);
}

}  // namespace d2m::test::transcript_folder
