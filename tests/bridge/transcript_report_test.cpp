#include "bridge/transcript/findings.hpp"
#include "bridge/transcript/writer.hpp"
#include "model/text.hpp"
#include "tests/harness/dice.hpp"
#include "tests/support/catch.hpp"
#include "tests/support/transcripts.hpp"

namespace d2m::test::transcript_report {
namespace {

using transcript::Transcript;
using Lines = std::vector<std::string>;

/// The report, after a way through its file.
Transcript saved(VirtualReport& report) {
  const auto made = report.read_everything();
  auto recorded = transcript_from(transcript::write(made));
  CHECK(results_of(recorded) == results_of(made));
  return recorded;
}

std::string note_of(VirtualReport& report) {
  return transcript::sum_up(report.survey.transcript(), report.survey.state()).note;
}

void check_replay(const Transcript& recorded) {
  INFO(transcript::write(recorded).substr(0, 1500));
  CHECK(join(differences_in_replay(recorded), "\n") == no_differences);
}

/// A replay of these wire entries, and a way to talk to it.
struct Played {
  explicit Played(const std::string& protocol, const std::string& wire)
      : replay{transcript_from(fmt::format("format = 1\norigin = 'display'\nprotocol = '{}'\nbytes = 'text'\n"
                                           "[[steps]]\nget = 'power'\nwire = [{}]",
                                           protocol, wire)),
               [this](const std::string& request) { lacking.push_back(request); }} {
    replay.join(line);
  }

  Bytes hear(Duration wait = 0s) {
    Bytes bytes;
    now += wait;
    while (const auto output = line.take_output(now)) bytes += output->disconnect ? "(closed)" : output->bytes;
    return bytes;
  }
  Bytes say(ByteView request) {
    line.receive(request, now);
    return hear();
  }

  Lines lacking;
  transcript::Replay replay;
  SimulatedLine line{replay.protocol()};
  TimePoint now = long_ago + 1h;
};

}  // namespace

TEST_CASE("report: it reads every property of every protocol, and changes nothing") {
  const auto protocol = GENERATE(from_range(shipped_protocols()));
  CAPTURE(protocol->name);
  VirtualReport report{DisplayKeys{{"protocol", protocol->name}}};
  Lines changes;
  report.cable.far_end.add({.on_change = [&](const auto& name, const auto&) { changes.push_back(name); }});
  const auto recorded = saved(report);
  CHECK(join(changes) == no_differences);
  const auto is_polled = [](const Property& row) { return row.readable() && !row.command_line_only; };
  CHECK(std::ssize(recorded.steps) == std::ranges::count_if(protocol->properties, is_polled));
  CHECK(note_of(report).empty());
  CHECK(report.cable.far_end.displays().front()->timing_violations() == 0);
  check_replay(recorded);
  CHECK(join(values_not_published(recorded)) == no_differences);
}

TEST_CASE("report: a replay has the display's bad manners, and so its results", "[long]") {
  const auto protocol = GENERATE(from_range(shipped_protocols()));
  const auto fault = GENERATE(Fault::echo, Fault::junk, Fault::split, Fault::prompt, Fault::sloppy, Fault::busy);
  CAPTURE(protocol->name, fault_names().at(static_cast<std::size_t>(fault)));
  VirtualReport report{DisplayKeys{{"protocol", protocol->name}}};
  report.cable.far_end.add({.lacks = {"mute"}});
  report.cable.far_end.set_rate(fault, 1);
  check_replay(saved(report));
}

TEST_CASE("report: a display in standby, a silent one and gibberish end soon, and replay") {
  const auto protocol = GENERATE(from_range(shipped_protocols()));
  const auto trouble = GENERATE(as<std::string>{}, "standby", "silence", "gibberish", "a loop in the cable");
  CAPTURE(protocol->name, trouble);
  VirtualReport report{DisplayKeys{{"protocol", protocol->name}}};
  const auto start = report.now;
  Dice dice{1};
  std::string note = "Nothing came back.";
  if (trouble == "standby") {
    report.cable.far_end.add({}).change_at_panel(protocol->properties.front(), false, long_ago);
    if (!protocol->silent_in_standby) note = "The display is in standby.";
  } else if (trouble == "gibberish") {
    report.cable.script = [&](ByteView) { return "\xFE\x80" + Bytes(9, static_cast<char>(dice.between(0xF0, 0xFC))); };
    note = "Bytes came back, but no answer in time.";
  } else if (trouble == "a loop in the cable") {
    report.cable.script = [](ByteView request) { return Bytes{request}; };
    note = "Only the requests came back.";
  }
  const auto recorded = saved(report);
  CHECK(report.now - start < 1min);
  CHECK(note_of(report) == note);
  check_replay(recorded);
}

TEST_CASE("report: the transcript keeps greeting, echo, junk and silence") {
  VirtualReport report{DisplayKeys{{"protocol", "pjlink"}, {"exclude", "mute"}}};
  report.cable.far_end.add({});
  bool first = true;
  report.cable.script = [&](ByteView request) -> std::optional<Bytes> {
    if (request != "%1POWR ?\r") return std::nullopt;
    return std::exchange(first, false) ? "" : Bytes{request} + "\xFF\x1B%1POWR=1\r";
  };
  const auto text = transcript::write(report.read_everything());
  CHECK_CONTAINS(text, R"(get = "power"
wire = [
  { port = "opened" },
  { received = "PJLINK 0\r" },
  { sent = "%1POWR ?\r" },
  { silence = "4s" },
  { sent = "%1POWR ?\r" },
  { received = "%1POWR ?\r" },
  { received = "\u00FF\u001B%1POWR=1\r" },
)");
  CHECK(text.find("get = \"mute\"") == std::string::npos);
}

TEST_CASE("report: a flood is cut, and its transcript can still be read") {
  VirtualReport report{DisplayKeys{{"protocol", "pjlink"}}};
  report.cable.far_end.add({});
  report.cable.script = [&](ByteView request) { return Bytes{request.substr(0, 6)} + "=1\r" + Bytes(6000, '\x81'); };
  const auto recorded = saved(report);
  CHECK(recorded.note == "More came than is shown.");
  CHECK(recorded.steps.front().value == "ON");
}

TEST_CASE("report: a port that does not open is named without its host") {
  VirtualReport report{DisplayKeys{{"protocol", "lg"}, {"port", "tcp://lobby.example:9761"}}};
  report.cable.unplug();
  const auto recorded = saved(report);
  CHECK(results_of(recorded) == Lines{"power error unreachable"});
  CHECK(note_of(report) == "The port could not be used.");
  CHECK(transcript::write(recorded).find("lobby") == std::string::npos);
}

TEST_CASE("report: an answer that comes too late, and a hang-up, come so in the replay") {
  VirtualReport report{DisplayKeys{{"protocol", "panoramic"}, {"reply_timeout", "1s"}}};
  report.cable.far_end.add({});
  const auto [fault, entry] = GENERATE(
      table<Fault, std::string>({{Fault::delay, "silence = \"120"}, {Fault::disconnect, "port = \"closed\""}}));
  report.cable.far_end.set_rate(fault, 1);
  const auto recorded = saved(report);
  CHECK_CONTAINS(transcript::write(recorded), entry);
  CHECK((note_of(report) == "Answers came too late.") == (fault == Fault::delay));
  check_replay(recorded);
}

TEST_CASE("replay: answers come in turn and in any order, and the last one stays") {
  const std::string protocol = GENERATE("sharp-aquos", "a-file-of-the-user");
  Played played{protocol, R"({ port = "opened" }, { received = "Hello\r" },
    { sent = "POWR?   \r" }, { silence = "1s" }, { sent = "VOLM?   \r" }, { received = "\u00FF20\r" },
    { sent = "POWR?   \r" }, { received = "0\r" }, { sent = "POWR?   \r" }, { received = "1\r" },
    { sent = "MUTE?   \r" }, { silence = "1500ms" }, { received = "2\r" }, { port = "closed" })"};
  played.line.reset(played.now);
  CHECK(played.hear() == "Hello\r");
  CHECK(played.say("VOLM?   \r") ==
        "\xFF"
        "20\r");
  for (const auto* answer : {"", "0\r", "1\r", "1\r"}) CHECK(played.say("POWR?   \r") == answer);
  CHECK(played.say("VOL").empty());
  CHECK(played.say("M?   \r") ==
        "\xFF"
        "20\r");
  CHECK(played.say("IAVD?   \rXPOWR?   \r").empty());
  CHECK(played.lacking == Lines{R"("IAVD?   \r")", R"("XPOWR?   \r")"});
  CHECK(played.say("MUTE?   \r").empty());
  CHECK(played.hear(1500ms) == "2\r(closed)");
  CHECK(played.say("POWR?   \r") == "1\r");
}

TEST_CASE("replay: what was hidden in a request fits any text, and comes back in its echo") {
  Played played{"acme", R"({ sent = "<hidden> PWR?\r" }, { received = "<hidden> PWR?\rON\r" })"};
  CHECK(played.say("open sesame VOL?\r").empty());
  CHECK(played.say("open sesame PWR?\r") == "open sesame PWR?\rON\r");
  CHECK(played.lacking.size() == 1);
}

}  // namespace d2m::test::transcript_report
