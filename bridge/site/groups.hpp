#pragma once

#include <map>
#include <set>

#include "bridge/site/agenda.hpp"
#include "bridge/site/fleet.hpp"
#include "model/group.hpp"

namespace d2m {

/// Who is in which group, `all` included, and the state of each group that this bridge has whole.
class Groups final : public SiteListener {
 public:
  using Members = std::vector<Fleet::Member>;

  Groups(SiteListener& listener, Agenda& agenda) : listener_{listener}, agenda_{agenda} {}

  /// Those in `split` have members on other shards, so they take commands but have no state.
  void form(const Fleet::Members& fleet, const std::set<std::string>& split);
  void dissolve();

  /// Null if there is no such group.
  const Members* members_of(std::string_view id) const;
  /// Null also if it has members on other shards.
  const DisplayState* state_of(std::string_view id) const;
  std::vector<std::string> ids() const;

  void value_changed(const DisplayState& display, const Property&) override { member_changed(display); }
  void availability_changed(const DisplayState& display) override { member_changed(display); }

 private:
  struct Entry {
    Members members;
    std::optional<Group> whole;
    bool stale = false;
  };

  void member_changed(const DisplayState& display);
  void refresh_soon(const std::string& id);

  SiteListener& listener_;
  Agenda& agenda_;
  std::map<std::string, Entry, std::less<>> groups_;
};

}  // namespace d2m
