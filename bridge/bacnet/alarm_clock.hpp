#pragma once

#include "bridge/site/agenda.hpp"

namespace d2m::bacnet {

/// Rings once, at the earliest of the times that it has been set to. So a flood of requests adds no tasks to the
/// agenda.
class AlarmClock {
 public:
  AlarmClock(Agenda& agenda, std::function<void()> ring) : agenda_{agenda}, ring_{std::move(ring)} {}
  AlarmClock(const AlarmClock&) = delete;
  AlarmClock& operator=(const AlarmClock&) = delete;

  void ring_by(TimePoint time) {
    if (time >= due_) return;
    const auto now = agenda_.now();
    if (due_ <= now) return;
    due_ = std::max(time, now);
    agenda_.after(due_ - now, [this, due = due_] {
      if (due_ != due) return;
      due_ = never;
      ring_();
    });
  }

 private:
  Agenda& agenda_;
  std::function<void()> ring_;
  TimePoint due_ = never;
};

}  // namespace d2m::bacnet
