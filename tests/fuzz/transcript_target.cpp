#include "tests/fuzz/transcript_target.hpp"

#include "bridge/transcript/reader.hpp"
#include "bridge/transcript/replay.hpp"
#include "bridge/transcript/secrets.hpp"
#include "bridge/transcript/writer.hpp"
#include "model/text.hpp"

namespace d2m::test {
namespace {

void check_round_trip(const transcript::Transcript& recorded) {
  const auto text = transcript::write(recorded);
  if (!std::ranges::all_of(text, [](char c) { return c == '\n' || (c >= ' ' && c <= '~'); }))
    throw std::logic_error{"a transcript holds more than printable ASCII"};
  Problems problems;
  if (transcript::read(text, "again.toml", problems) != recorded || !problems.empty())
    throw std::logic_error{"a transcript that was written reads as another"};
}

void check_safe_line(const std::string& line) {
  if (printable(line, line.size()) != line) throw std::logic_error{"a line about a transcript holds unsafe text"};
}

void play_transcript(const transcript::Transcript& recorded, ByteView stray) {
  transcript::Replay replay{recorded, check_safe_line};
  SimulatedLine line{replay.protocol()};
  replay.join(line);
  line.reset(long_ago);
  for (const auto& step : recorded.steps) {
    for (const auto& event : step.wire) line.receive(event.bytes, long_ago);
  }
  line.receive(stray.substr(0, 64), long_ago);
}

/// The input is taken as a file, and as what a display has sent.
void check_transcript(std::string_view input) {
  Problems problems;
  const auto recorded = transcript::read(input, "fuzz.toml", problems);
  for (const auto& problem : problems) check_safe_line(to_text(problem));
  if (problems.empty()) {
    check_round_trip(recorded);
    play_transcript(recorded, input);
  }
  if (input.empty()) return;
  transcript::Transcript heard{.origin = "display", .protocol = "pjlink", .hex = input.size() % 2 == 0};
  heard.steps = {
      {.property = "power", .wire = {{transcript::Event::received, Bytes{input}}}, .value = printable(input)}};
  transcript::hide(heard, {.proofs = {"5d8409bc1c3fa397"}}, *transcript::framing_for_replay(heard));
  check_round_trip(heard);
}

std::vector<std::string> transcript_examples() {
  return {R"(format = 1
origin = "display"
protocol = "acme"
dialect = { id_digits = 3 }
reply_timeout = "2s"
bytes = "text"
[[steps]]
get = "power"
wire = [{ port = "opened" }, { received = "PJLINK 1 498e4a67\r" },
  { sent = "<hidden>PWR?\r" }, { silence = "1s" }, { received = "\u00FF5d8409bc1\r" }]
value = "ON"
also.volume = 3
)",
          R"(```toml
> format = 1
> origin = "capture"
> protocol = "nec"
> bytes = "hex"
> steps = [{ set = "input", to = 1, wire = [{ sent = "01 0d", captured = true }], error = "refused" }]
```)"};
}

}  // namespace

FuzzTarget transcript_target() { return {"transcripts", check_transcript, transcript_examples}; }

}  // namespace d2m::test
