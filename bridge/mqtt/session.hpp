#pragma once

#include "bridge/mqtt/hang_ups.hpp"
#include "bridge/mqtt/outbox.hpp"
#include "bridge/mqtt/pulse.hpp"
#include "bridge/mqtt/refusals.hpp"

namespace d2m {

/// One connection: it subscribes, and then takes from the outbox as fast as the broker's terms and answers allow.
class Session {
 public:
  struct Parts {
    Transport& transport;
    Outbox& outbox;
    HangUps& hang_ups;
    Refusals& refusals;
    const Agenda& agenda;
  };
  enum class Stage {
    subscribing,
    surveying,  ///< it publishes, and the broker is still sending what it holds
    working,
  };

  Session(Parts parts, Terms terms, bool low_latency, const std::vector<Subscription>& subscriptions);

  /// The broker then hands out again what it has stored there.
  void subscribe(const std::vector<Subscription>& subscriptions);
  /// Also if the broker has refused it so far.
  bool has_yet_to_grant(const std::string& filter) const;
  void flush();
  void completed(Ticket ticket, int code);
  void received(const Message& message);
  /// To be called at every beat.
  void tick();
  /// Gives back what is unacknowledged. Returns whether the end points to one particular message.
  bool end(bool may_blame_a_message);

  Stage stage() const { return stage_; }
  const Terms& terms() const { return terms_; }
  Pulse& pulse() { return pulse_; }
  bool all_acknowledged() const { return flights_.empty() && !held_; }
  /// Not empty: why the connection is of no use any longer.
  const std::string& fault() const { return fault_; }
  bool fault_is_one_message() const { return ignored_a_message_; }

 private:
  /// A subscription or a parcel.
  struct Item {
    std::optional<Subscription> subscription;
    Parcel parcel;
    int qos = 0;
    TimePoint sent_at;

    bool is_acknowledged() const { return subscription || qos > 0; }
    HangUps::Act act() const;
  };

  std::optional<Item> next_item();
  bool may_send(const Item& item, bool alone) const;
  void send(Item item);
  void withhold(Item item);
  void ping_if_needed();
  void finish(Item item, int code);
  void subscription_refused(Item item, int code);
  void stop_echoes();
  void watch_acknowledgements();

  Parts parts_;
  Terms terms_;
  std::size_t window_;
  Pulse pulse_;
  Stage stage_ = Stage::subscribing;
  std::deque<Item> subscriptions_;
  std::multimap<TimePoint, Item> refused_subscriptions_;  ///< by when they are tried again
  std::vector<Subscription> echoing_;
  std::optional<Item> held_;  ///< until there is room for it
  std::map<Ticket, Item> flights_;
  std::size_t awaiting_acknowledgement_ = 0;
  std::size_t since_ping_ = 0;  ///< publishes at QoS 0
  Ticket last_ticket_ = 0;
  Ticket last_accepted_ = 0;
  Ticket last_ping_answered_ = 0;
  Ticket end_of_subscribing_ = 0;
  TimePoint accepted_at_ = long_ago;
  bool alone_ = false;
  bool stored_since_tick_ = true;
  bool ignored_a_message_ = false;
  std::string fault_;
};

}  // namespace d2m
