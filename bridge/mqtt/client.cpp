#include "bridge/mqtt/client.hpp"

#include <spdlog/spdlog.h>

#include <utility>

#include "bridge/mqtt/reasons.hpp"
#include "config/redaction.hpp"

namespace d2m {
namespace {

constexpr Duration first_reconnect = 250ms;
constexpr Duration short_session = 15s;

using Stage = Session::Stage;

}  // namespace

Client::Client(Plan plan, Transport& transport, Outbox& outbox, Agenda& agenda, Listener& listener)
    : plan_{std::move(plan)},
      transport_{transport},
      outbox_{outbox},
      agenda_{agenda},
      listener_{listener},
      hang_ups_{plan_.settings.base_topic, agenda, [this] { outbox_.repeat_retained(); }} {
  plan_.will.retained = plan_.settings.retain;
  if (!plan_.settings.verify_hostname && std::ranges::any_of(plan_.settings.urls, &BrokerUrl::uses_tls))
    spdlog::warn("verify_hostname is false, so any certificate from a trusted authority passes for the broker's");
  agenda_.after(0s, [this] { connect(); });
}

void Client::flush_soon() {
  if (!session_ || std::exchange(flush_posted_, true)) return;
  agenda_.soon([this] {
    flush_posted_ = false;
    advance();
  });
}

void Client::subscribe_again(const std::vector<Subscription>& subscriptions) {
  if (session_) session_->subscribe(subscriptions);
  flush_soon();
}

bool Client::has_granted(const std::vector<Subscription>& subscriptions) const {
  const auto is_open = [this](const Subscription& each) { return session_->has_yet_to_grant(each.filter); };
  return session_ && std::ranges::none_of(subscriptions, is_open);
}

bool Client::has_left() const {
  return announced_ == Stage::subscribing || (outbox_.has_left() && session_->all_acknowledged());
}

void Client::close() {
  closed_ = true;
  transport_.close(announced_ != Stage::subscribing && has_left() && !outbox_.last_word_was_refused());
  session_.reset();
  announced_ = Stage::subscribing;
}

void Client::connect() {
  if (!closed_) transport_.open(url(), plan_.settings, plan_.will, *this);
}

void Client::opened(Terms terms) {
  terms.qos = std::min(terms.qos, plan_.settings.qos);
  terms.retain = terms.retain && plan_.settings.retain;
  // A longer one would only delay the news that the broker is gone.
  terms.keepalive = std::min(terms.keepalive, plan_.settings.keepalive);
  opened_at_ = agenda_.now();
  session_.emplace(Session::Parts{transport_, outbox_, hang_ups_, refusals_, agenda_}, terms,
                   plan_.settings.low_latency, plan_.subscriptions);
  tick(++attempt_);
}

void Client::tick(std::uint64_t attempt) {
  if (attempt != attempt_ || !session_) return;
  agenda_.after(Standstill::beat, [this, attempt] { tick(attempt); });
  session_->tick();
  advance();
}

void Client::advance() {
  if (!session_) return;
  if (const auto fault = session_->fault(); !fault.empty()) return end_session(fault, session_->fault_is_one_message());
  session_->flush();
  if (announced_ == Stage::subscribing && session_->stage() != announced_) {
    announced_ = Stage::surveying;
    const auto& terms = session_->terms();
    const bool had_failed = !std::exchange(logged_failures_, {}).empty();
    spdlog::log(break_logged_ || had_failed ? spdlog::level::info : spdlog::level::debug,
                "connected to {} with MQTT {}{}{}", address(), terms.v5 ? "5" : "3.1.1",
                terms.qos < plan_.settings.qos ? fmt::format(", at its highest QoS of {}", terms.qos) : "",
                terms.retain ? "" : ", without retained messages");
    listener_.connected(terms);
    flush_soon();
  }
  if (announced_ == session_->stage()) return;
  announced_ = Stage::working;
  listener_.surveyed();
}

void Client::failed(const std::string& reason) {
  hang_ups_.parole_all();
  try_elsewhere(reason);
}

void Client::try_elsewhere(const std::string& reason) {
  if (std::exchange(logged_failures_[url_index_], reason) != reason) {
    spdlog::warn("cannot connect to {}: {}; trying again", address(), reason);
  } else {
    spdlog::debug("{}: another attempt failed", address());
  }
  url_index_ = (url_index_ + 1) % plan_.settings.urls.size();
  retry_later();
}

void Client::received(const Message& message) {
  session_->received(message);
  const bool command = message.topic.ends_with("/set") || message.topic.ends_with("/get");
  if (command && outbox_.overloaded()) return overflowed();
  listener_.received(message, command ? session_->pulse().possible_wait() : 0s);
  if (session_->pulse().wants_ping()) flush_soon();
}

void Client::overflowed() {
  if (agenda_.now() <= overload_logged_at_ + 10s) return;
  overload_logged_at_ = agenda_.now();
  spdlog::error("commands arrive faster than the broker takes their results; some are dropped without running");
}

void Client::completed(Ticket ticket, int code) {
  session_->pulse().heard();
  session_->completed(ticket, code);
  flush_soon();
}

void Client::lost(int code) {
  end_session(code == 0 ? "the connection broke" : "the broker disconnected: " + reason::in_words(code),
              reason::may_blame_a_message(code));
}

void Client::end_session(const std::string& reason, bool may_blame_a_message) {
  transport_.close(false);
  const bool explained = session_->end(may_blame_a_message);
  session_.reset();
  listener_.disconnected();
  const bool was_connected = std::exchange(announced_, Stage::subscribing) != Stage::subscribing;
  if (explained) setbacks_ = 0;
  if (!was_connected) return try_elsewhere(reason);

  break_logged_ = of_breaks_.allows();
  if (break_logged_) spdlog::warn("lost {}: {}", address(), reason);
  const bool was_short = agenda_.now() - opened_at_ < short_session && !explained;
  short_sessions_ = was_short ? std::min(short_sessions_ + 1, 16) : 0;
  setbacks_ = static_cast<std::size_t>(short_sessions_) * plan_.settings.urls.size();
  if (short_sessions_ == 3) {
    spdlog::warn(
        "connections keep ending within seconds; another bridge probably uses the client id \"{}\", so give "
        "each its own [bridge] name",
        plan_.settings.client_id);
  }
  retry_later();
}

/// A WebSocket's query may hold a token.
std::string Client::address() const { return without_query(url()); }

/// From 250 ms to 4 s, doubling with each round through the URLs.
void Client::retry_later() {
  const auto rounds = std::min<std::size_t>(setbacks_++ / plan_.settings.urls.size(), 4);
  agenda_.after(first_reconnect * (1U << rounds), [this] { connect(); });
}

}  // namespace d2m
