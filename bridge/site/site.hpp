#pragma once

#include "bridge/site/audience.hpp"
#include "bridge/site/groups.hpp"
#include "bridge/site/journal.hpp"
#include "bridge/site/order.hpp"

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
  /// True while a listener cannot take the results of further commands.
  bool overloaded() const { return audience_.overloaded(); }

  Agenda& agenda() { return agenda_; }
  Fleet& fleet() { return fleet_; }
  const Groups& groups() const { return groups_; }
  const OtherShards& other_shards() const { return other_shards_; }

 private:
  Agenda agenda_;
  Audience audience_;
  Journal journal_{agenda_};
  PowerStagger stagger_;
  Fleet fleet_;
  Groups groups_{audience_, agenda_};
  OtherShards other_shards_;
};

}  // namespace d2m
