#include "tests/support/transcripts.hpp"

#include <fmt/core.h>

#include "bridge/transcript/reader.hpp"
#include "model/text.hpp"
#include "tests/harness/virtual_site.hpp"

namespace d2m::test {
namespace {

using transcript::Passage;
using transcript::Transcript;

std::tm fixed_local_time() { return {.tm_mday = 1, .tm_year = 126}; }

DisplayKeys display_keys_of(const Transcript& recorded) {
  const auto& model = recorded.profile.empty() ? recorded.protocol : recorded.profile;
  if (!is_name(model)) throw std::invalid_argument{"a transcript in the tests needs a shipped protocol or profile"};
  DisplayKeys keys{{recorded.profile.empty() ? "protocol" : "profile", model},
                   {"port", recorded.port.starts_with("serial") ? "/dev/virtual" : "tcp://192.0.2.1:1"}};
  if (!transcript::framing_for_replay(recorded)->addressing.none) keys["address"] = std::to_string(recorded.address);
  if (!recorded.wiring.empty()) keys["wiring"] = recorded.wiring;
  if (recorded.reply_timeout > 0s) keys["reply_timeout"] = to_text(recorded.reply_timeout);
  if (recorded.protocol == "lg") keys["id_digits"] = std::to_string(recorded.dialect.id_digits);
  if (recorded.protocol == "philips-sicp") keys["group_byte"] = recorded.dialect.group_byte ? "true" : "false";
  return keys;
}

std::string result_in_words(const Passage& step) {
  return step.property + " " +
         (step.error.empty() ? step.value.value_or(step.ok ? "ok" : "nothing") : "error " + step.error);
}

LineSettings line_with_keys(DisplayKeys keys) {
  keys.emplace("port", "tcp://192.0.2.1:1");
  auto loaded = settings_for_one_display(keys);
  if (!loaded.problems.empty()) throw std::invalid_argument{to_text(loaded.problems.front())};
  return std::move(loaded.settings.lines.front());
}

}  // namespace

VirtualReport::VirtualReport(const DisplayKeys& keys)
    : settings{line_with_keys(keys)},
      cable{settings, now, 1},
      survey{cable.line, settings.displays.front(), fixed_local_time, [this] { return now; }} {}

void VirtualReport::run_to_result(const Request& request) {
  const auto limit = now + 10min;
  survey.ask(request);
  for (int steps = 0; survey.waiting(); ++steps) {
    const auto next = cable.step();
    if (survey.waiting()) now = std::max(now, next);
    if (now > limit || steps > 100000) throw std::logic_error{"no result for " + request.property};
  }
}

Passage VirtualReport::ask(const Request& request) {
  run_to_result(request);
  return survey.transcript().steps.back();
}

Transcript VirtualReport::read_everything(const std::vector<std::string>& words_to_hide) {
  while (const auto request = survey.next_read()) run_to_result(*request);
  for (const auto end = now + 1s; now < end;) now = std::clamp(cable.step(), now + 1ms, std::max(end, now + 1ms));
  return survey.transcript(words_to_hide);
}

void plug_in(transcript::Replay& replay, VirtualCable& cable) {
  std::destroy_at(&cable.far_end);
  std::construct_at(&cable.far_end, replay.protocol());
  cable.far_end.pace_at(115200);
  replay.join(cable.far_end);
}

Transcript transcript_from(std::string_view text) {
  Problems problems;
  auto recorded = transcript::read(text, "t.toml", problems);
  if (!problems.empty()) throw std::invalid_argument{to_text(problems.front())};
  return recorded;
}

std::vector<std::string> results_of(const Transcript& recorded) {
  std::vector<std::string> results(recorded.steps.size());
  std::ranges::transform(recorded.steps, results.begin(), result_in_words);
  return results;
}

std::vector<std::string> differences_in_replay(const Transcript& recorded) {
  if (std::ranges::none_of(recorded.steps, &Passage::has_result)) return {"it expects nothing"};
  std::vector<std::string> differences;
  std::vector<std::string> lacking;
  transcript::Replay replay{recorded, [&](const std::string& request) { lacking.push_back(request); }};
  VirtualReport report{display_keys_of(recorded)};
  plug_in(replay, report.cable);
  for (const auto& step : recorded.steps) {
    if (!step.has_result()) continue;
    lacking.clear();
    auto expected = step.also;
    if (step.value) expected[step.property] = *step.value;
    // A wrong value counts even if it is put right at once.
    report.survey.on_value = [&](const std::string& name, const Value& value) {
      const bool may_pass_by = name == step.property && step.written && step.value;
      if (recorded.origin == "capture" && !may_pass_by && expected.contains(name) &&
          expected.at(name) != to_text(value))
        differences.push_back(fmt::format("{} was {} meanwhile", name, to_text(value)));
    };
    const auto found = report.ask({step.property, step.written});
    report.survey.on_value = nullptr;
    if (step.ok && !step.value ? !found.error.empty() : result_in_words(found) != result_in_words(step)) {
      differences.push_back(fmt::format("expected {}, got {} ({}); not in the transcript: {}", result_in_words(step),
                                        result_in_words(found), found.message, join(lacking)));
    }
    for (const auto& [name, value] : step.also) {
      const auto held = to_text(report.survey.state().value(name).value_or("nothing"));
      if (held != value) differences.push_back(fmt::format("expected {} {}, got {}", name, value, held));
    }
  }
  return differences;
}

std::vector<std::string> values_not_published(const Transcript& recorded) {
  std::string configuration = "[displays.d]\n";
  for (const auto& [key, text] : display_keys_of(recorded)) configuration += fmt::format("{} = '{}'\n", key, text);
  transcript::Replay replay{recorded, [](const std::string&) {}};
  VirtualSite site{configuration, {.absent = {"d"}}};
  plug_in(replay, site.cable("d"));
  std::vector<std::string> missing;
  const auto deadline = site.now() + 1h;
  for (const auto& step : recorded.steps) {
    // An empty text is no retained message.
    if (step.value.value_or("").empty()) continue;
    const auto published = [&] { return lists(site.history("d/" + step.property + "/state"), *step.value); };
    while (!published() && site.now() < deadline) site.run(10s);
    if (!published()) missing.push_back(result_in_words(step));
  }
  return missing;
}

}  // namespace d2m::test
