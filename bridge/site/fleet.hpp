#pragma once

#include <map>
#include <memory>

#include "bridge/core/running_line.hpp"
#include "bridge/site/listener.hpp"

namespace d2m {

/// The running lines, and how a configuration becomes them.
class Fleet {
 public:
  using MakeLine = std::function<std::unique_ptr<RunningLine>(const LineSettings&)>;

  struct Member {
    Display* display;
    RunningLine* line;
  };
  using Members = std::map<std::string_view, Member>;

  Fleet(MakeLine make_line, Surroundings surroundings, SiteListener& listener)
      : make_line_{std::move(make_line)}, surroundings_{std::move(surroundings)}, listener_{listener} {}

  /// Adds, replaces and removes displays. Those whose settings are the same keep their connection, state and commands.
  void apply(std::vector<LineSettings> wanted, TimePoint now);
  const Members& members() const { return members_; }

  void stop_taking_commands();
  bool commands_under_way();
  void shut_down();

 private:
  void retire_what_changed(const std::vector<LineSettings>& wanted, TimePoint now);

  MakeLine make_line_;
  Surroundings surroundings_;
  SiteListener& listener_;
  std::map<std::string, std::unique_ptr<RunningLine>> lines_;  ///< by port
  Members members_;
};

}  // namespace d2m
