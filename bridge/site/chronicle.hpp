#pragma once

#include "bridge/site/agenda.hpp"
#include "bridge/site/fleet.hpp"

namespace d2m {

/// Makes events of what happens to displays, and works out who or what caused each change. It keeps none.
class Chronicle final : public SiteListener {
 public:
  Chronicle(const Fleet& fleet, const Agenda& agenda, SiteListener& listener)
      : fleet_{fleet}, agenda_{agenda}, listener_{listener} {}

  void display_removed(const Display& display) override { in_doubt_.erase(display.state().id()); }
  void value_replaced(const DisplayState& display, const Property& property,
                      const std::optional<Value>& before) override;
  void finished(const DisplayState& display, Result result) override;

 private:
  /// A write that was not confirmed, and may yet turn out to have worked.
  struct Doubt {
    Value value;
    Cause cause;
    TimePoint until;
  };

  Cause cause_of(const Display& display, const Property& property, const Value& value);

  const Fleet& fleet_;
  const Agenda& agenda_;
  SiteListener& listener_;
  std::map<std::string, std::map<std::string, Doubt>> in_doubt_;  ///< by display, then by property
};

}  // namespace d2m
