#pragma once

#include <optional>

#include "bridge/core/poll_plan.hpp"
#include "config/settings.hpp"
#include "model/display_state.hpp"
#include "model/link.hpp"

namespace d2m {

/// Whether a display is there. It owns `link` and availability.
class Presence {
 public:
  Presence(const LineSettings& line, const DisplaySettings& settings, DisplayState& state, PollPlan& plan);

  /// A valid frame came from the display.
  void heard(TimePoint now);
  void missed() { ++misses_; }
  /// Whether enough requests in a row went unanswered to believe it.
  bool silence_is_certain() const;
  void forget_misses() { misses_ = 0; }
  /// Whether a display that has fallen silent can still be switched on. Any other is offline.
  bool silence_means_standby() const;
  void fell_silent(TimePoint now);
  void port_failed(Link reason, const std::string& explanation);
  /// Publishes the port's fault as the link, and draws no conclusion.
  void show_port_fault() { set_link(*port_fault_); }
  /// True if it was down.
  bool port_opened(TimePoint now);
  /// Has everything read again: status now, and the rest after a wait.
  void start_afresh(TimePoint now, Duration wait);

  bool answering() const { return link_ == Link::ok; }
  /// Before the first verdict a display is neither answering nor out of contact.
  bool out_of_contact() const { return link_ && link_ != Link::ok; }
  bool worth_repeating() const { return !out_of_contact() && misses_ < 3; }
  bool port_is_down() const { return port_fault_.has_value(); }
  const std::string& port_problem() const { return port_problem_; }

  bool needs_preparing() const { return needs_preparing_ && answering(); }
  void prepared() { needs_preparing_ = false; }

 private:
  void set_link(Link link);
  Link reason_for_silence() const;
  Duration time_to_next_probe();

  const LineSettings& line_;
  const DisplaySettings& settings_;
  DisplayState& state_;
  PollPlan& plan_;
  std::optional<Link> link_;
  std::optional<Link> port_fault_;
  std::string port_problem_;
  Duration probe_interval_{};
  int misses_ = 0;
  bool needs_preparing_ = false;
};

}  // namespace d2m
