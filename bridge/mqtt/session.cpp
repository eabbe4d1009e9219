#include "bridge/mqtt/session.hpp"

#include <fmt/core.h>

#include <iterator>
#include <utility>

#include "bridge/mqtt/reasons.hpp"
#include "model/text.hpp"

namespace d2m {
namespace {

constexpr std::size_t widest_window = 64;
/// A command's state and result, which need not then wait for a round trip behind routine messages.
constexpr std::size_t kept_for_results = 4;
/// At QoS 0 only the answer to a later ping shows that a message has arrived.
constexpr std::size_t widest_window_at_qos_0 = 240;
constexpr Duration longest_wait_if_overtaken = 5s;

/// Paho's receive thread sleeps for 100 ms after each idle second, unless there is some traffic. Otherwise the pings
/// only need to be ahead of Paho's own, which ignore the broker's keep-alive and end in a DISCONNECT without a will.
Duration ping_interval(const Terms& terms, bool low_latency) {
  return low_latency ? Standstill::beat : terms.keepalive * 3 / 4;
}

}  // namespace

Session::Session(Parts parts, Terms terms, bool low_latency, const std::vector<Subscription>& subscriptions)
    : parts_{parts},
      terms_{terms},
      window_{std::clamp<std::size_t>(terms.receive_maximum, 1, widest_window)},
      pulse_{parts.agenda, ping_interval(terms, low_latency)} {
  subscribe(subscriptions);
}

void Session::subscribe(const std::vector<Subscription>& subscriptions) {
  for (const auto& each : subscriptions) subscriptions_.push_back({each, {}, each.for_commands ? terms_.qos : 0});
}

bool Session::has_yet_to_grant(const std::string& filter) const {
  const auto asks = [&](const Item& item) {
    return item.subscription && item.subscription->filter == filter && !item.subscription->quietly;
  };
  const auto entry_asks = [&](const auto& entry) { return asks(entry.second); };
  return (held_ && asks(*held_)) || std::ranges::any_of(subscriptions_, asks) ||
         std::ranges::any_of(flights_, entry_asks) || std::ranges::any_of(refused_subscriptions_, entry_asks);
}

HangUps::Act Session::Item::act() const {
  if (subscription) return {subscription->filter, 0, false, subscription->for_commands};
  return {parcel.message.topic, packet_size(parcel.message), parcel.accepted_before,
          parcel.kind == Parcel::Kind::result};
}

void Session::flush() {
  // First, since a window that is always full would have no room for it.
  if (pulse_.wants_ping()) ping_if_needed();
  while (!alone_) {
    if (!held_) held_ = next_item();
    if (!held_) break;
    const auto verdict = parts_.hang_ups.judge(held_->act());
    if (verdict == HangUps::Verdict::withhold) {
      withhold(std::move(*held_));
    } else if (may_send(*held_, verdict == HangUps::Verdict::send_alone)) {
      alone_ = verdict == HangUps::Verdict::send_alone;
      send(std::move(*held_));
    } else {
      break;
    }
    held_.reset();
  }
  if (stage_ == Stage::subscribing && subscriptions_.empty() && all_acknowledged() && fault_.empty()) {
    stage_ = Stage::surveying;
    end_of_subscribing_ = last_ticket_;
    pulse_.request();
  }
  ping_if_needed();
}

std::optional<Session::Item> Session::next_item() {
  if (awaiting_acknowledgement_ >= window_ || flights_.size() >= widest_window_at_qos_0) return std::nullopt;
  if (!subscriptions_.empty()) {
    auto item = std::move(subscriptions_.front());
    subscriptions_.pop_front();
    return item;
  }
  if (stage_ == Stage::subscribing) return std::nullopt;

  const auto reserve = std::min(kept_for_results, window_ / 4);
  const bool urgent_only =
      awaiting_acknowledgement_ + reserve >= window_ || flights_.size() + kept_for_results >= widest_window_at_qos_0;
  auto parcel = parts_.outbox.next(std::min(terms_.largest_packet, parts_.hang_ups.largest_packet()), urgent_only);
  if (!parcel) return std::nullopt;
  const int qos = parcel->kind == Parcel::Kind::hasty_last_word ? 0 : terms_.qos;
  return Item{{}, std::move(*parcel), qos};
}

bool Session::may_send(const Item& item, bool alone) const {
  return alone ? flights_.empty() : !item.is_acknowledged() || awaiting_acknowledgement_ < window_;
}

void Session::send(Item item) {
  const auto ticket = ++last_ticket_;
  item.sent_at = parts_.agenda.now();
  ++(item.is_acknowledged() ? awaiting_acknowledgement_ : since_ping_);
  if (item.subscription) {
    parts_.transport.subscribe(*item.subscription, item.qos, ticket);
  } else {
    parts_.transport.publish(item.parcel.message, item.qos, item.parcel.message.retained && terms_.retain, ticket);
  }
  pulse_.sent(ticket, false);
  flights_.emplace_hint(flights_.end(), ticket, std::move(item));
  if (since_ping_ >= widest_window_at_qos_0 / 4) ping_if_needed();
}

void Session::withhold(Item item) {
  if (!item.subscription) return parts_.outbox.settle(std::move(item.parcel), Fate::withheld);
  refused_subscriptions_.emplace(parts_.agenda.now() + 5s, std::move(item));
}

void Session::ping_if_needed() {
  const bool pressing = alone_ || held_ || parts_.outbox.has_left() || since_ping_ >= widest_window_at_qos_0 / 4;
  if (since_ping_ > 0 && pressing) pulse_.request();
  // At the Receive Maximum, Paho would hold a ping, and everything behind it, for up to a second.
  if (!pulse_.wants_ping() || awaiting_acknowledgement_ >= terms_.receive_maximum) return;
  since_ping_ = 0;
  parts_.transport.ping(++last_ticket_);
  pulse_.sent(last_ticket_, true);
}

void Session::completed(Ticket ticket, int code) {
  if (!pulse_.answered(ticket)) {
    auto flight = flights_.extract(ticket);
    if (!flight) return;
    if (flight.mapped().is_acknowledged()) --awaiting_acknowledgement_;
    if (!flight.mapped().subscription) last_accepted_ = std::max(last_accepted_, ticket);
    accepted_at_ = parts_.agenda.now();
    return finish(std::move(flight.mapped()), code);
  }
  last_ping_answered_ = ticket;
  if (stage_ == Stage::surveying && ticket > end_of_subscribing_) stage_ = Stage::working;
  for (auto next = flights_.begin(); next != flights_.end() && next->first < ticket;) {
    const auto flight = next++;
    if (!flight->second.is_acknowledged()) finish(std::move(flights_.extract(flight).mapped()), 0);
  }
}

void Session::finish(Item item, int code) {
  alone_ = false;
  parts_.hang_ups.answered(item.act());
  if (!item.subscription || !item.subscription->for_commands)
    parts_.refusals.note(item.act().topic, item.subscription.has_value(), code);
  if (!item.subscription) {
    const auto refusal = reason::is_lasting(code) ? Fate::refused : Fate::refused_for_now;
    parts_.outbox.settle(std::move(item.parcel), reason::is_refusal(code) ? refusal : Fate::accepted);
  } else if (reason::is_refusal(code)) {
    subscription_refused(std::move(item), code);
  } else if (terms_.v5 && !item.subscription->for_commands && !item.subscription->quietly) {
    echoing_.push_back(*item.subscription);
    stored_since_tick_ = true;
  }
}

void Session::subscription_refused(Item item, int code) {
  if (item.subscription->for_commands) {
    if (!fault_.empty()) return;
    fault_ = fmt::format("the broker did not grant the subscription to {}: {}; check its access rules",
                         item.subscription->filter, reason::in_words(code));
    return;
  }
  const Duration wait = 1s * (1U << static_cast<unsigned>(std::min(item.parcel.refusals++, 10)));
  refused_subscriptions_.emplace(parts_.agenda.now() + wait, std::move(item));
}

void Session::received(const Message& message) {
  pulse_.heard();
  stored_since_tick_ = stored_since_tick_ || message.retained;
}

/// Once the stored messages have stopped coming. A fleet's own documents would otherwise double its traffic.
void Session::stop_echoes() {
  if (std::exchange(stored_since_tick_, false) || stage_ != Stage::working) return;
  for (auto& each : std::exchange(echoing_, {}))
    subscriptions_.push_back({Subscription{std::move(each.filter), false, true}});
}

void Session::tick() {
  pulse_.tick();
  stop_echoes();
  while (!refused_subscriptions_.empty() && refused_subscriptions_.begin()->first <= parts_.agenda.now())
    subscriptions_.push_back(std::move(refused_subscriptions_.extract(refused_subscriptions_.begin()).mapped()));
  watch_acknowledgements();
}

void Session::watch_acknowledgements() {
  const auto now = parts_.agenda.now();
  const auto oldest = flights_.empty() ? never : flights_.begin()->second.sent_at;
  if (pulse_.silence(oldest) > std::max<Duration>(terms_.keepalive, 1500ms)) fault_ = "it does not answer";
  if (flights_.empty()) return;
  if (!pulse_.is_waiting() && (since_ping_ > 0 || now - oldest > 1s)) pulse_.request();

  // A message that is never acknowledged would hold its place in the window for good. A broker that is merely slow
  // may answer pings out of turn, but keeps acknowledging.
  const auto& [ticket, item] = *flights_.begin();
  const auto since = std::max(oldest, pulse_.resumed_at());
  const bool overtaken = last_accepted_ > ticket && now - since > longest_wait_if_overtaken;
  const bool forgotten =
      last_ping_answered_ > ticket && now - std::max(since, accepted_at_) > 2 * longest_wait_if_overtaken;
  if (!overtaken && !forgotten) return;
  fault_ = "it has not acknowledged " + printable(item.act().topic, 256);
  ignored_a_message_ = last_accepted_ > 0;
}

bool Session::end(bool may_blame_a_message) {
  const bool strike = may_blame_a_message && alone_ && flights_.size() == 1;
  if (strike) parts_.hang_ups.strike(flights_.begin()->second.act());
  // Newest first, since each is put back at the front.
  if (held_ && !held_->subscription) parts_.outbox.settle(std::move(held_->parcel), Fate::unknown);
  while (!flights_.empty()) {
    auto item = std::move(flights_.extract(std::prev(flights_.end())).mapped());
    if (may_blame_a_message && !strike) parts_.hang_ups.suspect(item.act());
    // At QoS 0 the user has asked for no result to come twice.
    const bool at_most_once = item.qos == 0 && item.parcel.kind == Parcel::Kind::result;
    if (!item.subscription && !at_most_once) parts_.outbox.settle(std::move(item.parcel), Fate::unknown);
  }
  return strike;
}

}  // namespace d2m
