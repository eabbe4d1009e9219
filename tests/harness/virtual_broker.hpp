#pragma once

#include <deque>
#include <functional>
#include <list>
#include <map>

#include "bridge/mqtt/transport.hpp"

namespace d2m::test {

/// What a broker does with one publish or subscription.
struct Reaction {
  enum Kind {
    accept,
    refuse,
    hang_up,
    ignore,                ///< neither takes it nor answers
    lose_acknowledgement,  ///< takes it and does not answer
  };
  Kind kind = accept;
  int code = 0;  ///< of the refusal or the DISCONNECT
};

struct Manners {
  Duration delay{};                           ///< each way
  Terms terms{.qos = 2, .keepalive = 1000h};  ///< announced and enforced
  std::function<Reaction(const Message&)> on_publish;
  std::function<Reaction(const std::string& filter)> on_subscribe;
};

/// An MQTT broker on a virtual clock, with bad manners on request.
class VirtualBroker {
 public:
  /// A bridge's way to this broker.
  class Link;

  explicit VirtualBroker(const TimePoint& now) : now_{now} {}

  /// Does what is due, and returns when the next thing will be.
  TimePoint step();

  /// From a client that is no bridge.
  void publish(const Message& message);
  /// Ends all connections without a will, and takes none until start().
  void stop();
  void start() { running_ = true; }
  /// Breaks all connections. The bridges notice at once, and the broker, which then sends the wills, that much later.
  void cut(Duration noticed_after = 0s);
  /// For that long, nothing passes in either direction.
  void stall(Duration length) { stalled_until_ = now_ + length; }

  bool holds_the_will_of(const std::string& client_id) const;

  Manners manners;
  std::map<std::string, std::string> retained;
  std::vector<Message> published;     ///< what it has taken from bridges, and their wills
  std::vector<std::string> offences;  ///< against the terms that it announced
  int connections = 0;
  /// Sees each message as it reaches a bridge.
  std::function<void(const std::string& client_id, const Message&)> on_delivery;

 private:
  struct Connection;
  using Shared = std::shared_ptr<Connection>;
  using News = std::function<void(Transport::Events&)>;
  template <typename Action>
  using Queue = std::deque<std::pair<TimePoint, Action>>;

  struct Connection {
    std::string client_id;
    Message will;
    Terms terms;
    std::vector<Subscription> subscriptions;
    Queue<std::function<void()>> to_broker;
    Queue<News> to_bridge;
    TimePoint ends_at = never;  ///< unless something arrives
    std::size_t unacknowledged = 0;
    bool accepted = false;
    bool known_to_bridge = false;
    bool open = true;      ///< as the broker sees it
    bool severed = false;  ///< it carries nothing, and the broker does not know
  };

  void accept(Connection& connection);
  void subscribed(Connection& connection, const Subscription& subscription, Ticket ticket);
  void published_by(Connection& connection, const Message& message, int qos, Ticket ticket);
  bool offends(Connection& connection, bool happened, const std::string& offence);
  void spread(const Message& message, const Connection* sender);
  void deliver(Connection& connection, const Message& message);
  void tell(Connection& connection, News news);
  static News news_of_end(const Connection& connection, int code);
  void end(Connection& connection, bool with_will, int code = 0);
  TimePoint arrival(TimePoint due) const { return std::max(due, stalled_until_); }

  const TimePoint& now_;
  std::list<Shared> connections_;
  TimePoint stalled_until_ = long_ago;
  bool running_ = true;
};

class VirtualBroker::Link final : public Transport {
 public:
  explicit Link(VirtualBroker& broker) : broker_{broker} {}
  Link(const Link&) = delete;
  Link& operator=(const Link&) = delete;
  ~Link() override { Link::close(false); }

  /// Hands the bridge what has arrived.
  void step();
  TimePoint next() const;

  void open(const BrokerUrl& url, const MqttSettings& settings, const Message& will, Events& events) override;
  void subscribe(const Subscription& subscription, int qos, Ticket ticket) override;
  void publish(const Message& message, int qos, bool retain, Ticket ticket) override;
  void ping(Ticket ticket) override;
  void close(bool clean) override;

 private:
  void send(std::function<void()> action);

  VirtualBroker& broker_;
  Shared connection_;
  Events* events_ = nullptr;
};

}  // namespace d2m::test
