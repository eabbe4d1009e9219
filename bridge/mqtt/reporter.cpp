#include "bridge/mqtt/reporter.hpp"

#include <utility>

#include "model/spread.hpp"

namespace d2m {

namespace {

void add_counts(LineCounters& total, const LineCounters& more) {
  total.exchanges += more.exchanges;
  total.timeouts += more.timeouts;
  total.bad_frames += more.bad_frames;
}

}  // namespace

Reporter::Reporter(Topics topics, Duration interval, Ledger& ledger, Outbox& outbox, Agenda& agenda)
    : topics_{std::move(topics)}, interval_{interval}, ledger_{ledger}, outbox_{outbox}, agenda_{agenda} {
  health_round();
}

void Reporter::remove(const Line& line) {
  add_counts(of_removed_lines_, line.counters());
  busy_at_last_report_.erase(&line);
}

void Reporter::add(const DisplayState& display) {
  const auto& subject = subjects_[display.id()] = std::make_shared<Subject>(Subject{&display});
  if (interval_ > 0s) telemetry_turn(subject, agenda_.now() + interval_ - share_for(display.id(), interval_));
}

void Reporter::finished(const Result& result) {
  ++commands_;
  if (result.failure) ++command_errors_;
  if (result.failure || result.superseded) return;
  const auto latency = agenda_.now() - result.received;
  ++timed_commands_;
  total_latency_ += latency;
  longest_latency_ = std::max(longest_latency_, latency);
}

std::string Reporter::health() { return health_payload(take_stock(), agenda_.unix_time()); }

void Reporter::health_round() {
  agenda_.after(interval_ == 0s ? 60s : interval_, [this] {
    ledger_.publish({topics_.bridge(), Leaf::health});
    health_round();
  });
}

void Reporter::telemetry_turn(const Watch& watch, TimePoint due) {
  // A burst wakes the client's threads and the broker once, where single messages would each time.
  const auto beat = std::min<Duration>(interval_ / 60, 1s);
  agenda_.after(due - due.time_since_epoch() % beat - agenda_.now(), [this, watch, due] {
    const auto subject = watch.lock();
    if (!subject) return;
    telemetry_turn(watch, std::max(due + interval_, agenda_.now() + interval_ / 2));
    if (!subject->display->online() || std::exchange(subject->due, true)) return;
    outbox_.report([this, watch]() -> std::optional<Message> {
      const auto still = watch.lock();
      if (!still) return std::nullopt;
      still->due = false;
      const auto& display = *still->display;
      return Message{topics_.of(display.id(), "telemetry"), telemetry_payload(display, agenda_.unix_time())};
    });
  });
}

Health Reporter::take_stock() {
  const auto now = agenda_.now();
  const std::chrono::duration<double> period = std::max<Duration>(now - std::exchange(last_report_, now), 1ms);
  Health health{
      .uptime = now - started_, .displays = subjects_.size(), .commands = commands_, .command_errors = command_errors_};
  auto total = of_removed_lines_;
  for (auto& [line, busy_before] : busy_at_last_report_) {
    const auto& counters = line->counters();
    add_counts(total, counters);
    // An exchange counts when it ends, so one that began earlier can take the share above 1.
    const auto use = (counters.busy - std::exchange(busy_before, counters.busy)) / period;
    health.line_use = std::clamp(use, health.line_use, 1.0);
    for (const auto& display : line->displays()) {
      health.queue_depth += display.unfinished_commands();
      if (display.state().online() == true) ++health.displays_online;
    }
  }
  health.exchanges = total.exchanges;
  health.timeouts = total.timeouts;
  health.bad_frames = total.bad_frames;
  if (timed_commands_ > 0) health.mean_latency = std::exchange(total_latency_, {}) / std::exchange(timed_commands_, 0);
  health.longest_latency = std::exchange(longest_latency_, {});
  return health;
}

}  // namespace d2m
