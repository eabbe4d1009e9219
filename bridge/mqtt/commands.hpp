#pragma once

#include "bridge/mqtt/outbox.hpp"
#include "bridge/site/site.hpp"

namespace d2m {

/// Turns messages on command topics into orders, and results into messages.
class Commands {
 public:
  Commands(const Discovery& names, Site& site, Outbox& outbox) : names_{names}, site_{site}, outbox_{outbox} {}

  /// `marks_retained` says whether the broker marks a retained message that arrives live, as MQTT 5 does.
  void received(const CommandTopic& topic, const Message& message, Duration waited, bool marks_retained);
  void finished(const DisplayState& display, const Result& result, bool connected);
  Origin origin_of(const Message& message);

 private:
  const Discovery& names_;
  Site& site_;
  Outbox& outbox_;
  LogRation of_mistakes_{site_.agenda(), "retained commands and bad response topics"};
};

}  // namespace d2m
