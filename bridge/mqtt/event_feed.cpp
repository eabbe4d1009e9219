#include "bridge/mqtt/event_feed.hpp"

#include <spdlog/spdlog.h>

#include <utility>

#include "topics/targets.hpp"

namespace d2m {

void EventFeed::add(const Event& event) {
  if (waiting_.empty()) offer_next();
  waiting_.push_back(event);
  if (waiting_.size() <= capacity) return;
  waiting_.pop_front();
  if (!std::exchange(overflowing_, true))
    spdlog::warn("{} events are waiting for the broker, so the oldest are dropped", capacity);
}

void EventFeed::offer_next() {
  outbox_.report([this] {
    const auto& event = waiting_.front();
    Message message{names_.topics.of(event.display, "event"), dump(event_json(event, site_.zone(), names_.booleans))};
    waiting_.pop_front();
    overflowing_ = overflowing_ && !waiting_.empty();
    if (!waiting_.empty()) offer_next();
    return message;
  });
}

}  // namespace d2m
