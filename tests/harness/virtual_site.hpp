#pragma once

#include <deque>
#include <map>
#include <set>

#include "config/load.hpp"
#include "config/shard.hpp"
#include "tests/harness/virtual_bridge.hpp"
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
  Manners manners;
  std::string_view clock;  ///< the time of day at the start, in RFC 3339
};

/// A bridge with simulated displays and a simulated broker, on a virtual clock. Further bridges can join it, and go by
/// their number. Topics are given without the base topic of the first.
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
  UnixTime wall_time() const;
  /// Steps the time of day, and not the steady clock.
  void set_clock(UnixTime time) { machine_.clock_offset = time.time_since_epoch() - (now_ - long_ago); }
  /// The bridges that start from now on find that the machine has booted.
  void reboot() { ++machine_.boots; }

  void send(const std::string& topic, const std::string& payload);
  /// Takes a whole topic.
  void deliver(const Message& message);
  /// Sends a command and runs until its display has given a result, which it returns.
  std::string command(const std::string& topic, const std::string& payload);
  void change_at_panel(const std::string& id, std::string_view property, Value value);

  /// Kills any bridge that has that number. Displays on a port and address that were used before are the same ones.
  void start_bridge(std::string_view configuration, int number = 0);
  void reload(std::string_view configuration, int number = 0);
  void kill_bridge(int number = 0) { bridges_.erase(number); }
  /// Sends SIGTERM, and runs until the bridge has exited.
  void stop_bridge(int number = 0);
  /// Null unless it runs.
  VirtualBridge* bridge(int number = 0);

  VirtualBroker& broker() { return broker_; }
  void lose_broker();
  /// The broker is back, and has forgotten everything. Runs until the bridge has found it.
  void restart_broker();

  /// Empty if there is no such retained message.
  std::string retained(const std::string& topic) const;
  /// Every payload that was published on the topic.
  std::vector<std::string> history(const std::string& topic) const;

  /// Only with [http].
  http::Routes& routes() { return bridges_.at(0).routes(); }
  VirtualCable& cable(const std::string& id) { return *places_.at(id).cable; }
  SimulatedDisplay& display(const std::string& id) { return *places_.at(id).simulator; }
  std::deque<VirtualCable>& cables() { return cables_; }

 private:
  struct Place {
    VirtualCable* cable;
    SimulatedDisplay* simulator;
  };
  struct Socket {
    VirtualCable* cable;
    std::shared_ptr<const Protocol> protocol;  ///< of its simulators
    const VirtualBridge* user = nullptr;
    bool stirred = false;  ///< its line has been given work since its last step
  };
  class PluggedLine;

  void apply(Settings settings, VirtualBridge& bridge);
  void lay_cable(const LineSettings& line);
  TimePoint step();
  TimePoint exchange_messages();

  SiteOptions options_;
  TimePoint now_ = long_ago + 1000h;
  VirtualMachine machine_;
  Topics topics_;
  VirtualBroker broker_{now_};
  std::deque<VirtualCable> cables_;
  std::map<std::string, Socket> sockets_;  ///< by port
  std::vector<Socket*> sockets_in_order_;
  std::map<std::string, Place> places_;
  std::map<int, VirtualBridge> bridges_;

 public:
  std::vector<Message>& published = broker_.published;
  std::map<std::string, std::string>& retained_messages = broker_.retained;  ///< by whole topic
};

}  // namespace d2m::test
