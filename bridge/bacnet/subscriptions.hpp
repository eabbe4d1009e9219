#pragma once

#include <deque>

#include "bridge/bacnet/apdu.hpp"
#include "bridge/bacnet/frames.hpp"
#include "bridge/bacnet/objects.hpp"

namespace d2m::bacnet {

inline constexpr std::size_t most_subscriptions = 10000;
inline constexpr std::size_t most_subscriptions_per_host = 5000;

/// Who wants to hear of changes of value, and the notifications to them. One is worded when it is sent, so changes that
/// come quicker than a subscriber takes them leave no backlog.
class Subscriptions {
 public:
  /// `counted` hears that their number has changed.
  Subscriptions(const Objects& objects, Agenda& agenda, ObjectId device, Send send, std::function<void()> counted);

  std::optional<Refusal> subscribe(const Peer& peer, const Subscribe& request);
  /// The peer has answered a confirmed notification, in whatever way.
  void answered(const Peer& peer, std::uint8_t invoke_id);
  void changed(const Owner& owner);
  /// Ends those whose objects are gone.
  void objects_rebuilt();
  /// Nothing is sent before that time.
  void keep_quiet_until(TimePoint time);

  std::size_t size() const { return all_.size(); }
  /// As Active_COV_Subscriptions. It stops once the writer holds more than `room`.
  void list(Writer& writer, std::size_t room) const;

 private:
  struct Key {
    std::uint32_t instance;
    ObjectType type;
    Peer peer;
    std::uint32_t process;

    auto operator<=>(const Key&) const = default;  // NOLINT(modernize-use-nullptr)
    ObjectId object() const { return {type, instance}; }
  };
  struct Terms {
    bool confirmed = false;
    TimePoint ends = never;
    std::optional<Sample> told;
    bool under_way = false;  ///< a notification waits for its answer, and the next must not overtake it
  };
  using All = std::map<Key, Terms>;
  struct Unanswered {
    Key key;
    Bytes datagram;
    TimePoint repeat_at;
    unsigned repeats = 0;
  };
  struct Subscriber {
    std::set<Key> due;
    std::optional<Key> last_served;
    std::map<std::uint8_t, Unanswered> unanswered;  ///< by invoke id
  };

  All::iterator end(All::iterator subscription);
  void queue_if_news(const All::value_type& subscription);
  std::uint32_t seconds_left(const Terms& terms) const;
  void work();
  void end_expired(TimePoint now);
  bool serve(Subscriber& subscriber, TimePoint now);
  void notify(Subscriber& subscriber, All::value_type& subscription);
  void settle(Subscriber& subscriber, std::uint8_t invoke_id);

  const Objects& objects_;
  Agenda& agenda_;
  ObjectId device_;
  Send send_;
  std::function<void()> counted_;
  All all_;
  std::map<std::uint32_t, std::size_t> per_host_;
  std::map<Peer, Subscriber> busy_;  ///< those for whom something is due or unanswered
  Peer last_served_;
  std::uint8_t next_invoke_id_ = 0;
  TimePoint next_end_ = never;
  TimePoint quiet_until_ = long_ago;
  TimePoint burst_ends_ = long_ago;
  std::size_t left_in_burst_ = 0;
  AlarmClock alarm_;
};

}  // namespace d2m::bacnet
