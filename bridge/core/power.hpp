#pragma once

#include <optional>

#include "bridge/core/port.hpp"
#include "bridge/core/power_table.hpp"
#include "bridge/core/presence.hpp"

namespace d2m {

/// Takes one display through the power table, and carries out its actions. It owns `power` and `power_status`, and the
/// power command that is waiting for the display to confirm it.
class Power {
 public:
  Power(const DisplaySettings& settings, DisplayState& display, PollPlan& plan, Presence& presence, Port& port);

  void take(PowerEvent event, TimePoint now);
  void stated(bool on, bool changing, TimePoint now);
  /// A valid frame came from the display.
  void heard();
  /// Raises the problem of a power-on without an answer once that is due, and returns when it will be.
  TimePoint watch_for_answer(TimePoint now);
  /// Sends Wake-on-LAN if it is configured and has not just been sent.
  void send_wake(TimePoint now);

  void hold(Command command) { command_ = std::move(command); }
  void finish(std::optional<Failure> failure = std::nullopt);
  void supersede(TimePoint now);
  const std::optional<Command>& command() const { return command_; }

  PowerState state() const { return state_; }
  bool changing() const { return is_changing(state_); }
  const Property& property() const { return property_; }
  bool is(bool on) const { return display_.slot(property_).value == Value{on}; }
  /// A power-on has had its time without an answer, so silence says nothing about standby.
  bool answer_is_overdue(TimePoint now) const { return answer_due_ <= now; }

  TimePoint deadline() const { return changing() ? deadline_ : never; }
  TimePoint next_probe() const { return next_probe_; }
  void probe_at(TimePoint time) { next_probe_ = time; }
  std::size_t readiness_probes() const { return readiness_probes_; }
  void count_readiness_probe() { ++readiness_probes_; }

  /// The vendor's pause after a power command lasts until then.
  void rest_until(TimePoint time) { rests_until_ = time; }
  /// Until when other commands are known to wait for power's sake.
  TimePoint busy_until() const { return changing() || command_ ? never : rests_until_; }

 private:
  void perform(PowerAction action, TimePoint now);
  void show_off(TimePoint now);
  void wait_for(Duration limit, TimePoint now);
  void reread(TimePoint now);
  void conclude_silence(TimePoint now);
  void publish_status();

  const DisplaySettings& settings_;
  DisplayState& display_;
  PollPlan& plan_;
  Presence& presence_;
  Port& port_;
  const Property& property_;
  std::optional<Command> command_;
  TimePoint deadline_ = never;
  TimePoint next_probe_ = never;
  TimePoint answer_due_ = never;
  TimePoint woken_ = long_ago;
  TimePoint rests_until_ = long_ago;
  std::size_t readiness_probes_ = 0;
  PowerState state_ = PowerState::unknown;
};

}  // namespace d2m
