#include <fmt/core.h>

#include "drivers/file_protocol/file_protocol.hpp"
#include "model/text.hpp"
#include "tests/simulation/checks.hpp"

namespace d2m::test {
namespace {

class Limits final : public Check {
 public:
  explicit Limits(World& world) : world_{world} {}

  void time_passed() override {
    for (auto& cable : world_.site.cables()) {
      for (const auto& display : cable.line.displays()) {
        // One block of commands may be under way beside a full queue.
        if (display.unfinished_commands() > CommandQueue::capacity + 8) throw BrokenPromise{"a queue is unbounded"};
      }
      for (const auto& display : cable.far_end.displays()) {
        if (display->timing_violations() > 0) throw BrokenPromise{"a vendor's timing rule was broken"};
      }
    }
  }

 private:
  World& world_;
};

class RetainedState final : public Check {
 public:
  explicit RetainedState(World& world) : world_{world} {}

  std::string unsettled() override {
    for (const auto& member : world_.plan.members) {
      if (world_.bridged(member).unfinished_commands() > 0) return member.id + " has unfinished commands";
      for (const auto& [topic, truth] : truth_about(member)) {
        const auto published = world_.site.retained(member.id + "/" + topic);
        if (published != truth) return fmt::format("{}/{} is \"{}\", not \"{}\"", member.id, topic, published, truth);
      }
    }
    return {};
  }

 private:
  std::map<std::string, std::string> truth_about(const Member& member) {
    const bool may_be_standby = member.protocol->silent_in_standby || member.has_mac;
    if (member.absent) return {{"availability", may_be_standby ? "online" : "offline"}};
    const auto& display = world_.site.display(member.id);
    std::map<std::string, std::string> truth{{"availability", "online"},
                                             {"power/state", display.is_on() ? "ON" : "OFF"},
                                             {"power_status/state", display.is_on() ? "on" : "off"}};
    if (!display.is_on()) return truth;
    const bool trusted = world_.trouble(member).replies_trusted;
    const Property* gap = nullptr;
    for (const auto& property : member.protocol->properties) {
      if (property.type == Type::action || property.command_line_only) continue;
      if (display.lacks(property)) gap = &property;
      const auto topic = property.name + "/state";
      const bool stated = property.readable() && !file_protocol::has_no_code(property, display.value(property.name));
      const auto published = world_.site.retained(member.id + "/" + topic);
      // One choice that is never stated can follow another unseen, and noise can pass for a text that has no checksum.
      if (property.readable() && !stated && lists(property.tokens(), published) &&
          file_protocol::has_no_code(property, published))
        continue;
      if (!trusted && property.details && property.poll == Poll::identity) continue;
      // A block ends where a model lacks a field.
      if (gap == &property || (gap != nullptr && property.field && gap->read_code == property.read_code)) {
        if (trusted) truth[topic] = "";
      } else if (stated || (trusted && !published.empty())) {
        truth[topic] = to_text(display.value(property.name));
      }
    }
    return truth;
  }

  World& world_;
};

}  // namespace

std::unique_ptr<Check> check_limits(World& world) { return std::make_unique<Limits>(world); }
std::unique_ptr<Check> check_retained_state(World& world) { return std::make_unique<RetainedState>(world); }

}  // namespace d2m::test
