#include <fmt/core.h>

#include <limits>
#include <map>

#include "drivers/adnotam/adnotam.hpp"
#include "drivers/adnotam/framing.hpp"
#include "drivers/loose_reply.hpp"
#include "model/text.hpp"

namespace d2m::adnotam {
namespace {

constexpr auto pause_after_power_on = 10s;
/// A copy of the command is its acknowledgement only if no other follows within this time.
constexpr auto wait_after_copy = 400ms;
constexpr int most_lost_steps = 3;

std::optional<Value> decode(const Property& property, ByteView text) {
  if (property.type != Type::level) return loose::value_in(property, text);
  const auto level = decode_level(property, text);
  return level ? std::optional<Value>{*level} : std::nullopt;
}

Outcome outcome_of(const Frames& frames, const Property* about) {
  if (frames.empty()) return {Outcome::timeout};
  const auto reply = *parse_reply(frames.back());
  if (!reply.is_error()) {
    return about == nullptr || decode(*about, reply.value) ? Outcome{} : loose::no_value(*about, reply.value);
  }
  const auto code = loose::first_word(reply.value);
  const auto status = code == "002" ? Outcome::not_now : code == "003" ? Outcome::unsupported : Outcome::refused;
  return {status, "the display answered " + explain_error(code)};
}

/// The acknowledgement of a level is the level, as the answer to a query is.
Outcome level_reached() { return {.read_back = true}; }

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
    if (target.type == Type::action) return press(target, target.code_of(change.value));

    auto request = exchange({'&', target.write_code, ':', code_for(target, change.value)}, target, true);
    request.copy_may_be_answer = scan_reply(request.request).kind == Scan::frame;
    if (request.copy_may_be_answer) request.ends_when_quiet = wait_after_copy;
    if (target.switches_power && change.value == Value{true}) request.quiet_after = pause_after_power_on;
    return {std::move(request), [this, &target, wanted = change.value](const Frames& frames) {
              auto outcome = outcome_of(frames, &target);
              if (target.switches_power && (outcome.status == Outcome::ok || outcome.status == Outcome::timeout)) {
                // A display may still say that it is on just after it has acknowledged OFF.
                stated_on_ = wanted == Value{true} ? std::optional{true} : std::nullopt;
              }
              if (outcome.status != Outcome::ok) return outcome;
              const auto stated = *decode(target, parse_reply(frames.back())->value);
              if (stated == wanted) return outcome;
              take(frames.back());
              return Outcome{Outcome::refused, "the display acknowledged " + to_text(stated) + " instead"};
            }};
  }

  bool overhear(ByteView frame) override {
    const auto reply = *parse_reply(frame);
    if (reply.header != '%' && !reply.is_error()) return false;
    const bool was_on = stated_on_ == true;
    take(frame);
    const auto* about = subject_of(reply);
    if (about != nullptr && about->switches_power && stated_on_ == true && !was_on) pause(pause_after_power_on);
    return true;
  }

 private:
  enum class Absolute { untried, doubted, works, fails };

  struct Level {
    std::int64_t value = std::numeric_limits<std::int64_t>::max();  ///< so that a first step in the dark goes down
    bool certain = false;                                           ///< the display has stated it during this write
  };

  /// PCT carries two properties, which only their values tell apart.
  const Property* subject_of(const Reply& reply) const {
    for (const auto& candidate : table()) {
      if (upper(candidate.write_code) != reply.identifier || candidate.type == Type::action) continue;
      if (candidate.readable() || loose::option_in(candidate, reply.value) != nullptr) return &candidate;
    }
    return nullptr;
  }

  void take(ByteView frame) {
    const auto reply = *parse_reply(frame);
    const auto* about = subject_of(reply);
    auto value = about != nullptr ? decode(*about, reply.value) : std::nullopt;
    if (!value) return;
    if (about->type == Type::level) levels_[about] = {std::get<std::int64_t>(*value), true};
    if (about->is(Handling::minutes_spelt_two_ways) && lower(loose::first_word(reply.value)).ends_with('m')) {
      spells_minutes_ = true;
    }
    if (about->switches_power) {
      if (stated_on_ == false && value == Value{true}) pause(pause_after_power_on);
      stated_on_ = value == Value{true};
    }
    report(*about, std::move(*value));
  }

  Bytes code_for(const Property& property, const Value& value) const {
    const auto& code = property.code_of(value);
    const bool minutes = property.is(Handling::minutes_spelt_two_ways) && code.starts_with("00");
    return minutes && spells_minutes_ ? code.substr(1) + "m" : code;
  }

  Exchange exchange(const Frame& request, const Property& about, bool repeatable) const {
    const auto sent = encode(request);
    const auto match = [this, sent, &about, repeatable](ByteView bytes, const Frames&) {
      const auto reply = *parse_reply(bytes);
      if (reply.is_error()) return Match::last;
      if (reply.header == '&') return bytes == sent ? Match::part : Match::no;
      // Without its header, an acknowledgement could be the echo of the command.
      if (subject_of(reply) != &about || (reply.header != '%' && parse_request(sent).separator != '?'))
        return Match::no;
      return decode(about, reply.value) ? Match::last : repeatable ? Match::garbled : Match::no;
    };
    return {sent, match, repeatable};
  }

  /// Reports the value in the acknowledgement.
  Step send(Exchange request, const Property* about) {
    return {std::move(request), [this, about](const Frames& frames) {
              if (!frames.empty()) take(frames.back());
              return outcome_of(frames, about);
            }};
  }

  Step query(const Property& property) {
    return send(exchange({'&', property.read_code, '?', "***"}, property, true), &property);
  }

  Step press(const Property& keys, const Bytes& code) {
    const auto unless_another_key = [&keys, code](ByteView bytes, const Frames&) {
      const auto reply = *parse_reply(bytes);
      if (reply.is_error()) return Match::last;
      if (reply.header != '%' || reply.identifier != upper(code.substr(0, 3))) return Match::no;
      const auto acknowledged = fold(reply.identifier + Bytes{loose::first_word(reply.value)});
      const auto is_it = [&acknowledged](const Option& key) { return fold(key.code) == acknowledged; };
      return acknowledged != fold(code) && std::ranges::any_of(keys.options, is_it) ? Match::no : Match::last;
    };
    return send({encode({'&', code.substr(0, 3), ':', code.substr(4)}), unless_another_key, false}, nullptr);
  }

  Step write_level(const Change& change) {
    const auto& target = *change.property;
    const auto wanted = std::get<std::int64_t>(change.value);
    if (change.continued) return step(target, wanted);

    lost_steps_ = 0;
    levels_[&target].certain = false;
    const auto* present = change.present ? std::get_if<std::int64_t>(&*change.present) : nullptr;
    const bool way_is_known = present != nullptr && *present != wanted;
    if (way_is_known) levels_[&target].value = *present;
    const bool one_step = way_is_known && std::abs(wanted - *present) == 1;
    if (absolute_ == Absolute::works || (absolute_ != Absolute::fails && !one_step)) {
      return jump(target, wanted, way_is_known);
    }
    return way_is_known ? step(target, wanted) : read_and_step(target, wanted);
  }

  /// Sends the level itself, which only later firmware takes.
  Step jump(const Property& target, std::int64_t wanted, bool way_is_known) {
    const bool works = absolute_ == Absolute::works;
    auto sent = send(exchange({'&', target.write_code, ':', encode_level(target, wanted)}, target, works), &target);
    return after(std::move(sent), [this, &target, wanted, way_is_known, works](const Outcome& outcome) -> Step {
      if (outcome.status == Outcome::ok && levels_[&target].value == wanted) {
        absolute_ = Absolute::works;
        return level_reached();
      }
      if (works && (outcome.status == Outcome::timeout || outcome.status == Outcome::not_now)) return outcome;
      if (outcome.status == Outcome::not_now && absolute_ == Absolute::untried) {
        // That says something about the firmware only if a query is answered, and the level is then refused again.
        return after(read(target), [this, &target, wanted, outcome](const Outcome& asked) -> Step {
          if (asked.status != Outcome::ok) return outcome;
          absolute_ = Absolute::doubted;
          return jump(target, wanted, true);
        });
      }
      if (!works) absolute_ = Absolute::fails;
      // Another level in the answer may be a late one to an earlier query.
      const bool known = way_is_known && outcome.status != Outcome::ok && outcome.status != Outcome::timeout;
      return known ? step(target, wanted) : read_and_step(target, wanted);
    });
  }

  /// If the level cannot be read, the first step's acknowledgement tells it.
  Step read_and_step(const Property& target, std::int64_t wanted) {
    return after(read(target), [this, &target, wanted](const Outcome& outcome) -> Step {
      if (outcome.status == Outcome::timeout) return outcome;
      if (outcome.status == Outcome::ok && levels_[&target].value == wanted) return level_reached();
      return step(target, wanted);
    });
  }

  /// One step only, so that between steps a newer target or a power command gets its turn.
  Step step(const Property& target, std::int64_t wanted) {
    const auto before = levels_[&target];
    if (before.certain && before.value == wanted) return Outcome::ok;
    auto request = exchange({'&', target.write_code, ':', step_code(target, wanted > before.value)}, target, false);
    return after(send(std::move(request), &target), [this, &target, before, wanted](const Outcome& outcome) -> Step {
      if (outcome.status == Outcome::ok) return progress(before, levels_[&target].value, wanted);
      if (outcome.status != Outcome::timeout) return outcome;
      // Either the step or its acknowledgement was lost. Only the level can tell which.
      levels_[&target].certain = false;
      return after(read(target), [this, &target, before, wanted](const Outcome& asked) -> Step {
        if (asked.status == Outcome::timeout) return asked;
        const auto now = levels_[&target];
        if (now.certain && (now.value != before.value || now.value == wanted))
          return progress(before, now.value, wanted);
        return ++lost_steps_ < most_lost_steps ? Outcome::unfinished : Outcome::timeout;
      });
    });
  }

  Outcome progress(Level before, std::int64_t now, std::int64_t wanted) {
    lost_steps_ = 0;
    if (now == wanted) return level_reached();
    if (!before.certain || std::abs(wanted - now) < std::abs(wanted - before.value)) return {Outcome::unfinished};
    return {Outcome::refused, fmt::format("the level stopped at {} on its way to {}", now, wanted)};
  }

  Absolute absolute_ = Absolute::untried;
  std::map<const Property*, Level> levels_;
  int lost_steps_ = 0;
  bool spells_minutes_ = false;
  std::optional<bool> stated_on_;
};

}  // namespace

std::unique_ptr<Driver> make_driver(const PropertyTable& table, DriverOptions options) {
  return std::make_unique<AdnotamDriver>(table, std::move(options));
}

}  // namespace d2m::adnotam
