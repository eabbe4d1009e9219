#include <fmt/core.h>

#include "tests/simulation/checks.hpp"

namespace d2m::test {
namespace {

bool sets_power(const Wish& wish) { return wish.property == "power" && !wish.value.empty(); }

class LastPowerCommand final : public Check {
 public:
  explicit LastPowerCommand(World& world) : world_{world} {}

  void sent(const Wish& wish) override {
    if (!sets_power(wish)) return;
    records_[wish.member].last = wish.number;
    records_[wish.member].promised.clear();
  }

  void answered(const Wish& wish, const std::string& outcome) override {
    auto& record = records_[wish.member];
    if (!sets_power(wish) || wish.number != record.last) return;
    if (outcome == "superseded") fail(*wish.member, "was superseded");
    if (outcome != "ok" || wish.value == "toggle") return;
    // Silence passes for standby, so it must have no other cause: a fault, or a warm-up that began at the panel.
    const bool clear = world_.healthy_since(*wish.member, wish.sent - 1min) &&
                       record.touched + world_.plan.options.simulator.warmup < wish.sent;
    if (!clear) return;
    record.promised = wish.value;
    if (to_text(world_.site.display(wish.member->id).value("power")) != wish.value)
      fail(*wish.member, "is ok, but not true");
  }

  void changed(const Member& member, const std::string& property, const std::string& value, Cause cause) override {
    if (property != "power") return;
    auto& record = records_[&member];
    if (cause == Cause::panel) {
      record.touched = world_.now();
      record.promised.clear();
    } else if (!record.promised.empty() && record.promised != value) {
      fail(member, "was ok, and then an earlier one switched the display " + value);
    }
  }

 private:
  struct Record {
    int last = 0;
    std::string promised;
    TimePoint touched = long_ago;
  };

  [[noreturn]] void fail(const Member& member, const std::string& what) {
    throw BrokenPromise{fmt::format("{}: the last power command, {}, {}", member.id, records_[&member].last, what)};
  }

  World& world_;
  std::map<const Member*, Record> records_;
};

class Stagger final : public Check {
 public:
  explicit Stagger(World& world) : world_{world} {}

  void woken(const Member& member) override {
    if (!std::exchange(records_[&member].woken, true)) started(member);
  }

  void changed(const Member& member, const std::string& property, const std::string& value, Cause cause) override {
    if (property != "power") return;
    auto& record = records_[&member];
    // After a magic packet, the ON that follows is part of the same start.
    if (value == "ON" && cause == Cause::wire && !record.woken) started(member);
    record.woken = false;
    if (value == "ON") record.deaf_until = world_.now() + world_.plan.options.simulator.warmup;
    if (cause == Cause::panel) record.touched = world_.now();
  }

 private:
  struct Record {
    bool woken = false;
    TimePoint deaf_until = long_ago;
    TimePoint touched = long_ago;
  };

  /// A turn covers the first attempt, so only a start counts that nothing can have kept from working at once.
  void started(const Member& member) {
    const auto& open = world_.open_wishes();
    const auto wish =
        std::ranges::find_if(open, [&](const Wish& each) { return each.member == &member && sets_power(each); });
    const auto& record = records_[&member];
    if (world_.plan.stagger == 0s || wish == open.end() || !world_.healthy_since(member, wish->sent)) return;
    if (record.deaf_until > wish->sent || record.touched >= wish->sent || !world_.trouble(member).replies_trusted)
      return;
    // A request takes a moment to reach the display.
    if (last_ != &member && world_.now() - last_start_ < world_.plan.stagger - 200ms) {
      throw BrokenPromise{
          fmt::format("{} was started {} after {}", member.id, to_text(world_.now() - last_start_), last_->id)};
    }
    last_ = &member;
    last_start_ = world_.now();
  }

  World& world_;
  std::map<const Member*, Record> records_;
  const Member* last_ = nullptr;
  TimePoint last_start_ = long_ago;
};

class FailedWake final : public Check {
 public:
  explicit FailedWake(World& world) : world_{world} {}

  void answered(const Wish& wish, const std::string& outcome) override {
    if (!sets_power(wish) || wish.value != "ON" || (outcome != "timeout" && outcome != "unreachable")) return;
    const auto unplugged = world_.trouble(*wish.member).unplugged_since;
    if (wish.member->absent || unplugged <= wish.sent) dead_[wish.member] = unplugged;
  }

  void time_passed() override {
    std::erase_if(dead_, [this](const auto& dead) {
      return !dead.first->absent && world_.trouble(*dead.first).unplugged_since != dead.second;
    });
    for (const auto& [member, since] : dead_) {
      if (!is_unreachable(*member)) throw BrokenPromise{member->id + " could not be switched on, and is no problem"};
    }
  }

  std::string unsettled() override {
    for (const auto& member : world_.plan.members) {
      const bool on = !member.absent && world_.site.display(member.id).is_on();
      if (on && is_unreachable(member)) return member.id + " is on, and still counts as unreachable";
    }
    return {};
  }

 private:
  bool is_unreachable(const Member& member) const {
    return world_.site.retained(member.id + "/problem/state") == "ON" &&
           world_.site.retained(member.id + "/problem_cause/state") == "unreachable";
  }

  World& world_;
  std::map<const Member*, TimePoint> dead_;  ///< and since when its cable is unplugged
};

}  // namespace

std::unique_ptr<Check> check_last_power_command(World& world) { return std::make_unique<LastPowerCommand>(world); }
std::unique_ptr<Check> check_stagger(World& world) { return std::make_unique<Stagger>(world); }
std::unique_ptr<Check> check_failed_wake(World& world) { return std::make_unique<FailedWake>(world); }

}  // namespace d2m::test
