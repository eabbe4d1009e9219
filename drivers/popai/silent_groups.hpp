#pragma once

#include <algorithm>
#include <map>

#include "drivers/popai/framing.hpp"

namespace d2m::popai {

/// An empty group gets no answer, just as a lost request does, and each try blocks the line for a timeout.
class SilentGroups {
 public:
  /// Whether this poll should ask for the group. Diagnostics, and a group that has had members, are tried again,
  /// ever more rarely.
  bool take_turn(Group group) {
    auto& record = records_[group];
    return !seems_empty(group) || ((record.had_members || group == Group::diagnostic) && record.polls_to_skip-- <= 0);
  }

  void was_silent(Group group) {
    auto& record = records_[group];
    record.silences = std::min(record.silences + 1, most_doublings);
    record.polls_to_skip = (record.had_members ? 1 : 4) << record.silences;
  }

  void has_members(Group group) { records_[group] = {.had_members = true}; }

  /// Settings can be asked for one by one, but diagnostics cannot, so their group gets a second chance.
  bool seems_empty(Group group) { return records_[group].silences >= (group == Group::diagnostic ? 2 : 1); }

 private:
  static constexpr int most_doublings = 10;

  struct Record {
    int silences = 0;
    int polls_to_skip = 0;
    bool had_members = false;
  };

  std::map<Group, Record> records_;
};

}  // namespace d2m::popai
