#include "bridge/layers/secured_mode.hpp"

#include <fmt/core.h>

#include <algorithm>

namespace d2m::secured {
namespace {

constexpr ByteView greeting = "MDCSTART<<TLS>>";
constexpr ByteView pin_passed = "MDCAUTH<<PASS>>";
constexpr ByteView pin_failed = "MDCAUTH<<FAIL";
constexpr ByteView pin_wrong = "MDCAUTH<<FAIL:0x01>>";
constexpr ByteView pin_blocked = "MDCAUTH<<FAIL:0x02>>";

constexpr Duration time_for_handshake = 10s;
constexpr Duration time_for_verdict = 5s;

Duration time_to_greet(History::Manner manner) {
  return manner == History::greets ? 5s : manner == History::plain ? 200ms : 2s;
}

/// Silence may be a display's way to refuse, and too many refusals block it. But where the PIN has worked, a first
/// silence is more likely a restart or another controller's session.
std::chrono::minutes wait_after_silence(const History& history) {
  constexpr int most_doublings = 6;
  const int doublings = history.unanswered_pins - (history.pin_has_passed ? 2 : 1);
  return doublings < 0 ? 1min : 15min * (1 << std::min(doublings, most_doublings));
}

std::string refusal_in_words(ByteView verdict) {
  const std::string cause =
      verdict.starts_with(pin_blocked) ? "the display is blocked after too many wrong PINs; lift that at the display"
      : verdict.starts_with(pin_wrong) ? "the display says that the PIN is wrong; correct password"
                                       : "the display refused the PIN; check password";
  return cause + ". No PIN is sent again until a reload or restart";
}

}  // namespace

Client::Client(std::string pin, History& history, TimePoint now) : pin_{std::move(pin)}, history_{history} {
  wait_until(now + time_to_greet(history.manner));
}

void Client::receive(ByteView bytes, TimePoint now) {
  if (breakdown()) return;
  if (stage_ == Stage::plain) return deliver(bytes);
  stage_ == Stage::greeting ? await_greeting(bytes, now) : decrypt(bytes, now);
}

void Client::send(ByteView data) {
  if (!tls_) return output(data);
  tls_->send(data);
  output(tls_->take_output());
}

void Client::time_out(TimePoint now) {
  if (stage_ == Stage::greeting) return become_ready();
  cut_off(now);
}

void Client::cut_off(TimePoint now) {
  if (stage_ == Stage::verdict) give_up_on_pin(now);
  if (stage_ == Stage::handshake)
    break_down(
        {.reason = "the display greeted in secured mode but did not complete TLS; another controller may hold it"});
}

void Client::await_greeting(ByteView bytes, TimePoint now) {
  held_ += bytes;
  if (held_.size() < greeting.size() && greeting.starts_with(held_)) return;
  const auto heard = std::exchange(held_, {});
  history_.manner = heard.starts_with(greeting) ? History::greets : History::plain;
  if (history_.manner == History::plain) {
    stage_ = Stage::plain;
    become_ready();
    return deliver(heard);
  }
  // A plain request may have gone out by now, which would spoil the handshake.
  if (ready()) return break_down({Link::ok, "the greeting of secured mode came late"});
  stage_ = Stage::handshake;
  wait_until(now + time_for_handshake);
  tls_.emplace(TlsSession::client);
  output(tls_->take_output());
}

void Client::decrypt(ByteView bytes, TimePoint now) {
  const auto text = tls_->receive(bytes);
  if (stage_ == Stage::handshake && tls_->established() && tls_->ending().empty()) {
    stage_ = Stage::verdict;
    wait_until(now + time_for_verdict);
    tls_->send(pin_);
  }
  output(tls_->take_output());
  stage_ == Stage::verdict ? await_verdict(text, now) : deliver(text);
  if (tls_->ending().empty() || breakdown()) return;
  stage_ == Stage::verdict ? give_up_on_pin(now) : break_down({.reason = tls_->ending()});
}

/// What the display said is never quoted, since it may hold the PIN.
void Client::await_verdict(ByteView text, TimePoint now) {
  held_ += text;
  if (held_.starts_with(pin_passed)) {
    stage_ = Stage::secured;
    history_.pin_has_passed = true;
    history_.unanswered_pins = 0;
    become_ready();
    deliver(std::exchange(held_, {}).substr(pin_passed.size()));
  } else if (held_.size() >= pin_wrong.size() || held_.find(">>") != Bytes::npos) {
    give_up_on_pin(now);
  }
}

void Client::give_up_on_pin(TimePoint now) {
  if (held_.starts_with(pin_failed)) return break_down({Link::auth_failed, refusal_in_words(held_), never});
  if (history_.unanswered_pins < UINT8_MAX) ++history_.unanswered_pins;
  const auto wait = wait_after_silence(history_);
  break_down({Link::auth_failed,
              fmt::format("the display gave no verdict on the PIN, which may be wrong, or another controller holds the "
                          "display. The next attempt is in {} min, or at a reload",
                          wait.count()),
              now + wait});
}

Server::Server(Lock& lock) : lock_{lock} { output(greeting); }

void Server::receive(ByteView bytes, TimePoint /*now*/) {
  if (breakdown()) return;
  const auto text = tls_.receive(bytes);
  if (ready()) {
    deliver(text);
  } else if (!text.empty() && !std::exchange(judged_, true)) {
    judge(text);
  }
  output(tls_.take_output());
  if (!tls_.ending().empty()) break_down({.reason = tls_.ending()});
}

void Server::send(ByteView data) {
  tls_.send(data);
  output(tls_.take_output());
}

void Server::judge(ByteView pin) {
  const bool blocked = lock_.wrong_pins == Lock::most_wrong_pins;
  if (!blocked) lock_.wrong_pins = pin == lock_.pin ? 0 : lock_.wrong_pins + 1;
  const auto verdict = blocked ? pin_blocked : lock_.wrong_pins > 0 ? pin_wrong : pin_passed;
  send(verdict);
  if (verdict == pin_passed) become_ready();
}

}  // namespace d2m::secured
