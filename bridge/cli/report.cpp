#include <fmt/core.h>

#include <cstring>
#include <filesystem>
#include <fstream>
#include <iostream>

#include "bridge/cli/commands.hpp"
#include "bridge/io/live_line.hpp"
#include "bridge/transcript/findings.hpp"
#include "bridge/transcript/survey.hpp"
#include "bridge/transcript/writer.hpp"
#include "config/values.hpp"
#include "model/text.hpp"

namespace d2m::cli {
namespace {

constexpr Duration longest_report = 5min;
// For what follows the last answer, or is the answer that came too late.
constexpr Duration wait_after_answer = 100ms;
constexpr Duration wait_after_silence = 1s;

void check_usage(const ReportOptions& options) {
  if (options.config_file.empty() && (options.display_keys.empty() || !options.words.empty()))
    throw BadValue{"expected --config FILE DISPLAY, or --protocol NAME --port PORT"};
  if (!options.config_file.empty() && options.words.size() != 1)
    throw BadValue{"expected the id of one display after --config FILE"};
  for (const auto& word : options.hide) {
    if (word.size() < 3) throw BadValue{"--hide takes at least three characters"};
  }
}

std::string cannot_write(const std::string& where) { return "cannot write " + where + ": " + std::strerror(errno); }

/// Before the display is asked, and without emptying a file that is there.
void check_output(const ReportOptions& options) {
  if (options.output.empty()) return;
  auto inputs = options.display_keys;
  inputs["config"] = options.config_file;
  for (const auto& [key, path] : inputs) {
    if (std::error_code none; std::filesystem::equivalent(options.output, path, none))
      throw BadValue{fmt::format("--output would overwrite the {} {}", key, in_quotes(path))};
  }
  if (!std::ofstream{options.output, std::ios::app}) throw BadValue{cannot_write(in_quotes(options.output))};
}

void put_out(const std::string& text, const std::string& path) {
  std::ofstream file;
  if (!path.empty()) file.open(path);
  if (!((path.empty() ? std::cout : file) << text << std::flush))
    throw std::runtime_error{cannot_write(path.empty() ? "to standard output" : in_quotes(path))};
}

void read_everything(EventLoop& loop, LiveLine& live, transcript::Survey& survey) {
  Timer end{loop, [&] { loop.stop(); }};
  end.at(EventLoop::now() + longest_report);
  const auto go_on = [&] {
    if (const auto request = survey.next_read()) {
      survey.ask(*request);
      return live.advance_soon();
    }
    const auto wait = survey.state().value("link") == Value{"ok"} ? wait_after_answer : wait_after_silence;
    // The next program knows nothing of the vendor's pauses.
    end.at(std::max(EventLoop::now() + wait, live.line().displays().front().ready_for_command()));
  };
  survey.on_result = [&] { loop.post(go_on); };
  loop.on_termination([&] { loop.stop(); });
  go_on();
  loop.run();
  survey.stop();
  survey.on_result = nullptr;
}

void tell_what_next(const transcript::Transcript& made, const transcript::Finding& finding,
                    const ReportOptions& options, const Protocol& protocol) {
  const auto failed = std::ranges::count_if(made.steps, [](const auto& step) { return !step.error.empty(); });
  const auto read = std::ranges::count_if(made.steps, &transcript::Passage::has_result) - failed;
  const auto file = options.output.empty() ? "FILE" : options.output;
  fmt::print(stderr, "Properties read: {}; failed: {}.\n", read, failed);
  if (!finding.note.empty()) fmt::print(stderr, "{} {}\n", finding.note, finding.advice);
  fmt::print(stderr,
             "The transcript holds no password, PIN or host name, but it does hold any serial numbers and names.\n");
  if (protocol.from_templates && !is_shipped(protocol))
    fmt::print(stderr,
               "If a protocol file of yours has a password in a request, look for it, and name it in --hide.\n");
  fmt::print(stderr,
             "Read it, then attach it to a bug report with the display's model. To replay it:\n"
             "  display2mqtt simulate --replay {} --listen 127.0.0.1:5000\n",
             file);
}

}  // namespace

int report_display(const ReportOptions& options) {
  check_usage(options);
  const auto chosen = choose_display(options);
  if (!chosen) return bad_usage;
  const auto& protocol = *chosen->display.protocol;
  if (!options.hide.empty() && transcript::is_binary(protocol))
    throw BadValue{"--hide would break the frames of " + protocol.name + "; delete steps from the transcript instead"};
  check_output(options);

  fmt::print(stderr, "Reading every property, for {} minutes at most. Ctrl-C ends it, and keeps what has been read.\n",
             longest_report / 1min);
  EventLoop loop;
  LiveLine live{loop, chosen->line};
  transcript::Survey survey{live.line(), chosen->display, local_time, EventLoop::now};
  read_everything(loop, live, survey);

  auto made = survey.transcript(options.hide);
  const auto finding = transcript::sum_up(made, survey.state());
  made.origin = options.origin;
  made.add_note(finding.note);
  put_out(transcript::write(made), options.output);
  tell_what_next(made, finding, options, protocol);
  const auto answered = [](const auto& step) { return !is_one_of(step.error, {"timeout", "unreachable", "expired"}); };
  return std::ranges::any_of(made.steps, answered) && made.steps.back().has_result() ? success : failure;
}

}  // namespace d2m::cli
