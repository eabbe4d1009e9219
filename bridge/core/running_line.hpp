#pragma once

#include "bridge/core/line.hpp"

namespace d2m {

/// A Line with the port and the clock that drive it.
class RunningLine {
 public:
  virtual ~RunningLine() = default;
  virtual Line& line() = 0;
  /// The line acts once the present event is over, and so sees all commands of one message together.
  virtual void advance_soon() = 0;

  void submit(Display& display, Command command) {
    display.submit(std::move(command));
    advance_soon();
  }
};

}  // namespace d2m
