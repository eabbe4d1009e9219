#pragma once

#include "bridge/core/line.hpp"
#include "model/event.hpp"

namespace d2m {

/// Hears of a site's lines, displays and groups, and of what happens to them. A display or group tells of its first
/// values before it is added.
class SiteListener : public DisplayListener {
 public:
  virtual void line_added(Line& /*line*/) {}
  virtual void line_removed(Line& /*line*/) {}
  virtual void display_added(Display& /*display*/, Line& /*line*/) {}
  virtual void display_removed(const Display& /*display*/) {}
  virtual void group_added(const DisplayState& /*group*/) {}
  virtual void group_removed(const DisplayState& /*group*/) {}
  /// A configuration has been applied. What was removed and has not been added again is gone.
  virtual void reconfigured() {}
  /// Also how far it has got, or that it has none any longer.
  virtual void target_changed(const DisplayState& /*display*/) {}
  virtual void happened(const Event& /*event*/) {}

  /// True while it cannot take the results of further commands.
  virtual bool overloaded() const { return false; }
};

}  // namespace d2m
