#pragma once

#include <MQTTAsync.h>

#include <atomic>
#include <future>
#include <mutex>
#include <variant>

#include "bridge/mqtt/transport.hpp"

namespace d2m {

/// One client of the Paho library, with the ways round its traps. Its threads hold a global lock while they call back,
/// so they only fill an inbox.
class PahoConnection {
 public:
  struct Answer {
    int token;
    int code;
  };
  struct End {
    int code;
  };
  struct Overflow {};
  using Event = std::variant<Message, Answer, End, Overflow>;

  struct Offer {
    BrokerUrl url;
    MqttSettings settings;
    Message will;
    bool v5 = true;
  };
  static constexpr int no_answer = -1;

  /// The constructor, connect(), disconnect() and the destructor block, and are for a worker thread. `on_event` is
  /// called on any thread when the inbox is no longer empty.
  PahoConnection(Offer offer, std::function<void()> on_event);
  PahoConnection(const PahoConnection&) = delete;
  PahoConnection& operator=(const PahoConnection&) = delete;
  ~PahoConnection();

  /// The code of the CONNACK, or no_answer.
  int connect();
  const Terms& terms() const { return terms_; }
  /// So that the broker does not send the will.
  void disconnect();
  /// So that it does: Paho would say DISCONNECT however it is closed.
  void sever() const;

  // Each returns the token that its answer will have. A failure comes as an event, too.
  int subscribe(const Subscription& subscription, int qos);
  int publish(const Message& message, int qos, bool retain);
  int ping();

  std::vector<Event> take_events();

 private:
  struct Callbacks;

  MQTTAsync_responseOptions response_options();
  int token_of(int status, const MQTTAsync_responseOptions& options);
  void push(Event event, std::size_t size = 0);
  void conclude(int code);

  Offer offer_;
  std::function<void()> on_event_;
  Terms terms_;
  MQTTAsync client_ = nullptr;
  std::atomic<int> socket_ = -1;  ///< our own duplicate of Paho's
  int last_own_token_ = 0;

  std::mutex mutex_;
  std::optional<std::promise<int>> outcome_;  ///< of connecting or disconnecting
  std::vector<Event> inbox_;
  std::size_t inbox_bytes_ = 0;
};

}  // namespace d2m
