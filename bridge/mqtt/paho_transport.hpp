#pragma once

#include <memory>
#include <unordered_map>

#include "bridge/io/event_loop.hpp"
#include "bridge/mqtt/transport.hpp"

namespace d2m {

class PahoConnection;

/// The transport to real brokers. Whatever blocks runs on short-lived threads, and events come on the loop.
class PahoTransport final : public Transport {
 public:
  /// `on_sent` sees every message that goes to the broker.
  PahoTransport(EventLoop& loop, std::function<void(const Message&)> on_sent)
      : loop_{loop}, on_sent_{std::move(on_sent)} {}

  /// With MQTT 5 or else 3.1.1, and with a will that the broker can take.
  void open(const BrokerUrl& url, const MqttSettings& settings, const Message& will, Events& events) override;
  void subscribe(const Subscription& subscription, int qos, Ticket ticket) override;
  void publish(const Message& message, int qos, bool retain, Ticket ticket) override;
  void ping(Ticket ticket) override;
  void close(bool clean) override;

 private:
  void deliver_events();

  EventLoop& loop_;
  std::function<void(const Message&)> on_sent_;
  Events* events_ = nullptr;
  std::shared_ptr<PahoConnection> connection_;
  std::unordered_map<int, Ticket> tickets_;  ///< by Paho's token
  bool closed_ = false;
};

}  // namespace d2m
