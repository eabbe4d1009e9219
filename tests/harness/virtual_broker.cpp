#include "tests/harness/virtual_broker.hpp"

#include <algorithm>
#include <utility>

namespace d2m::test {
namespace {

/// The bridge's filters have `+` but no `#`.
bool fits_filter(std::string_view filter, std::string_view topic) {
  for (const char wanted : filter) {
    if (wanted == '+') {
      topic.remove_prefix(std::min(topic.find('/'), topic.size()));
    } else if (topic.starts_with(wanted)) {
      topic.remove_prefix(1);
    } else {
      return false;
    }
  }
  return topic.empty();
}

/// As the standard lays a PUBLISH out, and not as the bridge reckons it.
std::size_t size_on_the_wire(const Message& message, int qos) {
  const auto properties = message.correlation_data.empty() ? 0 : 3 + message.correlation_data.size();
  const auto rest = 2 + message.topic.size() + (qos > 0 ? 2 : 0) + 1 + properties + message.payload.size();
  return 1 + (rest < 128 ? 1 : rest < 16384 ? 2 : 3) + rest;
}

}  // namespace

TimePoint VirtualBroker::step() {
  for (const auto& connection : connections_) {
    auto& queue = connection->to_broker;
    while (!queue.empty() && arrival(queue.front().first) <= now_) {
      const auto action = std::move(queue.front().second);
      queue.pop_front();
      if (!connection->open || connection->severed) continue;
      connection->ends_at = now_ + connection->terms.keepalive * 3 / 2;
      action();
    }
    if (connection->ends_at <= now_) end(*connection, true);
  }
  connections_.remove_if([](const Shared& connection) { return !connection->open; });
  auto next = never;
  for (const auto& connection : connections_) {
    next = std::min(next, connection->ends_at);
    if (!connection->to_broker.empty()) next = std::min(next, arrival(connection->to_broker.front().first));
  }
  return next;
}

void VirtualBroker::publish(const Message& message) {
  if (running_) spread(message, nullptr);
}

void VirtualBroker::stop() {
  running_ = false;
  for (const auto& connection : connections_) end(*connection, false);
}

void VirtualBroker::cut(Duration noticed_after) {
  for (const auto& connection : connections_) {
    if (!connection->open || connection->severed) continue;
    connection->to_bridge.assign(1, {now_, news_of_end(*connection, 0)});
    connection->severed = true;
    connection->ends_at = now_ + noticed_after;
  }
}

bool VirtualBroker::holds_the_will_of(const std::string& client_id) const {
  return std::ranges::any_of(connections_, [&](const Shared& connection) {
    return connection->open && connection->accepted && connection->client_id == client_id;
  });
}

void VirtualBroker::accept(Connection& connection) {
  if (!running_) return end(connection, false);
  // One that was severed stands for a connection to another node of a cluster, which outlives its successor's start.
  for (const auto& other : connections_) {
    if (other->accepted && other->client_id == connection.client_id && !other->severed) end(*other, true);
  }
  ++connections;
  connection.accepted = true;
  const auto asked = connection.terms.keepalive;
  auto& terms = connection.terms = manners.terms;
  terms.keepalive = std::min(terms.keepalive, asked);
  connection.ends_at = now_ + terms.keepalive * 3 / 2;
  connection.will.retained = connection.will.retained && terms.retain;
  tell(connection, [&connection](Transport::Events& events) {
    connection.known_to_bridge = true;
    events.opened(connection.terms);
  });
}

void VirtualBroker::subscribed(Connection& connection, const Subscription& subscription, Ticket ticket) {
  const auto reaction = manners.on_subscribe ? manners.on_subscribe(subscription.filter) : Reaction{};
  if (reaction.kind == Reaction::hang_up) return end(connection, true, reaction.code);
  if (reaction.kind == Reaction::ignore) return;
  tell(connection, [ticket, code = reaction.code](Transport::Events& events) { events.completed(ticket, code); });
  if (reaction.kind == Reaction::refuse) return;
  std::erase_if(connection.subscriptions, [&](const auto& earlier) { return earlier.filter == subscription.filter; });
  connection.subscriptions.push_back(subscription);
  if (subscription.quietly) return;
  for (const auto& [topic, payload] : retained) {
    if (fits_filter(subscription.filter, topic)) deliver(connection, {topic, payload, true});
  }
}

void VirtualBroker::published_by(Connection& connection, const Message& message, int qos, Ticket ticket) {
  const auto& terms = connection.terms;
  if (offends(connection, size_on_the_wire(message, qos) > terms.largest_packet, "a packet is too large") ||
      offends(connection, qos > terms.qos, "the QoS is too high") ||
      offends(connection, message.retained && !terms.retain, "a message is retained")) {
    return;
  }
  const auto reaction = manners.on_publish ? manners.on_publish(message) : Reaction{};
  if (reaction.kind == Reaction::hang_up) return end(connection, true, reaction.code);
  if (reaction.kind == Reaction::accept || reaction.kind == Reaction::lose_acknowledgement) {
    published.push_back(message);
    spread(message, &connection);
  }
  if (qos == 0 || reaction.kind == Reaction::ignore || reaction.kind == Reaction::lose_acknowledgement) return;
  tell(connection, [&connection, ticket, code = reaction.code](Transport::Events& events) {
    --connection.unacknowledged;
    events.completed(ticket, code);
  });
}

bool VirtualBroker::offends(Connection& connection, bool happened, const std::string& offence) {
  if (happened) {
    offences.push_back(offence);
    end(connection, true);
  }
  return happened;
}

void VirtualBroker::spread(const Message& message, const Connection* sender) {
  if (message.retained && message.payload.empty()) retained.erase(message.topic);
  if (message.retained && !message.payload.empty() && manners.terms.retain) retained[message.topic] = message.payload;
  for (const auto& connection : connections_) {
    const bool v5 = connection->terms.v5;
    for (const auto& [filter, for_commands, quietly] : connection->subscriptions) {
      if ((quietly && connection.get() == sender) || !fits_filter(filter, message.topic)) continue;
      auto copy = message;
      copy.retained = message.retained && v5 && for_commands;
      deliver(*connection, v5 ? copy : Message{copy.topic, copy.payload});
    }
  }
}

void VirtualBroker::deliver(Connection& connection, const Message& message) {
  tell(connection, [this, &connection, message](Transport::Events& events) {
    if (on_delivery) on_delivery(connection.client_id, message);
    events.received(message);
  });
}

void VirtualBroker::tell(Connection& connection, News news) {
  if (connection.open && !connection.severed) connection.to_bridge.emplace_back(now_ + manners.delay, std::move(news));
}

VirtualBroker::News VirtualBroker::news_of_end(const Connection& connection, int code) {
  return [&connection, code](Transport::Events& events) {
    connection.known_to_bridge ? events.lost(code) : events.failed("no broker answers");
  };
}

void VirtualBroker::end(Connection& connection, bool with_will, int code) {
  if (!connection.open) return;
  tell(connection, news_of_end(connection, code));
  connection.open = false;
  if (!with_will || !connection.accepted) return;
  published.push_back(connection.will);
  spread(connection.will, nullptr);
}

void VirtualBroker::Link::step() {
  while (next() <= broker_.now_) {
    const auto keep = connection_;
    const auto news = std::move(keep->to_bridge.front().second);
    keep->to_bridge.pop_front();
    news(*events_);
  }
}

TimePoint VirtualBroker::Link::next() const {
  return connection_ && !connection_->to_bridge.empty() ? broker_.arrival(connection_->to_bridge.front().first) : never;
}

void VirtualBroker::Link::open(const BrokerUrl& /*url*/, const MqttSettings& settings, const Message& will,
                               Events& events) {
  events_ = &events;
  connection_ = std::make_shared<Connection>(Connection{settings.client_id, will, {.keepalive = settings.keepalive}});
  broker_.connections_.push_back(connection_);
  send([&broker = broker_, &connection = *connection_] { broker.accept(connection); });
}

void VirtualBroker::Link::subscribe(const Subscription& subscription, int /*qos*/, Ticket ticket) {
  send([=, &broker = broker_, &connection = *connection_] { broker.subscribed(connection, subscription, ticket); });
}

void VirtualBroker::Link::publish(const Message& message, int qos, bool retain, Ticket ticket) {
  if (qos > 0 && ++connection_->unacknowledged > connection_->terms.receive_maximum)
    broker_.offences.emplace_back("the Receive Maximum is exceeded");
  auto copy = message;
  copy.retained = retain;
  send([=, &broker = broker_, &connection = *connection_] { broker.published_by(connection, copy, qos, ticket); });
}

void VirtualBroker::Link::ping(Ticket ticket) {
  send([ticket, &broker = broker_, &connection = *connection_] {
    broker.tell(connection, [ticket](Events& events) { events.completed(ticket, 0); });
  });
}

void VirtualBroker::Link::close(bool clean) {
  if (!connection_) return;
  send([clean, &broker = broker_, &connection = *connection_] { broker.end(connection, !clean); });
  connection_.reset();
}

void VirtualBroker::Link::send(std::function<void()> action) {
  if (connection_->open) connection_->to_broker.emplace_back(broker_.now_ + broker_.manners.delay, std::move(action));
}

}  // namespace d2m::test
