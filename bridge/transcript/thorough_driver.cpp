#include "bridge/transcript/thorough_driver.hpp"

#include <set>

#include "bridge/transcript/replace_all.hpp"

namespace d2m::transcript {
namespace {

class ThoroughDriver final : public Driver {
 public:
  ThoroughDriver(const Protocol& protocol, const PropertyTable& properties, const DriverOptions& settings,
                 std::function<void(ByteView)> on_proof)
      : Driver{properties, settings},
        real_{protocol.make_driver(properties, settings)},
        unprepared_{protocol.make_driver(properties, settings)},
        on_proof_{std::move(on_proof)} {}

  Step probe() override {
    return after(relay(real_->probe()), [this](const Outcome& probed) -> Step {
      if (probed.status == Outcome::timeout) return probed;
      return after(if_new(real_->read(table().front())),
                   [this, probed](const Outcome&) { return prepare_once(probed); });
    });
  }

  Step read(const Property& about) override {
    return after(relay(real_->read(about)), [this, &about](const Outcome& first) -> Step {
      if (about.switches_power) return first.status == Outcome::timeout ? first : prepare_once(first);
      return after(if_new(real_->poll(about)), [this, &about, first](const Outcome& polled) {
        const Outcome& best = first.status != Outcome::ok && polled.status == Outcome::ok ? polled : first;
        // `get` prepares nothing, and so may put the question in another way.
        auto plain = first.status == Outcome::ok ? if_new(unprepared_->read(about)) : Step{best};
        return after(std::move(plain), [kept = best](const Outcome&) { return kept; });
      });
    });
  }

  Step write(const std::vector<Change>& changes) override { return relay(real_->write(changes)); }
  Step greet() override { return relay(real_->greet()); }
  void connected() override { real_->connected(); }

  Bytes seal(const Bytes& request) const override {
    auto sealed = real_->seal(request);
    if (sealed != request) on_proof_(replace_all(sealed, request, ""));
    return sealed;
  }

  bool overhear(ByteView frame) override {
    const bool recognised = real_->overhear(frame);
    pass_on_findings();
    return recognised;
  }

 private:
  Step prepare_once(const Outcome& outcome) {
    if (std::exchange(prepared_, true)) return outcome;
    return after(relay(real_->prepare()), [outcome](const Outcome&) { return outcome; });
  }

  Step if_new(Step step) {
    return step.exchange && !asked_.contains(step.exchange->request) ? relay(std::move(step)) : Outcome::refused;
  }

  /// The bridge looks for findings after each exchange, and only here.
  Step relay(Step step) {
    pass_on_findings();
    if (!step.exchange) return step;
    asked_.insert(step.exchange->request);
    return {std::move(*step.exchange),
            [this, then = std::move(step.then)](const Frames& frames) { return relay(then(frames)); }};
  }

  void pass_on_findings() {
    for (auto& reading : real_->take_readings()) {
      if (reading.kind == Reading::reshaped) {
        reshape(*reading.property, *reading.shape);
      } else {
        report(*reading.property, std::move(reading.value), reading.kind);
      }
    }
    if (auto rejection = real_->take_rejection()) reject(std::move(*rejection));
    if (const auto length = real_->take_pause(); length > 0s) pause(length);
  }

  std::unique_ptr<Driver> real_;
  std::unique_ptr<Driver> unprepared_;  ///< only its requests count
  std::function<void(ByteView)> on_proof_;
  std::set<Bytes> asked_;
  bool prepared_ = false;
};

}  // namespace

SharedProtocol with_thorough_driver(const SharedProtocol& protocol, std::function<void(ByteView)> on_proof) {
  auto copy = std::make_shared<Protocol>(*protocol);
  copy->make_driver = [protocol, on_proof = std::move(on_proof)](const PropertyTable& table,
                                                                 const DriverOptions& options) {
    return std::make_unique<ThoroughDriver>(*protocol, table, options, on_proof);
  };
  return copy;
}

}  // namespace d2m::transcript
