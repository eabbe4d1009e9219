#pragma once

#include <memory>

#include "bridge/core/command_queue.hpp"
#include "bridge/core/pacer.hpp"
#include "bridge/core/poll_plan.hpp"
#include "bridge/core/port.hpp"
#include "bridge/core/power.hpp"
#include "bridge/core/tap.hpp"

namespace d2m {

/// Spaces out power-on across all lines, to spare the breaker.
struct PowerStagger {
  Duration interval{};
  TimePoint next_turn = long_ago;
};

/// What the lines of one program share.
struct Surroundings {
  DisplayListener& listener;
  std::function<std::tm()> local_time;
  PowerStagger& stagger;
  bool command_line = false;  ///< nothing is polled, and properties for the command line are offered
};

/// The parts of one display that its jobs work on. A job is a chain of driver operations, and is itself a Step.
struct JobContext {
  JobContext(const LineSettings& on_line, DisplaySettings own, Port& line_port, const Tap& line_tap,
             const Surroundings& around);

  /// Runs a driver operation, takes in what it read, and goes on.
  Step then(Step operation, std::function<Step(const Outcome&)> next);
  void take_readings();
  // Some answers do not say what they answer, so near a missing or stray frame they may belong to another request.
  // Polls correct that by themselves, but identity is read only once, and so is then read again.
  void fell_out_of_step();
  void identity_read(const Property& property);
  /// A request got no answer, which may still come.
  void left_unanswered(const Exchange& exchange);
  /// A valid frame came from the display.
  void heard();
  /// Why a command cannot be tried, if the display is in standby or offline.
  std::optional<Failure> obstacle() const;

  const LineSettings& line;
  const DisplaySettings settings;
  const Tap& tap;
  PowerStagger& stagger;
  std::unique_ptr<Driver> driver;
  DisplayState state;
  PollPlan plan;
  Presence presence;
  Power power;
  CommandQueue queue;
  Pacer pacer;
  std::vector<CommandQueue::Entry> running;  ///< the commands of the job under way, except a power command
  TimePoint now = long_ago;
  TimePoint power_checked = long_ago;
  TimePoint out_of_step = long_ago;
  bool owes_an_answer = false;  ///< until a read of power has had its own, since answers come in order
  bool refuses_power_reads = false;
  TimePoint on_put_off = long_ago;             ///< when the present ON was first answered with "not now"
  TimePoint nameless_answer_until = long_ago;  ///< a late answer that fits any request may come until then
  int nameless_answers_owed = 0;
  bool answers_late = false;  ///< so its silence says little about what it lacks
  const Property* last_read_back = nullptr;
  TimePoint last_read_back_at = long_ago;
  const Property* last_identity = nullptr;
  TimePoint last_identity_read = long_ago;
};

}  // namespace d2m
