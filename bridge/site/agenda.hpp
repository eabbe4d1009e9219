#pragma once

#include <cstdint>
#include <functional>
#include <map>

#include "model/time.hpp"
#include "model/zone.hpp"

namespace d2m {

/// Tasks for later, on a clock that is handed in.
class Agenda {
 public:
  struct Clock {
    std::function<TimePoint()> now;
    std::function<std::int64_t()> unix_milliseconds;
    /// Asks for a call of run() at that time, in place of any earlier request.
    std::function<void(TimePoint)> wake_at;
    /// Runs a task once the present event is over, at less cost than a timer. May be empty.
    std::function<void(std::function<void()>)> post;
    /// Differs after each start of the machine.
    std::string boot;
  };

  explicit Agenda(Clock clock) : clock_{std::move(clock)} {}

  TimePoint now() const { return clock_.now(); }
  std::int64_t unix_milliseconds() const { return clock_.unix_milliseconds(); }
  std::int64_t unix_time() const { return unix_milliseconds() / 1000; }
  UnixTime wall_time() const { return UnixTime{std::chrono::seconds{unix_time()}}; }
  const std::string& boot() const { return clock_.boot; }

  void after(Duration wait, std::function<void()> task) {
    tasks_.emplace(now() + wait, std::move(task));
    clock_.wake_at(tasks_.begin()->first);
  }

  void soon(std::function<void()> task) { clock_.post ? clock_.post(std::move(task)) : after(0s, std::move(task)); }

  void run() {
    for (const auto start = now(); !tasks_.empty() && tasks_.begin()->first <= start;) {
      tasks_.extract(tasks_.begin()).mapped()();
    }
    clock_.wake_at(tasks_.empty() ? never : tasks_.begin()->first);
  }

 private:
  Clock clock_;
  std::multimap<TimePoint, std::function<void()>> tasks_;
};

}  // namespace d2m
