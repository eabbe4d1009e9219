#pragma once

#include "model/command.hpp"
#include "model/zone.hpp"

namespace d2m {

/// One line in the account of what happened to a display.
struct Event {
  enum class Kind : std::uint8_t { changed, problem, recovered, failed };

  Kind kind;
  Cause cause;
  UnixTime time;
  std::string display;
  std::string property;
  std::optional<Value> from;
  std::optional<Value> to;  ///< of what failed, the value that was asked for
  std::optional<Failure> failure;
};

}  // namespace d2m
