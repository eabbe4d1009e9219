#pragma once

#include <set>

#include "bridge/mqtt/ledger.hpp"
#include "config/settings.hpp"
#include "topics/payloads.hpp"

namespace d2m {

/// Says what the state, `info` and availability topics of displays and groups should hold, and which are leftovers.
class Publisher {
 public:
  Publisher(const Discovery& names, Ledger& ledger) : names_{names}, ledger_{ledger} {}

  void show(DisplayState& display, const DisplaySettings& settings, const std::string& port);
  void show_group(const DisplayState& group);
  void hide(const DisplayState& display);
  /// Clears what has been hidden and not shown again. What has moved to another shard is that shard's to keep.
  void clear_departed(const std::set<std::string>& ids_of_other_shards);

  void value_changed(const DisplayState& display, const Property& property);
  void changed(const DisplayState& display, Leaf leaf);
  /// A display's `info` on the broker names its bridge and its properties, and so tells what an earlier run left.
  void found_info(const std::string& id, const Message& message);

  std::optional<std::string> payload_of(const Place& place) const;
  std::vector<std::string> ids() const;

 private:
  struct Shown {
    const DisplayState* state;
    DisplayState* display = nullptr;  ///< null for a group
    std::string fingerprint;
  };

  void show(Shown shown);
  bool shows(const DisplayState& display) const;
  void take_over(const Shown& shown, const HeldInfo& earlier);
  void retire_all(const std::string& id, const std::vector<std::string>& properties);

  const Discovery& names_;
  Ledger& ledger_;
  std::map<std::string_view, Shown> shown_;
  std::map<std::string, HeldInfo> hidden_;
};

}  // namespace d2m
