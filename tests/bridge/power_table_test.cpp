#include "bridge/core/power_table.hpp"

#include <algorithm>
#include <fstream>
#include <iterator>
#include <map>
#include <set>
#include <sstream>

#include "tests/support/catch.hpp"

namespace d2m::test {
namespace {

using Names = std::vector<std::string>;

Names words_in(const std::string& text) {
  std::istringstream stream{text};
  return {std::istream_iterator<std::string>{stream}, {}};
}

const Names state_names = words_in(
    "unknown off on waking recalled starting rechecking warming stated_warming stopping stated_cooling settled");
const Names event_names = words_in(
    "says_on says_off says_warming says_cooling wake on_unanswered on_hopeless on_lags on_deaf on_unread "
    "off_lags off_unread off_silent refused superseded ready time_up port_down silence");
const Names action_names = words_in(
    "show_on show_off reread send_wake time_wake time_warm_up time_cool_down time_statement hurry probe_now "
    "expect_answer doubt_silence recheck end_wait note_link conclude_silence succeed fail_unanswered fail_unchanged");

/// The next state, then the actions.
Names cell(const std::string& state, const std::string& event) {
  const auto place = [](const Names& names, const std::string& name) {
    REQUIRE(std::ranges::count(names, name) == 1);
    return std::ranges::find(names, name) - names.begin();
  };
  const auto step = power_step(static_cast<PowerState>(place(state_names, state)),
                               static_cast<PowerEvent>(place(event_names, event)));
  Names found{state_names.at(static_cast<std::size_t>(step.next))};
  for (std::size_t i = 0; i < action_names.size(); ++i) {
    if (step.actions.has(static_cast<PowerAction>(i))) found.push_back(action_names[i]);
  }
  return found;
}

struct Expected {
  std::string ignores;
  std::map<std::string, std::string> reacts;
};

const std::string to_warming = "warming show_on time_warm_up probe_now";
const std::string to_stated_warming = "stated_warming show_on time_statement";
const std::string to_stated_cooling = "stated_cooling show_off time_statement";
const std::string woken_at_once = "waking send_wake time_wake probe_now expect_answer";
const std::string woken = "waking send_wake time_wake expect_answer";
const std::string on_awaited = "starting time_warm_up";
const std::string on_trusted = "starting show_on reread time_warm_up succeed";
const std::string off_awaited = "stopping time_cool_down";
const std::string off_trusted = "stopping show_off time_cool_down succeed";
const std::string gone_dark = "off show_off conclude_silence succeed";

// By state, whereas the table is by event. Each event is named for each state, but for one that all take alike.
// clang-format off
const std::map<std::string, Expected> expectations{
    {"unknown", {"refused superseded ready time_up", {
        {"says_on", "on show_on"}, {"says_off", "off show_off"},
        {"says_warming", to_stated_warming}, {"says_cooling", to_stated_cooling},
        {"wake", woken_at_once}, {"on_unanswered", woken}, {"on_lags", on_awaited}, {"on_deaf on_unread", on_trusted},
        {"off_lags", off_awaited}, {"off_unread", off_trusted}, {"off_silent", gone_dark},
        {"port_down silence", "settled conclude_silence"}}}},
    {"off", {"refused superseded ready time_up", {
        {"says_on", to_warming}, {"says_off", "off show_off"},
        {"says_warming", to_stated_warming}, {"says_cooling", to_stated_cooling},
        {"wake", woken_at_once}, {"on_unanswered", woken}, {"on_lags", on_awaited}, {"on_deaf on_unread", on_trusted},
        {"off_lags", off_awaited}, {"off_unread", "off succeed"}, {"off_silent", gone_dark},
        {"port_down silence", "settled conclude_silence"}}}},
    {"on", {"refused superseded ready time_up", {
        {"says_on", "on show_on"}, {"says_off", "off show_off"},
        {"says_warming", to_stated_warming}, {"says_cooling", to_stated_cooling},
        {"wake", woken_at_once}, {"on_unanswered", woken}, {"on_lags", on_awaited}, {"on_deaf", on_trusted},
        {"on_unread", "rechecking reread time_warm_up succeed"},
        {"off_lags", off_awaited}, {"off_unread", off_trusted}, {"off_silent", gone_dark},
        {"port_down silence", "settled conclude_silence"}}}},
    {"waking", {"wake on_unanswered ready silence", {
        {"says_on", to_warming + " succeed"}, {"says_warming", to_stated_warming + " succeed"},
        {"says_off says_cooling", "waking show_off"},
        {"on_lags", on_awaited}, {"on_deaf on_unread", on_trusted},
        {"off_lags", off_awaited}, {"off_unread", off_trusted}, {"off_silent", gone_dark},
        {"refused", "settled recheck end_wait"}, {"superseded", "recalled"},
        {"time_up", "settled expect_answer recheck end_wait fail_unanswered"}, {"port_down", "waking note_link"}}}},
    {"recalled", {"on_unanswered refused superseded ready silence", {
        {"says_on", to_warming + " succeed"}, {"says_off", "recalled show_off hurry"},
        {"says_warming", to_stated_warming}, {"says_cooling", to_stated_cooling},
        {"wake", woken_at_once}, {"on_lags", on_awaited}, {"on_deaf on_unread", on_trusted},
        {"off_lags", off_awaited}, {"off_unread", off_trusted}, {"off_silent", gone_dark},
        {"time_up", "settled expect_answer recheck end_wait"}, {"port_down", "recalled note_link"}}}},
    {"starting", {"says_off says_cooling wake on_unanswered refused superseded ready silence", {
        {"says_on", "warming show_on succeed"}, {"says_warming", to_stated_warming + " succeed"},
        {"on_lags", on_awaited}, {"on_deaf on_unread", on_trusted},
        {"off_lags", off_awaited}, {"off_unread", off_trusted}, {"off_silent", gone_dark},
        {"time_up", "settled expect_answer recheck end_wait fail_unchanged"}, {"port_down", "starting note_link"}}}},
    {"rechecking", {"wake on_unanswered refused superseded ready silence", {
        {"says_on", "on end_wait"}, {"says_off", "off show_off"},
        {"says_warming", to_stated_warming}, {"says_cooling", to_stated_cooling},
        {"on_lags", on_awaited}, {"on_deaf on_unread", on_trusted},
        {"off_lags", off_awaited}, {"off_unread", off_trusted}, {"off_silent", gone_dark},
        {"time_up", "settled expect_answer recheck end_wait"}, {"port_down", "rechecking note_link"}}}},
    {"warming", {"says_on wake on_unanswered refused superseded silence", {
        {"says_off", "off show_off"},
        {"says_warming", to_stated_warming}, {"says_cooling", to_stated_cooling},
        {"on_lags", on_awaited}, {"on_deaf on_unread", "warming reread succeed"},
        {"off_lags", off_awaited}, {"off_unread", off_trusted}, {"off_silent", gone_dark},
        {"ready", "on end_wait"}, {"time_up", "settled end_wait"}, {"port_down", "warming note_link"}}}},
    {"stated_warming", {"wake on_unanswered refused superseded ready silence", {
        {"says_on", "on reread"}, {"says_off", "off show_off"},
        {"says_warming", to_stated_warming}, {"says_cooling", to_stated_cooling},
        {"on_lags", on_awaited}, {"on_deaf on_unread", "stated_warming reread succeed"},
        {"off_lags", off_awaited}, {"off_unread", off_trusted}, {"off_silent", gone_dark},
        {"time_up", "settled end_wait"}, {"port_down", "stated_warming note_link"}}}},
    {"stopping", {"says_on says_warming wake on_unanswered refused superseded ready silence", {
        {"says_off", "off show_off succeed"}, {"says_cooling", to_stated_cooling + " succeed"},
        {"on_lags", on_awaited}, {"on_deaf on_unread", on_trusted},
        {"off_lags", off_awaited}, {"off_unread", off_trusted}, {"off_silent port_down", gone_dark},
        {"time_up", "settled recheck end_wait fail_unchanged"}}}},
    {"stated_cooling", {"wake on_unanswered refused superseded ready silence", {
        {"says_on", to_warming}, {"says_off", "off show_off"},
        {"says_warming", to_stated_warming}, {"says_cooling", to_stated_cooling},
        {"on_lags", on_awaited}, {"on_deaf on_unread", on_trusted},
        {"off_lags", off_awaited}, {"off_unread", "stated_cooling succeed"}, {"off_silent port_down", gone_dark},
        {"time_up", "settled end_wait"}}}},
};
// clang-format on

}  // namespace

TEST_CASE("power table: every cell is as expected") {
  REQUIRE(expectations.size() == power_state_count);
  REQUIRE(event_names.size() == power_event_count);
  REQUIRE(action_names.size() == static_cast<std::size_t>(PowerAction::count));
  for (const auto& [state, expected] : expectations) {
    auto reactions = expected.reacts;
    reactions[expected.ignores] = state;
    reactions["on_hopeless"] = state + " doubt_silence";
    std::set<std::string> visited;
    for (const auto& [events, reaction] : reactions) {
      for (const auto& event : words_in(events)) {
        INFO(state << " + " << event);
        CHECK(cell(state, event) == words_in(reaction));
        visited.insert(event);
      }
    }
    INFO(state);
    CHECK(visited.size() == power_event_count);
  }
}

TEST_CASE("power table: every wait has an end") {
  for (std::size_t from = 0; from < power_state_count; ++from) {
    const auto& state = state_names[from];
    INFO(state);
    const bool changing = is_changing(static_cast<PowerState>(from));
    CHECK(cell(state, "time_up").front() == (changing ? "settled" : state));
    for (std::size_t event = 0; event < power_event_count && !changing; ++event) {
      const auto next = power_step(static_cast<PowerState>(from), static_cast<PowerEvent>(event)).next;
      const auto sets_deadline = [](const std::string& action) { return action.starts_with("time_"); };
      INFO(event_names[event]);
      CHECK(std::ranges::any_of(cell(state, event_names[event]), sets_deadline) ==
            (next != PowerState::settled && is_changing(next)));
    }
  }
}

TEST_CASE("power table: the architecture's diagram shows every state, and only arrows that exist") {
  std::ifstream page{SOURCE_DIR "/docs/architecture.md"};
  std::set<std::string> left;
  for (std::string line; std::getline(page, line);) {
    std::erase_if(line, [](char c) { return c == ':' || c == ','; });
    const auto words = words_in(line);
    if (words.size() < 4 || words[1] != "-->") continue;
    INFO(line);
    left.insert(words[0]);
    for (std::size_t i = 3; i < words.size(); ++i) CHECK(cell(words[0], words[i]).front() == words[2]);
  }
  CHECK(left.size() == power_state_count);
}

}  // namespace d2m::test
