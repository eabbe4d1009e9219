#include "bridge/mqtt/paho_transport.hpp"

#include <utility>

#include "bridge/io/broker_probe.hpp"
#include "bridge/mqtt/paho_connection.hpp"
#include "bridge/mqtt/reasons.hpp"

namespace d2m {
namespace {

using Offer = PahoConnection::Offer;

struct Attempt {
  std::shared_ptr<PahoConnection> connection;
  int code;
};

/// A broker says what it cannot do with a will only by refusing the connection.
Attempt connect_as(Offer offer, const Task& on_event) {
  while (true) {
    auto connection = std::make_shared<PahoConnection>(offer, on_event);
    const int code = connection->connect();
    if (code == reason::no_retain && offer.will.retained) {
      offer.will.retained = false;
    } else if (code == reason::bad_qos && offer.settings.qos > 0) {
      --offer.settings.qos;
    } else {
      return {code == 0 ? std::move(connection) : nullptr, code};
    }
  }
}

/// Paho does not fall back by itself.
Attempt connect_in_any_version(const Offer& offer, const Task& on_event) {
  auto older = offer;
  older.v5 = false;
  auto attempt = connect_as(offer, on_event);
  if (attempt.code == 1 || attempt.code == reason::unsupported_version) return connect_as(older, on_event);
  if (attempt.code != PahoConnection::no_answer) return attempt;

  // Some old brokers hang up without a word. But if 3.1.1 works now, the broker may also just have started.
  attempt = connect_as(older, on_event);
  if (!attempt.connection) return attempt;
  std::exchange(attempt.connection, nullptr)->disconnect();
  attempt = connect_as(offer, on_event);
  return attempt.connection ? attempt : connect_as(older, on_event);
}

std::string explain_refusal(int code) {
  if (code == 4 || code == 5 || code == reason::bad_login || code == reason::not_authorized)
    return "the broker refused the login; check username and password";
  if (code != PahoConnection::no_answer) return "the broker refused the connection: " + reason::in_words(code);
  return "no broker answers the login, though the port is open; check that it speaks MQTT and takes this keepalive and "
         "qos, and set [mqtt] retain = false if it has no retained messages";
}

/// The connection, or why there is none.
std::pair<std::shared_ptr<PahoConnection>, std::string> connect_or_explain(const Offer& offer, const Task& on_event) {
  auto attempt = connect_in_any_version(offer, on_event);
  if (attempt.code == PahoConnection::no_answer) {
    if (auto cause = explain_failed_connection(offer.url, offer.settings); !cause.empty()) return {nullptr, cause};
    // Nothing is wrong now, so the broker may have come up in between.
    attempt = connect_in_any_version(offer, on_event);
  }
  return {attempt.connection, attempt.connection ? "" : explain_refusal(attempt.code)};
}

}  // namespace

void PahoTransport::open(const BrokerUrl& url, const MqttSettings& settings, const Message& will, Events& events) {
  events_ = &events;
  closed_ = false;
  run_in_background([this, post = loop_.poster(), offer = Offer{url, settings, will}] {
    auto outcome = connect_or_explain(offer, [this, post] { post([this] { deliver_events(); }); });
    post([this, connection = std::move(outcome.first), failure = std::move(outcome.second)]() mutable {
      connection_ = std::move(connection);
      if (closed_) return close(false);
      if (!connection_) return events_->failed(failure);
      events_->opened(connection_->terms());
      deliver_events();
    });
  });
}

void PahoTransport::subscribe(const Subscription& subscription, int qos, Ticket ticket) {
  tickets_[connection_->subscribe(subscription, qos)] = ticket;
}

void PahoTransport::publish(const Message& message, int qos, bool retain, Ticket ticket) {
  if (const int token = connection_->publish(message, qos, retain); token != 0) tickets_[token] = ticket;
  if (on_sent_) on_sent_(message);
}

void PahoTransport::ping(Ticket ticket) { tickets_[connection_->ping()] = ticket; }

void PahoTransport::close(bool clean) {
  closed_ = true;
  tickets_.clear();
  if (!connection_) return;
  if (!clean) connection_->sever();
  run_in_background([ended = std::move(connection_), clean] {
    if (clean) ended->disconnect();
  });
}

void PahoTransport::deliver_events() {
  if (!connection_) return;
  for (const auto& event : connection_->take_events()) {
    if (!connection_) return;
    if (const auto* message = std::get_if<Message>(&event)) {
      events_->received(*message);
    } else if (const auto* answer = std::get_if<PahoConnection::Answer>(&event)) {
      if (const auto ticket = tickets_.extract(answer->token)) events_->completed(ticket.mapped(), answer->code);
    } else if (const auto* end = std::get_if<PahoConnection::End>(&event)) {
      events_->lost(end->code);
    } else {
      events_->overflowed();
    }
  }
}

}  // namespace d2m
