#pragma once

#include <algorithm>
#include <vector>

#include "model/display_state.hpp"

namespace d2m {

/// One display's commands that are waiting for their turn. It gives the results of those that never get one.
class CommandQueue {
 public:
  static constexpr std::size_t capacity = 128;

  struct Entry : Command {
    bool continued = false;  ///< it has started, and made way for others
    Duration excused{};      ///< how long it has waited for power's sake
    TimePoint first_ready = never;
  };

  CommandQueue(const DisplayState& display, Duration timeout, Duration longest_excuse)
      : display_{display}, timeout_{timeout}, longest_excuse_{longest_excuse} {}

  void push(Command command);
  /// Takes back a command that wants another turn.
  void resume_later(Command command);
  /// Takes back a command that has changed nothing yet, and is to go first.
  void put_back(Entry entry, TimePoint now);

  /// The command whose turn it is. The queue must not be empty.
  const Entry& next() const { return entries_[next_index()]; }
  /// Since when the next command could have started.
  TimePoint first_ready(TimePoint now);
  /// Removes the next command, and those that can go out in one block with it.
  std::vector<Entry> take_next();

  /// Ends the commands that have waited too long, and returns when the next will have. The wait from now until
  /// `excused_until`, or until the next call if that is sooner, does not count towards the timeout.
  TimePoint expire(TimePoint now, TimePoint excused_until);
  /// Waiting before this time does not count towards the timeout.
  void count_from(TimePoint time) { counted_from_ = std::max(counted_from_, time); }
  void fail_all(const Failure& failure);
  /// Ends those that serve a target as superseded.
  void call_off_targets(std::string_view only);

  bool holds_value_for(const Property& property) const;
  const Entry* find_twin(const Command& command) const;
  bool empty() const { return entries_.empty(); }
  std::size_t size() const { return entries_.size(); }

 private:
  std::size_t next_index() const;
  bool must_wait(const Entry& entry) const;
  Entry take(std::size_t index);

  const DisplayState& display_;
  Duration timeout_;
  Duration longest_excuse_;
  TimePoint excused_from_ = long_ago;
  TimePoint excused_until_ = long_ago;
  TimePoint counted_from_ = long_ago;
  std::vector<Entry> entries_;
};

/// Whether one message asked both displays for the same property.
bool are_twins(const Command& one, const Command& other);
Result superseded(const Command& command);

}  // namespace d2m
