#pragma once

#include <list>
#include <memory>

#include "tests/simulation/check.hpp"
#include "tests/simulation/random_site.hpp"

namespace d2m::test {

/// A running site, and the record of what was done to it. It tells the checks all that happens.
class World {
 public:
  /// What the scenario has done to a cable.
  struct Trouble {
    TimePoint until = long_ago;  ///< `never` while it lasts
    TimePoint unplugged_since = never;
    int half_open_connection = -1;
    bool replies_trusted = true;  ///< no reply can have passed for that of another request
  };

  explicit World(SitePlan site_plan);
  World(const World&) = delete;
  World& operator=(const World&) = delete;

  void add(std::unique_ptr<Check> check) { checks_.push_back(std::move(check)); }

  /// Without a member it goes to `all`. An empty value is a read.
  void command(const Member* member, const std::map<std::string, std::string>& values);
  void touch_panel(const Member& member, const std::string& property, const Value& value);
  void unplug(const Member& member);
  /// Ends every fault of the member's cable.
  void mend(const Member& member);
  void pass(Duration duration);
  /// The first thing that a check is still waiting for.
  std::string unsettled();

  Trouble& trouble(const Member& member) { return troubles_[&site.cable(member.id)]; }
  /// The display is there, and its cable has had no fault from then until now.
  bool healthy_since(const Member& member, TimePoint time) { return !member.absent && trouble(member).until <= time; }
  /// The bridge's side of a member.
  const Display& bridged(const Member& member);
  const std::list<Wish>& open_wishes() const { return open_; }
  int commands() const { return commands_; }
  TimePoint now() const { return site.now(); }
  /// Adds a line to the story that a single seed prints.
  void tell(const std::string& what) const;

  const SitePlan plan;
  VirtualSite site;

 private:
  SiteOptions watched_options();
  const Member& member_named(const std::string& id) const;
  void changed(const Member& member, const std::string& property, const std::string& value);
  void take_results();

  std::vector<std::unique_ptr<Check>> checks_;
  std::map<const VirtualCable*, Trouble> troubles_;
  std::list<Wish> open_;
  TimePoint start_ = site.now();
  int commands_ = 0;
  bool at_panel_ = false;
};

}  // namespace d2m::test
