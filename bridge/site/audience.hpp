#pragma once

#include <algorithm>
#include <vector>

#include "bridge/site/listener.hpp"

namespace d2m {

/// Any number of listeners as one. It also sends each result back the way its command came.
class Audience final : public SiteListener {
 public:
  void add(SiteListener& listener) { listeners_.push_back(&listener); }

  void line_added(Line& line) override { tell(&SiteListener::line_added, line); }
  void line_removed(Line& line) override { tell(&SiteListener::line_removed, line); }
  void display_added(Display& display, Line& line) override { tell(&SiteListener::display_added, display, line); }
  void display_removed(const Display& display) override { tell(&SiteListener::display_removed, display); }
  void group_added(const DisplayState& group) override { tell(&SiteListener::group_added, group); }
  void group_removed(const DisplayState& group) override { tell(&SiteListener::group_removed, group); }
  void reconfigured() override { tell(&SiteListener::reconfigured); }
  void target_changed(const DisplayState& display) override { tell(&SiteListener::target_changed, display); }
  void happened(const Event& event) override { tell(&SiteListener::happened, event); }
  bool overloaded() const override { return std::ranges::any_of(listeners_, &SiteListener::overloaded); }

  void value_changed(const DisplayState& display, const Property& property) override {
    tell(&SiteListener::value_changed, display, property);
  }
  void value_replaced(const DisplayState& display, const Property& property,
                      const std::optional<Value>& before) override {
    tell(&SiteListener::value_replaced, display, property, before);
  }
  void properties_changed(const DisplayState& display) override { tell(&SiteListener::properties_changed, display); }
  void availability_changed(const DisplayState& display) override {
    tell(&SiteListener::availability_changed, display);
  }
  void finished(const DisplayState& display, Result result) override {
    if (!result.origin || !result.origin->is_a_target()) tell(&SiteListener::finished, display, result);
    if (result.origin && result.origin->answer) result.origin->answer(display, result);
  }

 private:
  template <typename News, typename... Details>
  void tell(News news, Details&... details) {
    for (auto* listener : listeners_) (listener->*news)(details...);
  }

  std::vector<SiteListener*> listeners_;
};

}  // namespace d2m
