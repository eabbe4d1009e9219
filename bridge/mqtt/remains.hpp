#pragma once

#include <map>
#include <set>

#include "bridge/mqtt/announcer.hpp"

namespace d2m {

/// What the displays and groups that have just gone had on the broker. One that comes back takes its part over.
class Remains {
 public:
  Remains(Publisher& publisher, Announcer& announcer) : publisher_{publisher}, announcer_{announcer} {}

  void show(const DisplayState& display);
  void hide(const DisplayState& display);
  /// Clears what nothing has taken over. What has moved to another shard is that shard's to keep.
  void clear(const std::set<std::string>& ids_of_other_shards);

 private:
  struct Part {
    std::vector<std::string> properties;
    Discovery::Components components;
  };

  Publisher& publisher_;
  Announcer& announcer_;
  std::map<std::string, Part> parts_;
};

}  // namespace d2m
