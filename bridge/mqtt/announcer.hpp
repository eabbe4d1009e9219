#pragma once

#include <set>

#include "bridge/mqtt/ledger.hpp"

namespace d2m {

/// Says what the discovery topics should hold, which of a device's two topics it uses, and which are leftovers.
class Announcer {
 public:
  /// If not enabled, it only removes.
  Announcer(const Discovery& discovery, bool enabled, Ledger& ledger, Agenda& agenda);

  void show(const DisplayState& display);
  void hide(const DisplayState& display);
  /// Clears what has been hidden and not shown again, unless another shard has it.
  void clear_departed(const std::set<std::string>& ids_of_other_shards);
  /// For when the broker has said what it holds, such as what a model lacks.
  void start();

  void value_changed(const DisplayState& display, const Property& property);
  void properties_changed(const DisplayState& display);
  void found(const Place& place, const Message& message);

  std::string payload_of(const Place& place, std::size_t room);
  void delivered(const Place& place);

 private:
  struct Device {
    const DisplayState* display = nullptr;  ///< null for the bridge
    bool due = false;
    bool announced = false;
    bool reduced = false;
  };
  /// Components that Home Assistant may have and the device has not.
  struct Dropped {
    Discovery::Components components;
    std::vector<std::string> told;  ///< by the document that is on its way
  };

  Place place_for(const std::string& owner) const;
  Device* device_of(const DisplayState& display);
  void announce_soon(const std::string& owner);
  void found_rival(const Place& place, const std::string& rival, bool stored);
  void found_stored(const Place& place, Discovery::Components components);
  void move_apart(const std::string& owner);

  const Discovery& discovery_;
  bool enabled_;
  Ledger& ledger_;
  Agenda& agenda_;
  LogRation of_sizes_{agenda_, "reduced discovery documents"};
  LogRation of_moves_{agenda_, "moved discovery documents"};
  std::map<std::string, Device> devices_;
  std::map<std::string, Dropped> dropped_;
  std::set<std::string> hidden_;
  std::set<std::string> apart_;  ///< whose usual topic is another bridge's
  bool started_ = false;
};

}  // namespace d2m
