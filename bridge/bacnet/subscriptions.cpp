#include "bridge/bacnet/subscriptions.hpp"

#include "bridge/bacnet/properties.hpp"

namespace d2m::bacnet {
namespace {

/// More at once would overrun a subscriber's socket, and keep the lines waiting.
constexpr std::size_t notifications_per_burst = 100;
/// Passing over a subscriber counts too, or thousands that do not answer would hold up the loop.
constexpr std::size_t steps_per_notification = 20;
constexpr Duration length_of_burst = 10ms;
constexpr std::size_t most_unanswered = 16;
constexpr Duration between_looks = 250ms;

/// Every value is a whole number, so any change reaches COV_Increment.
bool is_news(const std::optional<Sample>& told, const Sample& now) {
  return !told || told->value != now.value || told->is_faulty() != now.is_faulty();
}

}  // namespace

Subscriptions::Subscriptions(const Objects& objects, Agenda& agenda, ObjectId device, Send send,
                             std::function<void()> counted)
    : objects_{objects},
      agenda_{agenda},
      device_{device},
      send_{std::move(send)},
      counted_{std::move(counted)},
      alarm_{agenda, [this] { work(); }} {}

std::optional<Refusal> Subscriptions::subscribe(const Peer& peer, const Subscribe& request) {
  const Key key{request.object.instance, request.object.type, peer, request.process};
  auto found = all_.find(key);
  if (!request.confirmed.has_value()) {
    if (found != all_.end()) end(found);
    return std::nullopt;
  }
  if (request.object == device_) return no_cov_here;
  if (!objects_.directory().find(request.object)) return unknown_object;
  if (found == all_.end()) {
    const auto host = per_host_.find(peer.address.host);
    if (all_.size() == most_subscriptions || (host != per_host_.end() && host->second == most_subscriptions_per_host))
      return no_space_to_subscribe;
    ++per_host_[peer.address.host];
    found = all_.try_emplace(key).first;
    counted_();
  }
  auto& terms = found->second;
  terms.confirmed = *request.confirmed;
  terms.ends = request.seconds == 0 ? never : agenda_.now() + 1s * request.seconds;
  terms.told.reset();
  next_end_ = std::min(next_end_, terms.ends);
  // Whoever subscribes again may have restarted, and must not have to wait for the repeats of an old notification.
  if (std::exchange(terms.under_way, false))
    std::erase_if(busy_.at(peer).unanswered, [&](const auto& entry) { return entry.second.key == key; });
  queue_if_news(*found);
  return std::nullopt;
}

Subscriptions::All::iterator Subscriptions::end(All::iterator subscription) {
  const auto& key = subscription->first;
  if (const auto subscriber = busy_.find(key.peer); subscriber != busy_.end()) {
    auto& [due, last_served, unanswered] = subscriber->second;
    due.erase(key);
    std::erase_if(unanswered, [&](const auto& entry) { return entry.second.key == key; });
    if (due.empty() && unanswered.empty()) busy_.erase(subscriber);
  }
  if (--per_host_.at(key.peer.address.host) == 0) per_host_.erase(key.peer.address.host);
  const auto next = all_.erase(subscription);
  counted_();
  return next;
}

void Subscriptions::answered(const Peer& peer, std::uint8_t invoke_id) {
  const auto subscriber = busy_.find(peer);
  if (subscriber == busy_.end() || !subscriber->second.unanswered.contains(invoke_id)) return;
  settle(subscriber->second, invoke_id);
  alarm_.ring_by(left_in_burst_ > 0 ? long_ago : burst_ends_);
}

void Subscriptions::settle(Subscriber& subscriber, std::uint8_t invoke_id) {
  auto& subscription = *all_.find(subscriber.unanswered.extract(invoke_id).mapped().key);
  subscription.second.under_way = false;
  queue_if_news(subscription);
}

void Subscriptions::changed(const Owner& owner) {
  const auto first = owner.number * instances_per_number;
  for (auto next = all_.lower_bound({first}); next != all_.end() && next->first.instance < first + instances_per_number;
       ++next)
    queue_if_news(*next);
}

void Subscriptions::objects_rebuilt() {
  for (auto next = all_.begin(); next != all_.end();) {
    if (objects_.directory().find(next->first.object())) {
      queue_if_news(*next++);
    } else {
      next = end(next);
    }
  }
}

void Subscriptions::keep_quiet_until(TimePoint time) {
  quiet_until_ = time;
  alarm_.ring_by(long_ago);
}

void Subscriptions::queue_if_news(const All::value_type& subscription) {
  const auto& [key, terms] = subscription;
  if (terms.under_way || !is_news(terms.told, objects_.sample(objects_.directory().find(key.object()).value()))) return;
  busy_[key.peer].due.insert(key);
  alarm_.ring_by(left_in_burst_ > 0 ? long_ago : burst_ends_);
}

std::uint32_t Subscriptions::seconds_left(const Terms& terms) const {
  if (terms.ends == never) return 0;
  // Zero would mean for ever.
  return static_cast<std::uint32_t>(
      std::max(std::chrono::ceil<std::chrono::seconds>(terms.ends - agenda_.now()), 1s).count());
}

void Subscriptions::work() {
  const auto now = agenda_.now();
  end_expired(now);
  if (now >= burst_ends_) {
    burst_ends_ = now + length_of_burst;
    left_in_burst_ = notifications_per_burst * steps_per_notification;
  }
  // The subscribers take turns, until a whole round of them has had nothing.
  for (std::size_t idle = 0; now >= quiet_until_ && left_in_burst_ > 0 && idle < busy_.size();) {
    auto next = busy_.upper_bound(last_served_);
    if (next == busy_.end()) next = busy_.begin();
    last_served_ = next->first;
    const bool served = serve(next->second, now);
    left_in_burst_ -= std::min(left_in_burst_, served ? steps_per_notification : 1);
    if (next->second.due.empty() && next->second.unanswered.empty()) {
      busy_.erase(next);
    } else {
      idle = served ? 0 : idle + 1;
    }
  }
  if (left_in_burst_ == 0) alarm_.ring_by(burst_ends_);
  if (!busy_.empty()) alarm_.ring_by(now + between_looks);
  // No further ahead, since a task cannot be taken back from the agenda.
  if (next_end_ != never) alarm_.ring_by(now + 1s);
}

void Subscriptions::end_expired(TimePoint now) {
  if (now < next_end_) return;
  next_end_ = never;
  for (auto next = all_.begin(); next != all_.end();) {
    if (next->second.ends <= now) {
      next = end(next);
    } else {
      next_end_ = std::min(next_end_, next++->second.ends);
    }
  }
}

/// Does one thing for it, if there is one.
bool Subscriptions::serve(Subscriber& subscriber, TimePoint now) {
  for (auto& [invoke_id, waiting] : subscriber.unanswered) {
    if (now < waiting.repeat_at) continue;
    if (waiting.repeats++ == apdu_retries) {
      settle(subscriber, invoke_id);
    } else {
      waiting.repeat_at = now + apdu_timeout;
      send_(waiting.key.peer.address, waiting.datagram);
    }
    return true;
  }
  auto& due = subscriber.due;
  if (due.empty() || subscriber.unanswered.size() == most_unanswered) return false;
  const auto next = subscriber.last_served ? due.upper_bound(*subscriber.last_served) : due.end();
  subscriber.last_served = due.extract(next == due.end() ? due.begin() : next).value();
  notify(subscriber, *all_.find(*subscriber.last_served));
  return true;
}

void Subscriptions::notify(Subscriber& subscriber, All::value_type& subscription) {
  auto& [key, terms] = subscription;
  const auto object = objects_.directory().find(key.object()).value();
  const auto sample = objects_.sample(object);
  if (!is_news(std::exchange(terms.told, sample), sample)) return;

  Writer data;
  data.whole(0, key.process).object(1, device_).object(2, key.object()).whole(3, seconds_left(terms)).open(4);
  write_amount(data.property(0, PropertyId::present_value).open(2), object.point().form, sample.value).close(2);
  write_status_flags(data.property(0, PropertyId::status_flags).open(2), sample).close(2).close(4);
  if (!terms.confirmed)
    return send_(key.peer.address, unicast({key.peer}, unconfirmed_request(Unconfirmed::cov_notification, data.bytes)));

  while (subscriber.unanswered.contains(next_invoke_id_)) ++next_invoke_id_;
  const auto invoke_id = next_invoke_id_++;
  const auto datagram =
      unicast({key.peer}, confirmed_request(invoke_id, Confirmed::cov_notification, data.bytes), true);
  subscriber.unanswered.emplace(invoke_id, Unanswered{key, datagram, agenda_.now() + apdu_timeout});
  terms.under_way = true;
  send_(key.peer.address, datagram);
}

void Subscriptions::list(Writer& writer, std::size_t room) const {
  for (const auto& [key, terms] : all_) {
    if (writer.bytes.size() > room) return;
    auto station = key.peer.station;
    if (station.empty()) {
      append_number(station, key.peer.address.host, 4);
      append_number(station, key.peer.address.port, 2);
    }
    writer.open(0)
        .open(0)
        .open(1)
        .whole(key.peer.network)
        .octets(station)
        .close(1)
        .close(0)
        .whole(1, key.process)
        .close(0);
    writer.open(1).object(0, key.object()).property(1, PropertyId::present_value).close(1);
    writer.boolean(2, terms.confirmed).whole(3, seconds_left(terms));
  }
}

}  // namespace d2m::bacnet
