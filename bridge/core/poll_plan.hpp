#pragma once

#include <vector>

#include "config/settings.hpp"

namespace d2m {

/// When each readable property of one display is to be read.
///
/// Of the reads that are due, the one with the earliest deadline goes first. A deadline lies one interval after the due
/// time, so on a full line status goes before settings, and yet nothing starves. The first interval is
/// cut short by a share that follows from the id, so that displays which start together do not stay in step. A rare
/// read is never in a hurry.
class PollPlan {
 public:
  struct Entry {
    const Property* property;
    TimePoint due = long_ago;
    TimePoint deadline = long_ago;
    int failures = 0;           ///< in a row
    int silences = 0;           ///< those of them since the last refusal
    bool spared = false;        ///< it keeps its time when everything falls due
    bool takes_writes = false;  ///< its value is from a write that the display would not read back
    bool was_stated = false;
    TimePoint first_read = never;  ///< since everything last fell due
  };

  explicit PollPlan(const DisplaySettings& settings) : settings_{settings} {}

  void reserve(std::size_t properties) { entries_.reserve(properties); }
  /// Power must be added first.
  void add(const Property& property) { entries_.push_back({&property}); }

  /// What to read now, or if nothing is due, what falls due first.
  const Entry& next(TimePoint now, bool in_standby) const;
  TimePoint due(const Entry& entry) const;
  const Entry& power() const { return entries_.front(); }

  /// The display stated the value, whether it was asked for or came along with another.
  void confirmed(const Property& property, TimePoint now);
  /// Plans the read for the usual time, and returns how often in a row it has failed, or for silence, been silent.
  int failed(const Property& property, TimePoint now, bool silent);
  void read_at(const Property& property, TimePoint due);
  /// Likewise, unless it is due sooner.
  void read_by(const Property& property, TimePoint due);
  /// For a read that costs a timeout and matters little: not even a refresh brings it forward.
  void spare_until(const Property& property, TimePoint due);
  void defer_rare_reads(TimePoint until) { rare_reads_from_ = until; }
  void note_that_it_takes_writes(const Property& property);
  bool takes_writes(const Property& property) const { return has(property, &Entry::takes_writes); }
  bool was_stated(const Property& property) const { return has(property, &Entry::was_stated); }
  /// Makes every read of the chosen properties due now: power, then status, then, after a wait, the rest.
  void refresh(TimePoint now, bool (*chosen)(const Property&), Duration wait = {});

 private:
  Entry* find(const Property& property);
  bool has(const Property& property, bool Entry::*mark) const;
  Duration interval(const Property& property) const;
  void plan_as_usual(Entry& entry, TimePoint now) const;

  const DisplaySettings& settings_;
  std::vector<Entry> entries_;
  TimePoint rare_reads_from_ = long_ago;
};

}  // namespace d2m
