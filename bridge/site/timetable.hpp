#pragma once

#include <map>

#include "bridge/site/agenda.hpp"
#include "model/target.hpp"

namespace d2m {

/// What the schedules, desired states and outputs demand at present, by a wall clock that may be unset or take steps.
class Timetable {
 public:
  using Shared = std::shared_ptr<const Demand>;

  explicit Timetable(const Agenda& agenda) : agenda_{agenda} {}

  void configure(std::map<std::string, Schedule> schedules);
  /// `fresh` says that it was sent just now, so that it has not ended whatever the clock says.
  void desire(const std::string& id, Demand demand, bool fresh);
  bool withdraw(const std::string& id) { return desires_.erase(id) > 0; }
  /// Without a demand, the output lets go. Returns false if it held nothing then.
  bool hold(const std::string& id, const std::string& property, std::optional<Demand> demand);
  void withdraw_unless(const std::function<bool(const std::string& id)>& stays);
  /// Reads the clock. Returns whether any demand may have changed by that.
  bool advance();
  /// When advance() should be called again, which is never if nothing depends on the clock.
  TimePoint next_look() const;

  /// In their rank. Displays with the same schedules share the work and the memory.
  std::vector<Shared> demands_on(const std::string& id, const std::vector<std::string>& groups,
                                 const std::vector<std::string>& schedules);
  /// What the schedules alone demand. Null without any, or while the clock is unset.
  Shared shift_of(const std::vector<std::string>& schedules);
  /// The time by which the schedules go.
  UnixTime now() const { return latest_; }

 private:
  struct Desire {
    Shared demand;
    bool fresh = false;
    bool ended = false;  ///< and stays so while the clock repeats itself
  };

  struct Output {
    Shared demand;
    std::uint64_t turn;
  };

  bool applies(const Desire& desire) const;
  void expect(std::optional<UnixTime> change) { next_change_ = std::min(next_change_, change.value_or(next_change_)); }

  const Agenda& agenda_;
  std::map<std::string, Schedule> schedules_;
  std::map<std::vector<std::string>, Shared> shifts_;
  std::map<std::string, Desire, std::less<>> desires_;
  std::map<std::string, std::map<std::string, Output>, std::less<>> outputs_;  ///< by id, then by property
  std::uint64_t turns_ = 0;
  UnixTime latest_{};  ///< it stands still while the clock repeats itself
  UnixTime next_change_ = UnixTime::max();
  UnixTime clock_{};
  bool clock_is_set_ = false;
  bool warned_ = false;
};

}  // namespace d2m
