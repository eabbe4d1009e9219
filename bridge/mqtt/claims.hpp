#pragma once

#include <map>

#include "bridge/site/site.hpp"
#include "topics/payloads.hpp"

namespace d2m {

/// Which groups this bridge shows on the broker. One that has members on another bridge, as `all` then has, takes
/// commands but has no state.
class Claims {
 public:
  using OnShown = std::function<void(const DisplayState& group, bool shown)>;

  Claims(Site& site, OnShown on_shown) : site_{site}, on_shown_{std::move(on_shown)} {}

  void add(const DisplayState& group) { groups_[group.id()] = {&group}; }
  void remove(const DisplayState& group);
  /// Groups are shown from now on, since the other bridges have had time to become known.
  void start();
  /// Takes what another bridge says about itself. Returns whether that bridge is new.
  bool other_bridge(const std::string& name, BridgeInfo info);
  /// Marks the other bridges, so that forget_unconfirmed() drops those that have not been heard of since.
  void doubt_others();
  void forget_unconfirmed();
  void settle();
  /// Another bridge has this group too, so that neither shows it.
  bool is_contested(const std::string& id) const { return groups_.contains(id) && !groups_.at(id).ours; }

 private:
  struct Entry {
    const DisplayState* group;
    bool ours = true;
    bool shown = false;
  };
  struct Other {
    BridgeInfo info;
    bool confirmed = true;
  };

  Site& site_;
  OnShown on_shown_;
  std::map<std::string, Entry> groups_;
  std::map<std::string, Other> others_;
  bool started_ = false;
};

}  // namespace d2m
