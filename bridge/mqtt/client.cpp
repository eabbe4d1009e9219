#include "bridge/mqtt/client.hpp"

#include <spdlog/spdlog.h>

#include <utility>

#include "model/text.hpp"
#include "topics/requests.hpp"

namespace d2m {
namespace {

constexpr std::uintptr_t ping_ticket = 0;
/// Paho's receive thread sleeps for 100 ms after each idle second, unless there is some traffic.
constexpr Duration ping_interval = 500ms;
constexpr Duration first_reconnect = 250ms;
constexpr Duration short_session = 15s;
constexpr std::size_t largest_inbox = std::size_t{8} << 20U;
/// Room for the `info` of a bridge with 50,000 displays.
constexpr std::size_t largest_document = std::size_t{4} << 20U;

}  // namespace

Client::Client(EventLoop& loop, Session::Plan plan, Publisher& publisher, Handlers handlers)
    : loop_{loop},
      plan_{std::move(plan)},
      publisher_{publisher},
      handlers_{std::move(handlers)},
      retry_timer_{loop, [this] { connect(); }},
      ping_timer_{loop, [this] { ping(); }} {
  retry_timer_.at(EventLoop::now());
}

void Client::flush_soon() {
  if (!session_ || std::exchange(flush_posted_, true)) return;
  loop_.post([this] {
    flush_posted_ = false;
    flush();
  });
}

void Client::close() {
  closed_ = true;
  ++attempt_;
  if (!session_) return;
  run_in_background([session = std::move(session_), clean = all_acknowledged()] {
    if (clean) session->say_goodbye();
  });
}

void Client::connect() {
  if (closed_) return;
  plan_.url = plan_.settings.urls[url_index_];
  const auto attempt = ++attempt_;
  run_in_background([this, attempt, post = loop_.poster(), plan = plan_, handlers = session_handlers()] {
    try {
      post([this, attempt, session = Session::open(plan, handlers)]() mutable {
        if (attempt == attempt_) return opened(std::move(session));
        run_in_background([unwanted = std::move(session)] {});
      });
    } catch (const std::exception& error) {
      post([this, attempt, reason = std::string{error.what()}] {
        if (attempt == attempt_) failed(reason);
      });
    }
  });
}

Session::Handlers Client::session_handlers() {
  const auto post = [this, attempt = attempt_, poster = loop_.poster()](std::function<void()> task) {
    poster([this, attempt, task = std::move(task)] {
      if (attempt == attempt_) task();
    });
  };
  const auto received = [this, inbox = inbox_, poster = loop_.poster()](Message message) {
    // One byte too many is enough to have a command refused.
    const bool command = message.topic.ends_with("/set") || message.topic.ends_with("/get");
    if (command) message.payload = message.payload.substr(0, largest_command + 1);
    if (message.payload.size() > largest_document) return;
    const std::scoped_lock lock{inbox->mutex};
    if (inbox->bytes > largest_inbox) {
      ++inbox->dropped;
      return;
    }
    inbox->bytes += sizeof(Message) + message.topic.size() + message.payload.size() + message.correlation_data.size();
    inbox->messages.push_back(std::move(message));
    if (inbox->messages.size() == 1) poster([this] { empty_inbox(); });
  };
  return {
      received,
      [this, post](std::uintptr_t ticket, std::string failure) { post([=, this] { completed(ticket, failure); }); },
      [this, post](std::string reason) { post([=, this] { lost(reason); }); },
  };
}

void Client::opened(std::shared_ptr<Session> session) {
  session_ = std::move(session);
  connected_at_ = EventLoop::now();
  logged_failures_.clear();
  spdlog::info("connected to {} with MQTT {}", to_text(plan_.url), session_->version());
  handlers_.connected();
  if (plan_.settings.low_latency) ping_timer_.at(connected_at_ + ping_interval);
}

void Client::failed(const std::string& reason) {
  if (std::exchange(logged_failures_[url_index_], reason) != reason) {
    spdlog::warn("cannot connect to {}: {}; trying again", to_text(plan_.url), reason);
  } else {
    spdlog::debug("{}: another attempt failed", to_text(plan_.url));
  }
  url_index_ = (url_index_ + 1) % plan_.settings.urls.size();
  retry_later();
}

void Client::lost(const std::string& reason) {
  // While connecting, the attempt reports its own failure. If it does not, the first publish will.
  if (!session_) return;
  ++attempt_;
  run_in_background([ended = std::move(session_)] {});
  ping_timer_.at(never);
  std::vector<Message> messages;
  for (auto& [ticket, message] : std::exchange(unacknowledged_, {})) messages.push_back(std::move(message));
  publisher_.take_back(std::move(messages));

  handlers_.disconnected();
  spdlog::warn("lost {}: {}", to_text(plan_.url), reason);
  short_sessions_ = EventLoop::now() - connected_at_ < short_session ? std::min(short_sessions_ + 1, 16) : 0;
  setbacks_ = static_cast<std::size_t>(short_sessions_) * plan_.settings.urls.size();
  if (short_sessions_ == 3) {
    spdlog::warn(
        "connections keep ending within seconds; another bridge probably uses the client id \"{}\", so give "
        "each its own [bridge] name",
        plan_.settings.client_id);
  }
  retry_later();
}

/// From 250 ms to 4 s, doubling with each round through the URLs.
void Client::retry_later() {
  const auto rounds = std::min<std::size_t>(setbacks_++ / plan_.settings.urls.size(), 4);
  retry_timer_.at(EventLoop::now() + first_reconnect * (1U << rounds));
}

void Client::flush() {
  while (session_ && unacknowledged_.size() < session_->window()) {
    auto next = publisher_.next();
    if (!next) return;
    const auto& message = unacknowledged_[++last_ticket_] = std::move(*next);
    try {
      session_->publish(message, last_ticket_);
      if (handlers_.sent) handlers_.sent(message);
    } catch (const std::exception& error) {
      lost(error.what());
    }
  }
}

void Client::ping() {
  try {
    if (session_) session_->ping(ping_ticket);
  } catch (const std::exception& error) {
    lost(error.what());
  }
}

void Client::completed(std::uintptr_t ticket, const std::string& failure) {
  if (ticket == ping_ticket) return ping_timer_.at(EventLoop::now() + ping_interval);
  const auto entry = unacknowledged_.extract(ticket);
  if (entry && !failure.empty() && !std::exchange(refusal_logged_, true)) {
    spdlog::warn("the broker refused a message on {}: {}; check its access rules", printable(entry.mapped().topic),
                 failure);
  }
  flush_soon();
}

void Client::empty_inbox() {
  std::vector<Message> messages;
  std::size_t dropped = 0;
  {
    const std::scoped_lock lock{inbox_->mutex};
    messages.swap(inbox_->messages);
    inbox_->bytes = 0;
    dropped = std::exchange(inbox_->dropped, 0);
  }
  for (const auto& message : messages) {
    if (!publisher_.overloaded()) {
      handlers_.received(message);
    } else {
      ++dropped;
    }
  }
  if (dropped > 0 && EventLoop::now() > overload_logged_at_ + 10s) {
    overload_logged_at_ = EventLoop::now();
    spdlog::error("commands arrive faster than the broker takes their results; some are dropped without running");
  }
}

}  // namespace d2m
