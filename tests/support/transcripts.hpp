#pragma once

#include "bridge/transcript/replay.hpp"
#include "bridge/transcript/survey.hpp"
#include "tests/harness/virtual_cable.hpp"

namespace d2m::test {

using DisplayKeys = std::map<std::string, std::string>;

/// `report` on a virtual cable, which starts with nothing at its far end.
class VirtualReport {
 public:
  /// Throws std::invalid_argument if the keys have a problem.
  explicit VirtualReport(const DisplayKeys& keys);

  /// Runs until the request has its result, which it returns.
  transcript::Passage ask(const Request& request);
  transcript::Transcript read_everything(const std::vector<std::string>& words_to_hide = {});

  TimePoint now = long_ago + 1000h;
  LineSettings settings;
  VirtualCable cable;
  transcript::Survey survey;

 private:
  void run_to_result(const Request& request);
};

/// Puts the replay at the cable's far end.
void plug_in(transcript::Replay& replay, VirtualCable& cable);

/// Throws std::invalid_argument with the first problem.
transcript::Transcript transcript_from(std::string_view text);

/// The result of each step, as "volume 20" or "volume error refused".
std::vector<std::string> results_of(const transcript::Transcript& recorded);

/// Takes the steps with the real driver against a replay. Returns a line for each thing that is not as expected.
std::vector<std::string> differences_in_replay(const transcript::Transcript& recorded);

/// Runs a whole bridge against a replay. Returns the values that it did not publish.
std::vector<std::string> values_not_published(const transcript::Transcript& recorded);

/// A failed comparison with this shows the differences, which a test of empty() would not.
inline const std::string no_differences;

}  // namespace d2m::test
