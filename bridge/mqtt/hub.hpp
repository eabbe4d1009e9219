#pragma once

#include "bridge/mqtt/announcer.hpp"
#include "bridge/mqtt/claims.hpp"
#include "bridge/mqtt/client.hpp"
#include "bridge/mqtt/event_feed.hpp"
#include "bridge/mqtt/keepsakes.hpp"
#include "bridge/mqtt/publisher.hpp"
#include "bridge/mqtt/reporter.hpp"

namespace d2m {

/// The MQTT front end: it joins the site to the ledger and the client. It touches no socket and has no clock of its
/// own.
class Hub final : public SiteListener, private Ledger::Author, private Client::Listener {
 public:
  /// It adds itself to the site's listeners. `on_connection` hears whether there is a broker.
  Hub(const BridgeSettings& settings, Site& site, Transport& transport, std::function<void(bool)> on_connection);
  Hub(const Hub&) = delete;
  Hub& operator=(const Hub&) = delete;

  /// The last results, then `offline` for the displays and the bridge.
  void say_goodbye();
  /// True when there is nothing to wait for any longer.
  bool has_said_goodbye() const { return client_.has_left(); }
  /// Unless the broker has acknowledged the goodbye, it then sends the will.
  void close() { client_.close(); }

  void line_added(Line& line) override { reporter_.add(line); }
  void line_removed(Line& line) override { reporter_.remove(line); }
  void display_added(Display& display, Line& line) override;
  void display_removed(const Display& display) override;
  void group_added(const DisplayState& group) override;
  void group_removed(const DisplayState& group) override { claims_.remove(group); }
  void reconfigured() override;
  void target_changed(const DisplayState& display) override { keepsakes_.target_changed(display); }
  void happened(const Event& event) override { events_.add(event); }
  bool overloaded() const override { return terms_ && outbox_.overloaded(); }
  void value_changed(const DisplayState& display, const Property& property) override;
  void properties_changed(const DisplayState& display) override;
  void availability_changed(const DisplayState& display) override { publisher_.changed(display, Leaf::availability); }
  void finished(const DisplayState& display, Result result) override;

 private:
  std::optional<std::string> payload_of(const Place& place, std::size_t room) override;
  void delivered(const Place& place) override;

  void connected(const Terms& terms) override;
  void surveyed() override;
  void disconnected() override;
  void received(const Message& message, Duration waited) override;

  std::vector<Subscription> subscriptions() const;
  void show_group(const DisplayState& group, bool shown);
  void clear_departed();
  void await_keepsakes();
  void other_bridge(const Place& place, const Message& message);
  void republish_every(Duration interval);
  void home_assistant_started();
  /// Runs the task later, unless the connection has changed meanwhile.
  void in_this_connection(Duration wait, std::function<void()> task);

  Site& site_;
  Agenda& agenda_;
  Discovery names_;
  std::set<std::string> birth_topics_;
  bool passing_;
  std::function<void(bool)> on_connection_;
  Ledger ledger_;
  Outbox outbox_;
  Client client_;
  Publisher publisher_{names_, ledger_};
  Announcer announcer_;
  Claims claims_{site_, std::bind_front(&Hub::show_group, this)};
  Commands commands_{names_, site_, outbox_};
  Keepsakes keepsakes_{names_, site_, ledger_, commands_};
  EventFeed events_{names_, site_, outbox_};
  Reporter reporter_;
  std::optional<Terms> terms_;
  std::uint64_t connection_ = 0;
  TimePoint introduced_at_ = long_ago;
  std::uint64_t surveys_ = 0;
  bool has_newcomers_ = false;
  bool ever_surveyed_ = false;
  bool repeat_due_ = false;
  bool leaving_ = false;
};

}  // namespace d2m
