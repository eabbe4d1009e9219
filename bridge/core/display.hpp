#pragma once

#include <optional>

#include "bridge/core/job_context.hpp"

namespace d2m {

/// One display on a line: it chooses the next job, and walks it through its exchanges.
class Display {
 public:
  /// What the display would like of the line.
  struct Demand {
    TimePoint ready = never;
    bool command = false;
    TimePoint rank = never;  ///< among equals, the earliest goes first
  };

  enum class Ending {
    answered,
    garbled,
    silent,
    interrupted,  ///< the connection ended, which says nothing about the display
  };

  Display(const LineSettings& line, DisplaySettings settings, Port& port, const Tap& tap,
          const Surroundings& surroundings);
  Display(const Display&) = delete;
  Display& operator=(const Display&) = delete;

  void submit(Command command);
  /// Ends the commands that serve a target and have not started: all, or those for one property.
  void call_off_targets(std::string_view only) { parts_.queue.call_off_targets(only); }
  /// Null if there is none.
  const Command* write_under_way(const Property& property) const;

  /// Ends whatever has run out of time, and returns when the next thing will have.
  TimePoint expire(TimePoint now);
  Demand demand(TimePoint now) const;
  /// The exchange to send now. Null if the work turned out to need none.
  const Exchange* begin_exchange(TimePoint now);
  void end_exchange(const Frames& frames, Ending ending, TimePoint now);
  bool overhear(ByteView frame, TimePoint now);

  Bytes seal(const Bytes& request) const { return parts_.driver->seal(request); }
  std::optional<Rejection> take_rejection() { return parts_.driver->take_rejection(); }
  bool is_greeting() const { return greeting_.has_value(); }

  // For broadcast.cpp
  /// The command that it would start now, if it is free to.
  const CommandQueue::Entry* next_command() const;
  /// The frame that would carry out its part of a group's command, if that is waiting here.
  std::optional<Bytes> broadcast_for(const Command& shared) const;
  /// Keeps the next command back, and returns until when at the latest.
  TimePoint hold_for_neighbours(TimePoint now);
  void release() { held_until_ = long_ago; }
  /// False if the next command would fail for standby or absence.
  bool seems_to_obey() const;
  /// The next command has gone out to the whole chain.
  void broadcast_sent(TimePoint now);

  /// Its request is only the routine question to a display that is out of contact.
  bool is_probing() const {
    return job_ && !job_is_command_ && !greeting_ && !in_transition() && parts_.presence.out_of_contact();
  }
  bool is_reading_rare() const { return job_ && job_is_rare_; }
  void defer_rare_reads(TimePoint until) { parts_.plan.defer_rare_reads(until); }

  void port_opened(TimePoint now);
  /// Whatever is waiting gets the answer that it would from a dead line.
  void port_failed(Link reason, const std::string& explanation, TimePoint now);

  /// Stops polling and refuses what has not started.
  void stop(const char* reason);
  /// Gives a result to what is still under way.
  void abandon(const char* reason);

  DisplayState& state() { return parts_.state; }
  const DisplayState& state() const { return parts_.state; }
  const DisplaySettings& settings() const { return parts_.settings; }
  bool answering() const { return parts_.presence.answering(); }
  bool in_transition() const { return parts_.power.changing(); }
  std::size_t unfinished_commands() const;
  TimePoint ready_for_command() const {
    return std::max(parts_.pacer.ready_for_command(), parts_.nameless_answer_until);
  }

 private:
  bool power_on_is_next() const;
  bool needs_power_check() const;
  bool needs_power_turn() const;
  void take_power_turn(TimePoint now);
  TimePoint wake_when_due(TimePoint now);
  bool has_command_to_start() const;
  bool command_can_start(TimePoint now) const;
  const PollPlan::Entry& next_poll(TimePoint now) const;
  void start_job(TimePoint now);
  void adopt(Step step);
  void continue_job(const Frames& frames);

  JobContext parts_;
  std::optional<Step> job_;
  std::optional<Step> greeting_;  ///< goes before the job, which stays as it is meanwhile
  bool needs_greeting_ = false;
  bool job_is_command_ = false;
  bool job_is_rare_ = false;
  bool polling_;
  const char* stopped_ = nullptr;  ///< the reason
  int attempts_ = 0;
  int interruptions_ = 0;
  TimePoint last_served_ = long_ago;
  TimePoint held_until_ = long_ago;
};

}  // namespace d2m
