#include <fmt/core.h>

#include <map>

#include "drivers/adnotam/adnotam.hpp"
#include "drivers/adnotam/framing.hpp"

namespace d2m::adnotam {
namespace {

constexpr auto pause_after_power_on = 10s;
constexpr int most_lost_steps = 3;

Outcome outcome_of(const Frames& frames) {
  if (frames.empty()) return {Outcome::timeout};
  const auto frame = parse(frames.back());
  if (frame.header != '!') return {};
  return {frame.value == "003" ? Outcome::unsupported : Outcome::refused,
          "the display answered " + explain_error(frame.value)};
}

class AdnotamDriver final : public Driver {
 public:
  using Driver::Driver;

  Step read(const Property& property) override {
    return after(query(property), [this, &property](const Outcome& outcome) -> Step {
      if (outcome.status != Outcome::timeout) return outcome;
      // With echo off, a display obeys but says nothing.
      return if_ok(write({{&this->property("echo"), true}}), [this, &property] { return query(property); });
    });
  }

  Step write(const std::vector<Change>& changes) override {
    const auto& change = changes.front();
    const auto& target = *change.property;
    if (target.type == Type::level) return write_level(change);
    if (target.type == Type::action) return press(target.code_of(change.value));

    auto request = exchange({'&', target.write_code, ':', code_for(target, change.value)}, &target);
    request.copy_may_be_answer = scan_reply(request.request).kind == Scan::frame;
    if (target.switches_power && change.value == Value{true}) request.quiet_after = pause_after_power_on;
    return {std::move(request), [this, &target, wanted = change.value](const Frames& frames) {
              auto outcome = outcome_of(frames);
              if (outcome.status != Outcome::ok) return outcome;
              const auto stated = target.value_of(parse(frames.back()).value);
              if (stated == wanted) return outcome;
              take(frames.back());
              return Outcome{Outcome::refused, "the display acknowledged " + to_text(stated) + " instead"};
            }};
  }

  bool overhear(ByteView frame) override {
    take(frame);
    return true;
  }

 private:
  enum class Absolute { untried, works, fails };

  /// PCT carries two properties, which only their values tell apart.
  const Property* subject_of(const Frame& frame) const {
    for (const auto& candidate : table()) {
      if (candidate.write_code != frame.identifier || candidate.type == Type::action) continue;
      if (candidate.readable() || candidate.knows_code(frame.value)) return &candidate;
    }
    return nullptr;
  }

  void take(ByteView bytes) {
    const auto frame = parse(bytes);
    const auto* about = subject_of(frame);
    if (about == nullptr) return;
    if (about->type != Type::level) {
      if (about->is(Handling::minutes_spelt_two_ways) && frame.value.ends_with('m')) spells_minutes_ = true;
      report(*about, about->value_of(frame.value));
    } else if (const auto level = decode_level(*about, frame.value)) {
      levels_[about] = *level;
      report(*about, *level);
    }
  }

  Bytes code_for(const Property& property, const Value& value) const {
    const auto& code = property.code_of(value);
    const bool minutes = property.is(Handling::minutes_spelt_two_ways) && code.starts_with("00");
    return minutes && spells_minutes_ ? code.substr(1) + "m" : code;
  }

  /// Without a property, any acknowledgement of the identifier is the answer.
  Exchange exchange(const Frame& request, const Property* about) const {
    return {encode(request), [this, identifier = Bytes{request.identifier}, about](ByteView bytes, const Frames&) {
              const auto frame = parse(bytes);
              if (frame.header == '!') return Match::last;
              if (frame.identifier != identifier || (about != nullptr && subject_of(frame) != about)) return Match::no;
              const bool unreadable =
                  about != nullptr && about->type == Type::level && !decode_level(*about, frame.value);
              return unreadable ? Match::no : Match::last;
            }};
  }

  /// Reports the value in the acknowledgement.
  Step send(Exchange request, bool repeatable) {
    request.repeatable = repeatable;
    return {std::move(request), [this](const Frames& frames) {
              if (!frames.empty()) take(frames.back());
              return outcome_of(frames);
            }};
  }

  Step query(const Property& property) {
    return send(exchange({'&', property.read_code, '?', "***"}, &property), true);
  }

  Step press(ByteView code) { return send(exchange({'&', code.substr(0, 3), ':', code.substr(4)}, nullptr), false); }

  Step write_level(const Change& change) {
    const auto& target = *change.property;
    const auto wanted = std::get<std::int64_t>(change.value);
    if (change.continued) return step(target, wanted);
    if (absolute_ == Absolute::fails) return start_stepping(target, wanted);

    const auto request = exchange({'&', target.write_code, ':', encode_level(target, wanted)}, &target);
    return after(send(request, absolute_ == Absolute::works), [this, &target, wanted](const Outcome& outcome) -> Step {
      const bool reached = outcome.status == Outcome::ok && levels_.at(&target) == wanted;
      if (absolute_ == Absolute::untried) absolute_ = reached ? Absolute::works : Absolute::fails;
      if (reached || (absolute_ == Absolute::works && outcome.status == Outcome::timeout)) return outcome;
      return start_stepping(target, wanted);
    });
  }

  Step start_stepping(const Property& target, std::int64_t wanted) {
    lost_steps_ = 0;
    return if_ok(read(target), [this, &target, wanted] { return step(target, wanted); });
  }

  /// One step only, so that between steps a newer target or a power command gets its turn.
  Step step(const Property& target, std::int64_t wanted) {
    const auto before = levels_.at(&target);
    if (before == wanted) return Outcome::ok;
    const auto request = exchange({'&', target.write_code, ':', step_code(target, wanted > before)}, &target);
    return after(send(request, false), [this, &target, before, wanted](const Outcome& outcome) -> Step {
      if (outcome.status == Outcome::ok) return progress(before, levels_.at(&target), wanted);
      if (outcome.status != Outcome::timeout) return outcome;
      // Either the step or its acknowledgement was lost. Only the level can tell which.
      return if_ok(read(target), [this, &target, before, wanted]() -> Step {
        if (levels_.at(&target) != before) return progress(before, levels_.at(&target), wanted);
        return ++lost_steps_ < most_lost_steps ? Outcome::unfinished : Outcome::timeout;
      });
    });
  }

  Outcome progress(std::int64_t before, std::int64_t now, std::int64_t wanted) {
    lost_steps_ = 0;
    if (now == wanted) return {};
    if (std::abs(wanted - now) < std::abs(wanted - before)) return {Outcome::unfinished};
    return {Outcome::refused, fmt::format("the level stopped at {} on its way to {}", now, wanted)};
  }

  Absolute absolute_ = Absolute::untried;
  std::map<const Property*, std::int64_t> levels_;
  int lost_steps_ = 0;
  bool spells_minutes_ = false;
};

}  // namespace

std::unique_ptr<Driver> make_driver(const PropertyTable& table, DriverOptions options) {
  return std::make_unique<AdnotamDriver>(table, std::move(options));
}

}  // namespace d2m::adnotam
