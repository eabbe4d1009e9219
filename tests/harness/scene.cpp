#include "tests/harness/scene.hpp"

#include <algorithm>
#include <stdexcept>

namespace d2m::test {
namespace {

/// A driver and a simulator with no scheduler between them.
class Rehearsal {
 public:
  explicit Rehearsal(const Protocol& protocol)
      : protocol_{protocol},
        driver_{protocol.make_driver(protocol.properties, {.alone = false, .dialect = protocol.dialect})},
        display_{protocol.make_simulator(protocol.properties, {.dialect = protocol.dialect})} {
    display_->change_at_panel(protocol.properties.front(), false, now_);
  }

  void set(std::string_view name, const Value& value) {
    const auto& property = *find_property(protocol_.properties, name);
    const bool stated = play(driver_->write({{&property, value}})).read_back;
    const bool cannot_ask = property.switches_power && (pause_ > protocol_.pacing.gap + 5s ||
                                                        (value == Value{false} && protocol_.silent_in_standby));
    if (!stated && !cannot_ask) play(driver_->read(property));
  }

  /// For the commands since the last call. Whichever display is the last to get an exchange has the rest before it.
  Duration take_least_time(int displays) {
    Duration all_so_far{};
    Duration least{};
    for (const auto& [pause_before, on_wire] : std::exchange(exchanges_, {})) {
      all_so_far += on_wire * displays;
      least = std::max(all_so_far, least + pause_before + on_wire);
    }
    return least;
  }

 private:
  Outcome play(Step step) {
    while (step.exchange) {
      const auto reply = display_->receive(step.exchange->request, now_ += 1min);
      const auto bytes = static_cast<int>(step.exchange->request.size() + reply.size());
      exchanges_.emplace_back(std::exchange(pause_, std::max(protocol_.pacing.gap, step.exchange->quiet_after)),
                              Duration{1s} * bytes * protocol_.format.bits() / protocol_.baud);
      Framer framer{protocol_.scan_reply};
      framer.append(reply);
      Frames frames;
      while (const auto frame = framer.next()) {
        if (step.exchange->match(*frame, frames) != Match::no) frames.push_back(*frame);
      }
      const auto then = std::move(step.then);
      step = then(frames);
    }
    if (step.outcome.status != Outcome::ok) throw std::logic_error{protocol_.name + " fails the scene"};
    return step.outcome;
  }

  const Protocol& protocol_;
  std::unique_ptr<Driver> driver_;
  std::unique_ptr<SimulatedDisplay> display_;
  TimePoint now_ = long_ago + 1h;
  std::vector<std::pair<Duration, Duration>> exchanges_;
  Duration pause_{};  ///< owed before the next request
};

}  // namespace

Scene::Scene(const Protocol& spoken)
    : protocol{spoken}, input{find_property(spoken.properties, "input")->tokens().at(1)} {}

Duration Scene::least_time(int displays) const {
  Rehearsal rehearsal{protocol};
  rehearsal.set("power", true);
  rehearsal.set("input", input);
  rehearsal.set("volume", volume);
  const auto switching_on = rehearsal.take_least_time(displays);
  rehearsal.set("power", false);
  return switching_on + rehearsal.take_least_time(displays);
}

}  // namespace d2m::test
