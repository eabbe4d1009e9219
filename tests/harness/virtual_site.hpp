#pragma once

#include <deque>
#include <map>
#include <set>

#include "bridge/http/routes.hpp"
#include "bridge/service/audience.hpp"
#include "config/load.hpp"
#include "config/shard.hpp"
#include "tests/harness/virtual_cable.hpp"

namespace d2m::test {

struct SiteOptions {
  SimulatorOptions simulator;                   ///< for every display; the address comes from the configuration
  std::set<std::string> absent;                 ///< ids without a display behind them
  std::map<std::string, std::string> retained;  ///< what the broker holds at the start, by whole topic
  bool secured = false;                         ///< the simulator's password also goes to protocols without a login
  std::optional<Shard> shard;
  std::uint64_t seed = 1;
  std::function<void(const std::string& id, const std::string& name, const std::string& value)> on_change;
};

/// The whole bridge but its sockets, with simulated displays and a broker's memory, on a virtual clock.
/// Topics are given without the base topic.
class VirtualSite {
 public:
  /// Throws std::invalid_argument if the configuration has a problem.
  explicit VirtualSite(std::string_view configuration, const SiteOptions& options = {});
  VirtualSite(const VirtualSite&) = delete;
  VirtualSite& operator=(const VirtualSite&) = delete;

  void run(Duration duration);
  /// False if the time ran out first.
  bool run_until(const std::function<bool()>& done, Duration limit);
  TimePoint now() const { return now_; }

  void send(const std::string& topic, const std::string& payload);
  /// Takes a whole topic.
  void deliver(const Message& message);
  /// Sends a command and runs until its display has given a result, which it returns.
  std::string command(const std::string& topic, const std::string& payload);
  void change_at_panel(const std::string& id, std::string_view property, Value value);

  void lose_broker();
  /// The broker is back, and has forgotten everything.
  void restart_broker();

  /// Empty if there is no such retained message.
  std::string retained(const std::string& topic) const;
  /// Every payload that was published on the topic.
  std::vector<std::string> history(const std::string& topic) const;

  /// Only with [http].
  http::Routes& routes() { return *routes_; }
  VirtualCable& cable(const std::string& id) { return *places_.at(id).cable; }
  SimulatedDisplay& display(const std::string& id) { return *places_.at(id).simulator; }
  std::deque<VirtualCable>& cables() { return cables_; }

  std::vector<Message> published;
  std::map<std::string, std::string> retained_messages;  ///< by whole topic

 private:
  struct Place {
    VirtualCable* cable;
    SimulatedDisplay* simulator;
  };

  VirtualSite(Settings settings, const SiteOptions& options);
  TimePoint step();
  void connect();

  TimePoint now_ = long_ago + 1000h;
  TimePoint agenda_due_ = never;
  Hub hub_;
  const Topics& topics_ = hub_.topics();
  std::unique_ptr<http::Routes> routes_;
  Audience audience_{hub_, routes_ ? &routes_->board() : nullptr};
  PowerStagger stagger_;
  std::deque<VirtualCable> cables_;
  std::map<std::string, Place> places_;
  bool connected_ = true;
};

}  // namespace d2m::test
