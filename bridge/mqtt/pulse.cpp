#include "bridge/mqtt/pulse.hpp"

#include <spdlog/spdlog.h>

namespace d2m {
namespace {

/// A broker hands its backlog over in batches, each when the one before has been acknowledged.
constexpr int smallest_batch = 10;
constexpr int most_batches = 100;
constexpr Duration longest_round_trip = 2s;

}  // namespace

void Pulse::tick() {
  notice_standstill();
  if (pings_.empty() && agenda_.now() + Standstill::beat / 2 >= pinged_at_ + interval_) requested_ = true;
}

void Pulse::sent(Ticket ticket, bool ping) {
  last_ticket_ = ticket;
  if (!ping) return;
  requested_ = false;
  pinged_at_ = pings_[ticket] = agenda_.now();
}

bool Pulse::answered(Ticket ticket) {
  if (!pings_.contains(ticket)) return false;
  pings_.erase(pings_.begin(), pings_.upper_bound(ticket));
  if (!backlog_ || ticket <= backlog_->after) return true;
  if (std::exchange(backlog_->commands, 0) < smallest_batch || ++backlog_->rounds == most_batches) {
    backlog_.reset();
  } else {
    backlog_->after = last_ticket_;
    requested_ = true;
  }
  return true;
}

Duration Pulse::silence(TimePoint oldest_request) const {
  const auto asked = std::min(oldest_request, pings_.empty() ? never : pings_.begin()->second);
  return asked == never ? 0s : agenda_.now() - std::max({asked, heard_at_, resumed_at_});
}

Duration Pulse::possible_wait() {
  notice_standstill();
  if (backlog_) {
    ++backlog_->commands;
    return agenda_.now() - backlog_->since;
  }
  // The link has stalled, and what comes before the answer to the ping was stuck in it.
  const auto stalled = pings_.empty() ? 0s : agenda_.now() - pings_.begin()->second;
  return stalled > longest_round_trip ? stalled : 0s;
}

void Pulse::notice_standstill() {
  const auto length = standstill_.length();
  if (length == 0s) return;
  spdlog::info("the bridge stood still for {}s, which counts towards the age of the commands that came meanwhile",
               length / 1s);
  resumed_at_ = agenda_.now();
  backlog_ = {std::min(resumed_at_ - length, backlog_ ? backlog_->since : never), last_ticket_};
  requested_ = true;
}

}  // namespace d2m
