#include <fmt/core.h>

#include "tests/simulation/checks.hpp"

namespace d2m::test {
namespace {

/// After this, a mended cable has been reopened and no late reply is on its way.
constexpr Duration time_to_recover = 1min;

[[noreturn]] void fail_timing(const Wish& wish, const std::string& what) {
  throw BrokenPromise{fmt::format("{}: command {} for {} {}", wish.member->id, wish.number, wish.property, what)};
}

class TimeToResult final : public Check {
 public:
  explicit TimeToResult(World& world) : world_{world} {}

  void answered(const Wish& wish, const std::string& /*outcome*/) override { check_age(wish); }
  void time_passed() override {
    for (const auto& wish : world_.open_wishes()) check_age(wish);
  }

 private:
  void check_age(const Wish& wish) {
    const auto& plan = world_.plan;
    const auto age = world_.now() - wish.sent;
    if (age <= plan.command_timeout) return;
    const auto warmup = wish.member->protocol->warmup;
    const auto to_start = plan.command_timeout + warmup + 2min + plan.stagger * std::ssize(plan.members);
    // ad notam's levels are reached step by step, in turn with other commands.
    const auto* row = find_property(wish.member->protocol->properties, wish.property);
    const bool stepped = wish.member->protocol->name == "adnotam" && row != nullptr && row->type == Type::level;
    const auto to_run =
        stepped ? 5min : 1min + (wish.property == "power" ? std::max(warmup, plan.command_timeout) : 0s);
    if (age > to_start + to_run) fail_timing(wish, "has had no result for " + to_text(age));
  }

  World& world_;
};

/// Times reads of power, which take one exchange.
class HoldUp final : public Check {
 public:
  explicit HoldUp(World& world) : world_{world} {}

  void sent(const Wish& wish) override {
    const auto& member = *wish.member;
    timed_.erase(&member);
    if (wish.property != "power" || !wish.value.empty()) return;
    const auto& display = world_.bridged(member);
    if (!display.answering() || display.in_transition() || display.unfinished_commands() > 0) return;
    if (member.absent || !world_.site.display(member.id).is_on() || changed_[&member] + 30s > wish.sent) return;

    // Its own poll may be under way, and may go unanswered for a feature that it lacks. Then each neighbour may have
    // one turn, which at worst is a timeout and the rest after it.
    const auto& pacing = member.protocol->pacing;
    const auto turn = display.settings().reply_timeout + 700ms;
    const auto neighbours = std::ssize(world_.site.cable(member.id).line.displays()) - 1;
    const auto own_poll = world_.plan.options.simulator.lacks.empty() ? 0s : turn + pacing.resend_delay;
    const auto start = std::max(wish.sent, display.ready_for_command());
    timed_[&member] = {wish.number, start + pacing.burst_pause + own_poll + neighbours * turn + 1s};
  }

  void changed(const Member& member, const std::string& property, const std::string& /*value*/,
               Cause /*cause*/) override {
    if (property != "power") return;
    changed_[&member] = world_.now();
    timed_.erase(&member);
  }

  void answered(const Wish& wish, const std::string& outcome) override {
    const auto timed = timed_.find(wish.member);
    if (timed == timed_.end() || timed->second.number != wish.number) return;
    if (!world_.healthy_since(*wish.member, wish.sent - time_to_recover)) return;
    if (world_.now() > timed->second.due) fail_timing(wish, "was held up for " + to_text(world_.now() - wish.sent));
    if (outcome != "ok" && outcome != "expired") fail_timing(wish, "is " + outcome + " on a healthy display");
  }

 private:
  struct Timed {
    int number;
    TimePoint due;
  };

  World& world_;
  std::map<const Member*, Timed> timed_;
  std::map<const Member*, TimePoint> changed_;
};

class Expiry final : public Check {
 public:
  explicit Expiry(World& world) : world_{world} {}

  void changed(const Member& member, const std::string& property, const std::string& value, Cause cause) override {
    if (property != "power") return;
    // Of a warm-up that began at the panel, the bridge may know nothing.
    warming_since_[&member] = value == "ON" && cause != Cause::panel ? world_.now() : long_ago;
  }

  void answered(const Wish& wish, const std::string& outcome) override {
    if (outcome != "expired") return;
    const auto since = warming_since_[wish.member];
    const auto warm = std::min(world_.now(), since + world_.plan.options.simulator.warmup);
    const bool known = world_.healthy_since(*wish.member, since - time_to_recover);
    const auto warming = known ? std::max<Duration>(warm - std::max(since, wish.sent), 0s) : 0s;
    const auto age = world_.now() - wish.sent;
    if (age - warming < world_.plan.command_timeout) {
      fail_timing(wish, fmt::format("expired after {}, of which {} were warm-up", to_text(age), to_text(warming)));
    }
  }

 private:
  World& world_;
  std::map<const Member*, TimePoint> warming_since_;
};

}  // namespace

std::unique_ptr<Check> check_time_to_result(World& world) { return std::make_unique<TimeToResult>(world); }
std::unique_ptr<Check> check_hold_up(World& world) { return std::make_unique<HoldUp>(world); }
std::unique_ptr<Check> check_expiry(World& world) { return std::make_unique<Expiry>(world); }

}  // namespace d2m::test
