#pragma once

#include "bridge/mqtt/outbox.hpp"
#include "bridge/site/site.hpp"

namespace d2m {

/// Publishes the site's events behind everything else. While the broker cannot take them, the latest are kept.
class EventFeed {
 public:
  /// An edge of three values on the largest fleet that one bridge is meant for.
  static constexpr std::size_t capacity = 15000;

  EventFeed(const Discovery& names, Site& site, Outbox& outbox) : names_{names}, site_{site}, outbox_{outbox} {}

  void add(const Event& event);

 private:
  void offer_next();

  const Discovery& names_;
  Site& site_;
  Outbox& outbox_;
  std::deque<Event> waiting_;
  bool overflowing_ = false;
};

}  // namespace d2m
