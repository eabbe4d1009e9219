#pragma once

#include "bridge/mqtt/session.hpp"

namespace d2m {

/// Keeps a session with one of the brokers, and decides when and where to try again.
class Client final : private Transport::Events {
 public:
  class Listener {
   public:
    virtual ~Listener() = default;
    /// It has subscribed. Messages may have arrived before.
    virtual void connected(const Terms& terms) = 0;
    /// The broker has sent the retained messages that the subscriptions ask for.
    virtual void surveyed() = 0;
    virtual void disconnected() = 0;
    /// `waited` is how long a command may have been held up.
    virtual void received(const Message& message, Duration waited) = 0;
  };

  struct Plan {
    MqttSettings settings;
    Message will;
    std::vector<Subscription> subscriptions;
  };

  Client(Plan plan, Transport& transport, Outbox& outbox, Agenda& agenda, Listener& listener);
  Client(const Client&) = delete;
  Client& operator=(const Client&) = delete;

  /// Sends what the outbox has, once the present event has been dealt with.
  void flush_soon();
  /// Has the broker hand out again what it has stored there.
  void subscribe_again(const std::vector<Subscription>& subscriptions);
  bool has_granted(const std::vector<Subscription>& subscriptions) const;
  /// Whether the broker marks a retained message that arrives live.
  bool marks_retained() const { return session_ && session_->terms().v5; }
  /// True when the outbox's last words are acknowledged, or there is no broker to take them.
  bool has_left() const;
  /// Ends the session for good. Unless the last words were accepted, the broker then sends the will.
  void close();

 private:
  void opened(Terms terms) override;
  void failed(const std::string& reason) override;
  void received(const Message& message) override;
  void overflowed() override;
  void completed(Ticket ticket, int code) override;
  void lost(int code) override;

  void connect();
  void tick(std::uint64_t attempt);
  void advance();
  void end_session(const std::string& reason, bool may_blame_a_message);
  void retry_later();
  void try_elsewhere(const std::string& reason);
  std::string address() const;
  const BrokerUrl& url() const { return plan_.settings.urls[url_index_]; }

  Plan plan_;
  Transport& transport_;
  Outbox& outbox_;
  Agenda& agenda_;
  Listener& listener_;
  HangUps hang_ups_;
  Refusals refusals_{agenda_};
  LogRation of_breaks_{agenda_, "broken connections"};
  std::optional<Session> session_;
  Session::Stage announced_ = Session::Stage::subscribing;
  std::map<std::size_t, std::string> logged_failures_;  ///< by URL
  std::uint64_t attempt_ = 0;
  std::size_t url_index_ = 0;
  std::size_t setbacks_ = 0;
  int short_sessions_ = 0;
  TimePoint opened_at_ = long_ago;
  TimePoint overload_logged_at_ = long_ago;
  bool break_logged_ = true;
  bool flush_posted_ = false;
  bool closed_ = false;
};

}  // namespace d2m
