#pragma once

#include "bridge/mqtt/parcel.hpp"
#include "config/settings.hpp"

namespace d2m {

/// What holds for one connection: the stricter of the configuration and what the broker has said.
struct Terms {
  bool v5 = true;
  int qos = 1;
  bool retain = true;
  std::size_t largest_packet = any_size;
  std::size_t receive_maximum = 65535;
  Duration keepalive = 10s;
};

using Ticket = std::uint64_t;

/// Carries one connection at a time to a broker, and decides nothing. No event comes from within a call, and none after
/// close().
class Transport {
 public:
  class Events {
   public:
    virtual ~Events() = default;
    /// With what the broker has said, and MQTT's defaults for the rest.
    virtual void opened(Terms terms) = 0;
    virtual void failed(const std::string& reason) = 0;
    virtual void received(const Message& message) = 0;
    /// Messages came faster than they were read, and some are lost.
    virtual void overflowed() = 0;
    /// With MQTT's reason code.
    virtual void completed(Ticket ticket, int code) = 0;
    /// With the code of the broker's DISCONNECT, or 0 if there was none.
    virtual void lost(int code) = 0;
  };

  virtual ~Transport() = default;

  virtual void open(const BrokerUrl& url, const MqttSettings& settings, const Message& will, Events& events) = 0;
  virtual void subscribe(const Subscription& subscription, int qos, Ticket ticket) = 0;
  /// At QoS 0, the ticket is completed only if the message cannot be sent at all.
  virtual void publish(const Message& message, int qos, bool retain, Ticket ticket) = 0;
  /// A round trip without effect, which does not overtake anything.
  virtual void ping(Ticket ticket) = 0;
  /// Unless it is clean, the broker sends the will.
  virtual void close(bool clean) = 0;
};

}  // namespace d2m
