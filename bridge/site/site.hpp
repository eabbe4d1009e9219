#pragma once

#include "bridge/site/audience.hpp"
#include "bridge/site/desires.hpp"
#include "bridge/site/groups.hpp"
#include "bridge/site/journal.hpp"
#include "bridge/site/meters.hpp"
#include "bridge/site/reconciler.hpp"

namespace d2m {

/// The displays and groups of one bridge. It takes orders and tells its listeners, and knows no topic, route or socket.
class Site {
 public:
  Site(Agenda::Clock clock, std::function<std::tm()> local_time, Fleet::MakeLine make_line);
  Site(const Site&) = delete;
  Site& operator=(const Site&) = delete;

  /// Before the first configuration.
  void add(SiteListener& listener) { audience_.add(listener); }
  /// Displays whose settings are the same keep their connection, state and commands.
  void apply(Settings settings);

  bool has(std::string_view display_or_group) const;
  /// Returns how many results there will be, which is none if the target is unknown.
  std::size_t submit(Order order);
  /// The order says how a display or group should be from now on. Only a bad one gets results.
  void desire(Order order, DesireAge age);
  void withdraw_desire(const std::string& display_or_group);
  /// A controller's output is in command of that property, or without a value no longer. Each call has the display
  /// brought to whatever wins then, and leaves changes to other properties standing. Nothing gives a result.
  void hold(const std::string& display_or_group, const std::string& property, const std::optional<Value>& value);
  /// Whoever keeps what earlier runs left has handed all of it to the reconciler and the meters.
  void recalled();
  /// No further command starts, and no target is pursued.
  void stop();
  /// True while a listener cannot take the results of further commands.
  bool overloaded() const { return audience_.overloaded(); }

  Agenda& agenda() { return agenda_; }
  Fleet& fleet() { return fleet_; }
  Reconciler& reconciler() { return reconciler_; }
  Meters& meters() { return meters_; }
  const Zone& zone() const { return zone_; }
  const Groups& groups() const { return groups_; }
  const Numbers& numbers() const { return numbers_; }
  const OtherShards& other_shards() const { return other_shards_; }

 private:
  /// None if it is unknown.
  std::span<const Fleet::Member> members_of(std::string_view display_or_group) const;

  Agenda agenda_;
  Audience audience_;
  Journal journal_{agenda_};
  PowerStagger stagger_;
  Fleet fleet_;
  Groups groups_{audience_, agenda_};
  Chronicle chronicle_{fleet_, agenda_, audience_};
  Reconciler reconciler_{fleet_, agenda_, audience_, chronicle_};
  Meters meters_{fleet_, agenda_};
  Zone zone_;
  Numbers numbers_;
  OtherShards other_shards_;
};

}  // namespace d2m
