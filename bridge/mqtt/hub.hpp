#pragma once

#include "bridge/mqtt/announcer.hpp"
#include "bridge/mqtt/groups.hpp"
#include "bridge/mqtt/remains.hpp"
#include "bridge/mqtt/reporter.hpp"
#include "bridge/mqtt/router.hpp"

namespace d2m {

/// Everything between the displays and the MQTT client. It touches no socket, and reads only the clock handed in.
class Hub final : public DisplayListener {
 public:
  /// `on_work` is called when the publisher has something to send.
  Hub(const BridgeSettings& settings, Agenda::Clock clock, std::function<void()> on_work);

  // Lines and displays come and go between these two calls.
  void begin_change() { groups_.dissolve(); }
  void end_change(std::optional<OtherShards> other_shards);

  void add(const Line& line) { reporter_.add(line); }
  void remove(const Line& line) { reporter_.remove(line); }
  void add(Display& display, std::function<void(Command)> submit);
  void remove(const Display& display);
  bool has_display(const std::string& id) const { return displays_.contains(id); }

  const Topics& topics() const { return topics_; }
  std::vector<Subscription> subscriptions(int command_qos, bool sharded) const;
  Publisher& publisher() { return publisher_; }
  Agenda& agenda() { return agenda_; }

  /// For a new connection: the broker may have forgotten everything.
  void connected();
  void disconnected() { connected_ = false; }
  void received(const Message& message);
  /// A command from the HTTP server. Returns how many results will carry its ticket.
  std::size_t command(const CommandTopic& topic, std::string_view payload, std::uint64_t ticket);
  bool overloaded() const { return connected_ && publisher_.overloaded(); }
  void say_goodbye();

  void value_changed(const DisplayState& display, const Property& property) override;
  void properties_changed(const DisplayState& display) override;
  void availability_changed(const DisplayState& display) override;
  void finished(const DisplayState& display, Result result) override;

 private:
  void repeat(const DisplayState& display);
  void describe_bridge();
  /// A display, or a group that is shown.
  const DisplayState* present(const std::string& id) const;
  void take_availability(const std::string& id, const Message& message);
  void republish_every(Duration interval);
  void home_assistant_started();
  void take_info(const std::string& id, const Message& message);

  Topics topics_;
  bool passing_;
  Agenda agenda_;
  Publisher publisher_;
  Router router_{topics_};
  Announcer announcer_;
  Remains remains_{publisher_, announcer_};
  Groups groups_;
  Reporter reporter_;
  std::map<std::string, DisplayState*> displays_;
  std::set<std::string> ids_of_other_shards_;
  std::set<std::string> contradicted_;
  bool connected_ = false;
  bool repeat_due_ = false;
};

}  // namespace d2m
