#pragma once

#include "bridge/core/line.hpp"
#include "bridge/mqtt/outbox.hpp"
#include "topics/telemetry.hpp"

namespace d2m {

/// Publishes each display's telemetry and the bridge's health at intervals.
class Reporter {
 public:
  /// An interval of zero switches telemetry off, and leaves health at one minute.
  Reporter(Topics topics, Duration interval, Ledger& ledger, Outbox& outbox, Agenda& agenda);

  void add(const Line& line) { busy_at_last_report_[&line] = {}; }
  void remove(const Line& line);
  void add(const DisplayState& display);
  void remove(const DisplayState& display) { subjects_.erase(display.id()); }
  void finished(const Result& result);
  /// Takes stock, which starts a new period.
  std::string health();

 private:
  struct Subject {
    const DisplayState* display;
    bool due = false;
  };
  /// A task may outlive its display.
  using Watch = std::weak_ptr<Subject>;

  void health_round();
  void telemetry_turn(const Watch& watch, TimePoint due);
  Health take_stock();

  Topics topics_;
  Duration interval_;
  Ledger& ledger_;
  Outbox& outbox_;
  Agenda& agenda_;
  std::map<const Line*, Duration> busy_at_last_report_;
  std::map<std::string_view, std::shared_ptr<Subject>> subjects_;
  LineCounters of_removed_lines_;
  TimePoint started_ = agenda_.now();
  TimePoint last_report_ = started_;
  std::uint64_t commands_ = 0;
  std::uint64_t command_errors_ = 0;
  std::int64_t timed_commands_ = 0;
  Duration total_latency_{};
  Duration longest_latency_{};
};

}  // namespace d2m
