#pragma once

#include "bridge/mqtt/commands.hpp"

namespace d2m {

/// What the broker keeps for the site in place of a database: desired states, the record of each target, and the
/// counts of hours and energy.
class Keepsakes {
 public:
  Keepsakes(const Discovery& names, Site& site, Ledger& ledger, Commands& commands)
      : names_{names}, site_{site}, ledger_{ledger}, commands_{commands} {}

  static std::vector<Subscription> subscriptions(const Topics& topics);

  /// Returns whether it was on one of these topics.
  bool received(const Message& message);
  void target_changed(const DisplayState& display);
  std::string target_payload(const std::string& id) const;
  /// Those of its topics that a later run reads.
  Ledger::Turn places() const;

  /// A new connection, over which the broker will hand out what it holds.
  void doubt();
  /// The broker has handed out something that this bridge stored, so it has not lost its memory.
  void note_that_broker_remembers() { broker_remembers_ = true; }
  /// Withdraws the desired states that were cleared while the bridge was away.
  void forget_unconfirmed();

 private:
  struct Desire {
    std::size_t hash = 0;
    bool confirmed = true;
    bool orphaned = false;  ///< the broker has lost it
  };

  void found_count(const std::string& id, std::string_view name, std::string_view payload);
  void found_desire(const std::string& id, const Message& message);
  void found_target(const std::string& id, const Message& message);

  const Discovery& names_;
  Site& site_;
  Ledger& ledger_;
  Commands& commands_;
  std::map<std::string, Desire> desires_;
  bool broker_remembers_ = false;
};

}  // namespace d2m
