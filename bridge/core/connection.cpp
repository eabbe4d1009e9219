#include "bridge/core/connection.hpp"

#include <spdlog/spdlog.h>

#include <algorithm>

#include "model/spread.hpp"

namespace d2m {
namespace {

constexpr Duration first_retry = 250ms;
constexpr Duration urgent_retry = 500ms;
/// An idle line is reopened too, to hear what displays send unasked.
constexpr Duration idle_reopen = 1s;
/// How long a peer that closes after each reply is given to do so, lest the next request be lost in the closing.
constexpr Duration wait_for_close = 100ms;
constexpr int most_fruitless = 3;

}  // namespace

Connection::Connection(const LineSettings& settings, Port& port) : settings_{settings}, port_{port} {}

TimePoint Connection::maintain(TimePoint now, TimePoint work, bool urgent) {
  if (state_ != State::closed) return never;
  auto due = settings_.tcp ? std::min(work, closed_at_ + idle_reopen) : closed_at_;
  if (failures_ > 0) {
    // Up to 4 s, plus up to half by the port's name, so that lines do not retry in step.
    const auto backoff = first_retry * (1 << std::min(failures_ - 1, 4));
    const auto wait = backoff + share_for(settings_.port, backoff / 2);
    due = closed_at_ + (urgent ? std::min(wait, urgent_retry) : wait);
  }
  due = std::max({due, barred_until_, rests_until_});
  if (due > now) return due;
  state_ = State::opening;
  port_.open();
  return never;
}

void Connection::opened(TimePoint now) {
  opened_at_ = now;
  state_ = State::open;
  usable_at_ = long_ago;
  answers_ = silences_ = 0;
  proved_ = false;
}

bool Connection::open_failed(const std::string& reason, TimePoint now) {
  if (!barred(now)) return failed(reason, now);
  // The bar is the whole story, and has been logged.
  state_ = State::closed;
  closed_at_ = now;
  answers_ = 0;
  logged_fault_.clear();
  return true;
}

bool Connection::closed(const std::string& reason, bool request_outstanding, TimePoint now) {
  // A peer that hangs up right after its greeting would otherwise be called again and again without a pause.
  fruitless_ = answers_ == 0 && now < opened_at_ + idle_reopen ? std::min(fruitless_ + 1, 100) : 0;
  if (fruitless_ > most_fruitless) failures_ = fruitless_ - most_fruitless;
  if (fruitless_ > most_fruitless || (!proved_ && (request_outstanding || !settings_.tcp))) {
    return failed(before_any_reply(reason), now);
  }
  spdlog::log(settings_.tcp ? spdlog::level::debug : spdlog::level::warn, "{}: {}", settings_.port, reason);
  if (answers_ == 1) closes_after_reply_ = true;
  state_ = State::closed;
  closed_at_ = now;
  return false;
}

void Connection::saw_frame() {
  proved();
  silences_ = reconnects_for_silence_ = 0;
}

void Connection::saw_answer(TimePoint now) {
  if (++answers_ > 1) closes_after_reply_ = false;
  if (closes_after_reply_) usable_at_ = now + wait_for_close;
}

bool Connection::saw_silence(bool from_answering_display, TimePoint now) {
  proved();
  // Silence from a display that is known to be silent says little, so it takes much more of that.
  const int limit = (from_answering_display ? 3 : 8) << std::min(reconnects_for_silence_, 3);
  if (!settings_.tcp || ++silences_ < limit) return false;
  spdlog::debug("{}: {} requests went unanswered; reconnecting", settings_.port, silences_);
  ++reconnects_for_silence_;
  hang_up(now);
  return true;
}

void Connection::hang_up(TimePoint now) {
  port_.close();
  state_ = State::closed;
  closed_at_ = now;
}

void Connection::bar(const std::string& reason, TimePoint until) {
  barred_until_ = until;
  if (std::exchange(reason_for_bar_, reason) != reason) spdlog::error("{}: {}", settings_.port, reason);
}

void Connection::advise(const std::string* advice) {
  if (std::exchange(advice_, advice) != advice && advice != nullptr) spdlog::warn("{}: {}", settings_.port, *advice);
}

const std::string& Connection::fault() const {
  if (!logged_fault_.empty()) return logged_fault_;
  if (answers_ == 0 && !reason_for_bar_.empty()) return reason_for_bar_;
  return advice_ != nullptr ? *advice_ : logged_fault_;
}

std::string Connection::before_any_reply(const std::string& reason) {
  return reason + " before any reply; another program may be using the port";
}

/// The port itself works: it carried a frame, or stayed open for a whole reply timeout.
void Connection::proved() {
  proved_ = ever_proved_ = true;
  failures_ = 0;
  if (!std::exchange(logged_fault_, {}).empty()) spdlog::info("{}: open again", settings_.port);
}

bool Connection::failed(const std::string& reason, TimePoint now) {
  state_ = State::closed;
  closed_at_ = now;
  failures_ = std::min(failures_ + 1, 100);
  // A peer that closes connections may need a moment before it takes the next.
  if (settings_.tcp && ever_proved_ && failures_ == 1) return false;
  if (std::exchange(logged_fault_, reason) != reason) spdlog::warn("{}: {}", settings_.port, reason);
  return true;
}

}  // namespace d2m
