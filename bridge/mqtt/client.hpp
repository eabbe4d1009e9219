#pragma once

#include <map>
#include <memory>
#include <mutex>

#include "bridge/io/event_loop.hpp"
#include "bridge/mqtt/publisher.hpp"
#include "bridge/mqtt/session.hpp"

namespace d2m {

/// Keeps a session with one of the brokers, and feeds it from the publisher as fast as it acknowledges.
class Client {
 public:
  struct Handlers {
    std::function<void()> connected;
    std::function<void()> disconnected;
    std::function<void(const Message&)> received;
    std::function<void(const Message&)> sent;
  };

  /// The plan's URL is set from its settings at each attempt.
  Client(EventLoop& loop, Session::Plan plan, Publisher& publisher, Handlers handlers);
  Client(const Client&) = delete;
  Client& operator=(const Client&) = delete;

  /// Sends what the publisher has, once the present event has been dealt with.
  void flush_soon();
  bool connected() const { return session_ != nullptr; }
  bool all_acknowledged() const { return !flush_posted_ && unacknowledged_.empty(); }
  /// Ends the session for good. Unless everything was acknowledged, the broker then sends the will.
  void close();

 private:
  /// Messages on their way from Paho's thread to the loop.
  struct Inbox {
    std::mutex mutex;
    std::vector<Message> messages;
    std::size_t bytes = 0;
    std::size_t dropped = 0;
  };

  void connect();
  Session::Handlers session_handlers();
  void opened(std::shared_ptr<Session> session);
  void failed(const std::string& reason);
  void lost(const std::string& reason);
  void retry_later();
  void flush();
  void ping();
  void completed(std::uintptr_t ticket, const std::string& failure);
  void empty_inbox();

  EventLoop& loop_;
  Session::Plan plan_;
  Publisher& publisher_;
  Handlers handlers_;
  Timer retry_timer_;
  Timer ping_timer_;
  std::shared_ptr<Inbox> inbox_ = std::make_shared<Inbox>();
  std::shared_ptr<Session> session_;
  std::map<std::uintptr_t, Message> unacknowledged_;
  std::map<std::size_t, std::string> logged_failures_;  ///< by URL
  std::uintptr_t last_ticket_ = 0;
  std::uint64_t attempt_ = 0;  ///< tells the reports of the present session from those of earlier ones
  std::size_t url_index_ = 0;
  std::size_t setbacks_ = 0;
  int short_sessions_ = 0;
  TimePoint connected_at_ = long_ago;
  TimePoint overload_logged_at_ = long_ago;
  bool refusal_logged_ = false;
  bool flush_posted_ = false;
  bool closed_ = false;
};

}  // namespace d2m
