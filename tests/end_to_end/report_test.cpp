#include <regex>

#include "config/text_file.hpp"
#include "model/text.hpp"
#include "tests/end_to_end/programs.hpp"
#include "tests/support/transcripts.hpp"

namespace d2m::test::report_command {
namespace {

/// `display2mqtt simulate --replay`.
struct Replayed : Process {
  Replayed(const std::string& file, const Words& where)
      : Process{Words{PROGRAM, "simulate", "--replay", file} + where}, port{rest_of_line(" on ")} {}

  std::string port;
};

const Words on_tcp{"--listen", "127.0.0.1:0"};

transcript::Transcript report_to(const std::string& file, const Words& arguments) {
  const auto finished = run(Words{PROGRAM, "report", "--output", file} + arguments);
  CAPTURE(finished.output);
  REQUIRE(finished.status == 0);
  CHECK_CONTAINS(finished.output, "serial numbers and names");
  CHECK_CONTAINS(finished.output, "simulate --replay " + file);
  return transcript_from(read_file(file));
}

}  // namespace

TEST_CASE("report, replay and report again give the same values, and a bridge publishes them") {
  const auto [protocol, transport] =
      GENERATE(table<std::string, Simulator::Transport>({{"samsung-mdc", Simulator::tcp}, {"benq", Simulator::pty}}));
  const Scratch folder;
  const Simulator display{protocol, transport, {"--fault", "echo"}};
  display.type("volume 17");
  display.expect("1 volume 17");
  const auto first = report_to(folder / "first.txt", {"--config", folder.write("site.toml", display.table()), "d"});
  CHECK(lists(results_of(first), "volume 17"));
  CHECK(display.times_printed("\n") == 2);

  const Replayed replayed{folder / "first.txt", transport == Simulator::pty ? Words{"--pty", folder / "tty"} : on_tcp};
  const Words line{"--protocol", protocol, "--port", replayed.port};
  CHECK(results_of(report_to(folder / "second.txt", line)) == results_of(first));
  CHECK(replayed.times_printed("not in the transcript") == 0);
  CHECK(run(Words{PROGRAM, "set", "--reply-timeout", "200ms"} + line + Words{"volume", "18"}).status == 1);
  replayed.expect("not in the transcript: ");

  const Broker broker;
  const auto watcher = broker.watch();
  const Bridge bridge{broker.url(), fmt::format("[displays.d]\nprotocol = '{}'\nport = '{}'", protocol, replayed.port)};
  for (const auto& step : first.steps) {
    if (is_one_of(step.property, {"power", "volume", "input", "model"}))
      watcher->expect(fmt::format("d/{}/state {}\n", step.property, step.value.value()));
  }
}

TEST_CASE("a report of an echoed PJLink login holds no secret, and replays without the password") {
  const Scratch folder;
  const auto firmware = GENERATE(Words{}, Words{"--later-firmware"});
  const Simulator display{"pjlink", Simulator::tcp, Words{"--password", "Xyzzy7Plugh", "--fault", "echo"} + firmware};
  const auto first = report_to(folder / "first.txt", {"--protocol", "pjlink", "--port", display.port, "--password-file",
                                                      folder.write("password", "Xyzzy7Plugh\n")});
  const auto text = read_file(folder / "first.txt");
  CAPTURE(text);
  CHECK(lists(results_of(first), "model PJ-1"));
  CHECK_CONTAINS(text, "<hidden>");
  CHECK_FALSE(std::regex_search(text, std::regex{"Xyzzy|Plugh|127\\.0|[0-9a-f]{7}"}));

  const Replayed replayed{folder / "first.txt", on_tcp};
  const Words line{"--protocol", "pjlink", "--port", replayed.port};
  CHECK(results_of(report_to(folder / "second.txt", line)) == results_of(first));
  CHECK(run(Words{PROGRAM, "get"} + line + Words{"input"}).output == "digital1\n");
}

TEST_CASE("a report in Samsung's secured mode holds no PIN, and replays without it") {
  const Scratch folder;
  const Simulator display{"samsung-mdc", Simulator::tcp, {"--password", "739184", "--fault", "echo"}};
  const auto first = report_to(folder / "first.txt", {"--protocol", "samsung-mdc", "--port", display.port,
                                                      "--password-file", folder.write("pin", "739184\n")});
  CHECK(lists(results_of(first), "power ON"));
  CHECK_FALSE(std::regex_search(read_file(folder / "first.txt"), std::regex{"739184|37 33 39 31"}));

  const Replayed replayed{folder / "first.txt", on_tcp};
  CHECK(results_of(report_to(folder / "second.txt", {"--protocol", "samsung-mdc", "--port", replayed.port})) ==
        results_of(first));
}

TEST_CASE("a report of a silent display, or one that is interrupted, is still a transcript") {
  const Simulator display{"panoramic", Simulator::pty, {"--fault", "silence"}};
  const Scratch folder;
  const Words report{PROGRAM, "report", "--protocol", "panoramic", "--port", display.port, "--reply-timeout"};
  const auto silent = run(Words{"sh", "-c", R"("$@" >"$0")", folder / "out"} + report + Words{"100ms"});
  CHECK(silent.status == 1);
  CHECK_CONTAINS(silent.output, "Nothing came back. Check the address");
  CHECK(results_of(transcript_from(read_file(folder / "out"))) == Words{"power error timeout"});

  Process waiting{report + Words{"1h", "--output", folder / "out", "--log-level", "trace"}};
  waiting.expect(" -> ");
  CHECK(waiting.stop(SIGINT) == 1);
  CHECK(transcript_from(read_file(folder / "out")).note == "The report was cut short.");
}

TEST_CASE("report and replay refuse bad usage before they touch a port") {
  const Scratch folder;
  const auto site = folder.write("site.toml", "[displays.lobby]\nprotocol = 'nec'\nport = '" + folder / "tty'");
  const std::map<Words, std::string> refusals{
      {{"report"}, "expected --config FILE DISPLAY, or --protocol NAME --port PORT"},
      {{"report", "--config", site}, "expected the id of one display"},
      {{"report", "--config", site, "loby"}, "did you mean \"lobby\"?"},
      {{"report", "--config", site, "lobby", "--output", site}, "--output would overwrite the config"},
      {{"report", "--config", site, "lobby", "--output", folder / "no/file"}, "cannot write"},
      {{"report", "--config", site, "lobby", "--hide", "SIM01"}, "--hide would break the frames of nec"},
      {Words{"simulate"} + on_tcp, "give either --protocol NAME or --replay FILE"},
      {Words{"simulate", "--replay", site} + on_tcp, "site.toml: this is not a transcript"},
      {Words{"simulate", "--replay", folder / "none"} + on_tcp, "No such file"},
      {Words{"simulate", "--replay", site, "--standby"} + on_tcp, "excludes"},
  };
  for (const auto& refusal : refusals) {
    const auto finished = run(Words{PROGRAM} + refusal.first);
    CHECK(finished.status == 2);
    CHECK_CONTAINS(finished.output, refusal.second);
  }
}

}  // namespace d2m::test::report_command
