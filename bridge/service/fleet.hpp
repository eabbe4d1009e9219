#pragma once

#include <map>

#include "bridge/io/live_line.hpp"
#include "bridge/service/audience.hpp"

namespace d2m {

/// The running lines, and how a configuration becomes them.
class Fleet {
 public:
  Fleet(EventLoop& loop, Hub& hub, Audience& audience) : loop_{loop}, hub_{hub}, audience_{audience} {}

  /// Adds, replaces and removes displays. Those whose settings are the same keep their connection, state and commands.
  void apply(Settings settings);

  void stop_taking_commands();
  bool commands_under_way();
  void shut_down();

 private:
  void retire_what_changed(const std::vector<LineSettings>& wanted);

  EventLoop& loop_;
  Hub& hub_;
  Audience& audience_;
  PowerStagger stagger_;
  Surroundings surroundings_{audience_, local_time, stagger_};
  std::map<std::string, LiveLine> lines_;  ///< by port
};

}  // namespace d2m
