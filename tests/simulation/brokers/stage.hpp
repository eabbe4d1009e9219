#pragma once

#include "tests/harness/dice.hpp"
#include "tests/harness/virtual_site.hpp"

// Scenarios in which the displays are polite, and the broker and the operators are not.
namespace d2m::test::brokers {

struct Screen {
  std::string id;
  int port;  ///< stands for the piece of hardware
  bool in_group = false;
  bool without_brightness = false;
  int renamings = 0;
};

struct BridgePlan {
  int number;
  std::string name;
  std::string base;
  bool discovery;
  int qos;
  bool low_latency;
  std::vector<Screen> screens;

  std::string topic(const std::string& rest) const { return base + "/" + rest; }
  std::string group() const { return "wall" + std::to_string(number); }
};

/// A broker with manners drawn from the seed, one or two bridges, and their displays.
class Stage {
 public:
  static constexpr Duration command_timeout = 4s;

  Stage(Dice& dice, std::uint64_t seed);
  Stage(const Stage&) = delete;
  Stage& operator=(const Stage&) = delete;

  void add_screen(BridgePlan& bridge);
  int new_port() { return ++ports_; }
  std::string configuration_of(const BridgePlan& bridge) const;
  SimulatedDisplay& hardware(int port) { return *cable(port).far_end.displays().front(); }
  VirtualCable& cable(int port);
  bool share_a_base() const { return bridges.size() == 2 && bridges[0].base == bridges[1].base; }
  bool is_denied(std::string_view topic) const { return !denied.empty() && topic.find(denied) != std::string::npos; }
  Duration round_trip() { return 2 * site.broker().manners.delay; }

  void pass(Duration duration);
  /// Something is done to the broker, the link or a bridge, and lasts that long.
  void disturb(const std::string& what, Duration length = 0s);
  bool calm_since(TimePoint time) const { return disturbed_until <= time; }
  void tell(const std::string& what) const;

  Dice& dice;
  std::string denied;                   ///< the broker never takes a topic that has this part
  bool hangs_up = false;                ///< on what is denied, where another broker would refuse it
  std::size_t secret_limit = any_size;  ///< it hangs up on a larger payload, and has not said so
  bool v5 = true;
  bool retains = true;
  std::vector<BridgePlan> bridges;
  /// What the broker does with a share of the other messages, until then.
  struct Spell {
    Reaction reaction;
    int one_in = 1;
    TimePoint until = long_ago;
  } spell;
  TimePoint disturbed_until = long_ago;
  std::function<void(const std::string& property, const std::string& value)> on_change;
  std::function<void()> on_step;

 private:
  SiteOptions draw_options(std::uint64_t seed);
  Reaction react_to(const Message& message);

  int ports_ = 0;
  int screens_ = 0;
  SiteOptions options_;
  TimePoint start_ = long_ago;

 public:
  VirtualSite site;
};

}  // namespace d2m::test::brokers
