#pragma once

#include <deque>
#include <functional>
#include <map>
#include <optional>
#include <unordered_map>
#include <vector>

#include "model/booleans.hpp"
#include "model/display_state.hpp"
#include "topics/message.hpp"
#include "topics/names.hpp"

namespace d2m {

/// Notes what has changed, and words it only when the broker can take it. So a slow or absent broker causes no
/// backlog, and each topic gets its newest value. A display with a result to give goes ahead of the others.
class Publisher {
 public:
  Publisher(Topics topics, Booleans booleans, std::function<void()> on_work);

  void add(const DisplayState& display);
  /// Its waiting results are still given.
  void remove(const DisplayState& display);

  void value_changed(const DisplayState& display, const Property& property);
  void properties_changed(const DisplayState& display);
  void availability_changed(const DisplayState& display);
  void finished(const DisplayState& display, Result result);

  /// Publishes everything about a display again.
  void repeat(const DisplayState& display);
  void repeat_all();
  /// For a new connection: `online`, then everything else.
  void greet();
  /// The last results, then `offline` for the displays and the bridge, then the clearing of the topics given.
  void say_goodbye(const std::vector<std::string>& cleared);

  /// Runs a chore when the broker can take more and no display has anything to say. It may call send().
  void defer(std::function<void()> chore);
  void send(Message message) { worded_.push_back(std::move(message)); }
  /// Sends a message next, in place of any that is waiting on its topic.
  void replace(Message message);
  /// Unless the id is in use again by then.
  void clear_later(std::string id, std::vector<std::string> retained_topics);
  /// Clears the state topics of those properties that have no value by then.
  void clear_unless_known(const std::string& id, std::vector<std::string> properties);

  /// Takes back messages that the broker never acknowledged. Of those, greet() replaces all but the results.
  void take_back(std::vector<Message> messages);

  std::optional<Message> next();
  const Topics& topics() const { return topics_; }
  bool leaving() const { return leaving_; }
  /// MQTT has no way to slow a sender down. With this many results waiting, a command could not even be refused.
  bool overloaded() const { return waiting_results_ >= 20000; }

 private:
  struct Pending {
    std::vector<const Property*> values;
    std::vector<Result> results;
    bool info = false;
    bool availability = false;
    bool all_values = false;
    bool availability_changed = false;
    bool queued = false;
  };

  Pending& mark(const DisplayState& display);
  void word(const DisplayState& display);
  void word_arrival(const DisplayState& display);
  void word_availability(const DisplayState& display);
  void word_values(const DisplayState& display, const Pending& pending);
  void word_result(const DisplayState& display, const Result& result);
  void retain(std::string topic, std::string payload);

  Topics topics_;
  Booleans booleans_;
  std::function<void()> on_work_;
  std::map<std::string_view, const DisplayState*> displays_;
  std::unordered_map<const DisplayState*, Pending> pending_;
  std::deque<const DisplayState*> urgent_;
  std::deque<const DisplayState*> arrivals_;  ///< whose availability has changed
  std::deque<const DisplayState*> routine_;
  std::deque<std::function<void()>> chores_;
  std::deque<Message> worded_;
  std::size_t waiting_results_ = 0;
  bool leaving_ = false;
};

}  // namespace d2m
