#include "drivers/clock_read_back.hpp"
#include "drivers/samsung_mdc/framing.hpp"
#include "drivers/samsung_mdc/samsung_mdc.hpp"
#include "drivers/samsung_mdc/timing.hpp"
#include "drivers/samsung_mdc/values.hpp"
#include "drivers/timer_slots.hpp"
#include "model/text.hpp"

namespace d2m::samsung_mdc {
namespace {

constexpr auto reconnect_after_power_on = 10s;
constexpr auto wait_in_secured_mode = 1min;
/// For the true answer to a write, after an acknowledgement of another value.
constexpr auto wait_for_own_acknowledgement = 300ms;
constexpr int fewest_polls_without_status = 8;
constexpr int most_polls_without_status = 4096;

bool is_unknown_at_times(const Property& property) {
  return property.is(Handling::unknown_at_times) || property.is(Handling::code_by_signal);
}

Outcome value_missing(const Property& property, ByteView data) {
  if (property.switches_power && !data.empty()) {
    return {Outcome::not_now,
            "the display states power " + to_hex(data.substr(0, 1)) + ", which is neither on nor off"};
  }
  return {property.is(Handling::needs_audio) ? Outcome::unsupported : Outcome::refused,
          "the display says that this value is not available"};
}

/// Whether an acknowledgement's data is of this write, and not of an earlier one or of a read.
bool repeats(const Property& target, ByteView written, ByteView stated) {
  if (stated.empty() || stated.starts_with(written)) return true;
  const auto value = target.type == Type::action || target.field ? std::nullopt : decode_value(target, stated);
  return value && value == decode_value(target, written);
}

class SamsungDriver final : public Driver {
 public:
  using Driver::Driver;

  Step read(const Property& property) override {
    if (property.is(Handling::timers)) return read_timer_slots(timer_slots());
    if (property.is(Handling::date) || property.is(Handling::time))
      return get_clock([](const CivilTime&) { return Outcome::ok; });
    return send(property.read_code, {}, [this, &property](const Bytes& data) {
      take(property.read_code, data);
      return decode_value(property, data) || is_unknown_at_times(property) ? Outcome{} : value_missing(property, data);
    });
  }

  /// One status reply saves three requests.
  Step poll(const Property& property) override {
    if (!lists(status_fields, property.name)) return read(property);
    if (polls_without_status_ > 0) {
      --polls_without_status_;
      return read(property);
    }
    const auto status = send(status_code, {}, [this, &property](const Bytes& data) {
      next_rest_from_status_ = fewest_polls_without_status;
      return take_status(data, property);
    });
    return after(status, [this, &property](const Outcome& outcome) -> Step {
      if (outcome.status == Outcome::ok || outcome.status == Outcome::not_now) return outcome;
      if (outcome.status == Outcome::unsupported) return read(property);
      // The model lacks the status command, or was only busy.
      return if_ok(read(property), [this] {
        polls_without_status_ = next_rest_from_status_;
        next_rest_from_status_ = std::min(next_rest_from_status_ * 8, most_polls_without_status);
        return Outcome::ok;
      });
    });
  }

  Step prepare() override {
    polls_without_status_ = 0;
    return Outcome::ok;
  }

  Step write(const std::vector<Change>& changes) override {
    const auto& target = *changes.front().property;
    const auto& value = changes.front().value;
    if (target.is(Handling::code_by_signal)) return try_codes(target, to_text(value), 0, {});
    if (target.is(Handling::date)) return write_date(parse_month_day(to_text(value)).value());
    if (target.is(Handling::time)) return write_time(parse_time_of_day(to_text(value)).value());
    if (target.is(Handling::local_time)) return sync_clock();
    if (target.is(Handling::disable_timers)) return disable_timer_slots(timer_slots());
    return target.field ? write_block(changes) : set(target, encode_value(target, value));
  }

  std::optional<Bytes> broadcast(const Change& change) const override {
    const auto& target = *change.property;
    const bool needs_second_code = target.is(Handling::code_by_signal) &&
                                   std::ranges::count(target.options, to_text(change.value), &Option::token) > 1;
    if (target.type == Type::action || target.type == Type::text || target.field || needs_second_code)
      return std::nullopt;
    return encode({Frame::request, everyone, target.write_code, encode_value(target, change.value)});
  }

  bool overhear(ByteView bytes) override {
    if (bytes == secured_greeting) {
      reject({"the display is in Samsung's secured mode; set password to the display's PIN", wait_in_secured_mode});
      return false;
    }
    const auto frame = parse(bytes);
    // A late answer may be the acknowledgement of a write, which only repeats the request. So nothing is taken.
    return frame.id == options().address;
  }

 private:
  using WithData = std::function<Step(const Bytes& data)>;
  using Judge = std::function<Match(ByteView data)>;

  void take(std::string_view read_code, ByteView data) {
    for (const auto& candidate : table()) {
      if (candidate.read_code != read_code) continue;
      if (auto value = decode_value(candidate, data)) {
        report(candidate, std::move(*value));
      } else if (is_unknown_at_times(candidate)) {
        report(candidate, {}, Reading::unknown);
      }
    }
  }

  /// `unsupported` if the wanted property must be asked for by itself.
  Outcome take_status(ByteView data, const Property& wanted) {
    bool found = false;
    for (std::size_t i = 0; i < status_fields.size() && i < data.size(); ++i) {
      const auto& about = property(status_fields.at(i));
      const auto value = decode_value(about, data.substr(i, 1));
      if (value) report(about, *value);
      if (about.switches_power && !value && byte_at(data, i) != not_available) return value_missing(about, data);
      // In standby, mute always reads as on.
      if (about.switches_power && value == Value{false}) return {};
      found = found || (value && &about == &wanted);
    }
    return {found ? Outcome::ok : Outcome::unsupported, {}};
  }

  /// `judge` sees the data of an acknowledgement that has the right command and sub-command.
  Exchange exchange(std::string_view code, ByteView data, Judge judge = {}) const {
    const auto subcommand = from_hex(code.substr(2));
    return {.request = encode({Frame::request, options().address, std::string{code}, data}),
            .match =
                [id = options().address, command = std::string{code.substr(0, 2)}, subcommand,
                 judge = std::move(judge)](ByteView bytes, const Frames&) {
                  if (bytes == secured_greeting) return Match::no;
                  const auto frame = parse(bytes);
                  if (frame.id != id || frame.code != command) return Match::no;
                  if (frame.kind == Frame::nak) return Match::last;
                  if (!frame.data.starts_with(subcommand)) return Match::no;
                  return judge ? judge(frame.data.substr(subcommand.size())) : Match::last;
                },
            // A NAK does not name the sub-command.
            .anonymous = !subcommand.empty()};
  }

  static Step await(Exchange request, std::string_view code, WithData acknowledged) {
    const auto subcommand_size = code.size() / 2 - 1;
    return ask(std::move(request),
               [subcommand_size, acknowledged = std::move(acknowledged)](const Frames& frames) -> Step {
                 const auto frame = parse(frames.back());
                 if (frame.kind == Frame::ack) return acknowledged(Bytes{frame.data.substr(subcommand_size)});
                 return Outcome{Outcome::refused, "the display answered NAK " + to_hex(frame.data)};
               });
  }

  Step send(std::string_view code, ByteView data, WithData acknowledged) const {
    return await(exchange(code, data), code, std::move(acknowledged));
  }

  Step set(const Property& target, const Bytes& data) const {
    const bool is_action = target.type == Type::action;
    // Another value may be what the display made of a setting. For power or an action it is a late answer.
    const auto other_value = is_action || target.switches_power ? Match::no : Match::part;
    auto request = exchange(target.write_code, data, [&target, data, other_value](ByteView stated) {
      return repeats(target, data, stated) ? Match::last : other_value;
    });
    request.ends_when_quiet = wait_for_own_acknowledgement;
    request.repeatable = !is_action;
    // Two presses of one key get the same acknowledgement.
    request.anonymous = request.anonymous || is_action;
    if (target.switches_power && data == "\x01") request.reconnect_after = reconnect_after_power_on;
    return await(std::move(request), target.write_code, [&target, data](const Bytes& stated) {
      if (repeats(target, data, stated)) return Outcome{};
      return Outcome{Outcome::refused, "the display acknowledged another value, " + marked_hex(stated)};
    });
  }

  Step write_block(const std::vector<Change>& changes) {
    return send(changes.front().property->read_code, {}, [this, changes](Bytes block) -> Step {
      take(changes.front().property->read_code, block);
      for (const auto& change : changes) {
        const auto own = encode_value(*change.property, change.value);
        if (block.size() < *change.property->field + own.size())
          return Outcome{Outcome::unsupported, "the display's reply is too short"};
        block.replace(*change.property->field, own.size(), own);
      }
      return set(*changes.front().property, block);
    });
  }

  /// Which of a token's codes is right depends on the signal, so a refusal leads to the next.
  Step try_codes(const Property& target, const std::string& token, std::size_t from, const Outcome& so_far) const {
    while (from < target.options.size() && target.options[from].token != token) ++from;
    if (from == target.options.size()) return so_far;
    return after(
        set(target, from_hex(target.options[from].code)), [this, &target, token, from](const Outcome& outcome) {
          return outcome.status == Outcome::refused ? try_codes(target, token, from + 1, outcome) : Step{outcome};
        });
  }

  /// A NAK does not say whether the model is old or busy, so the newer command always goes first.
  static Step with_either_clock(const std::function<Step(std::string_view code)>& operation) {
    return after(operation(clock_code), [operation](const Outcome& newer) -> Step {
      if (newer.status != Outcome::refused) return newer;
      return after(operation(old_clock_code),
                   [newer](const Outcome& older) { return older.status == Outcome::ok ? older : newer; });
    });
  }

  Step get_clock(WithClock next) {
    const auto stated = std::make_shared<CivilTime>();
    const auto get = [this, stated](std::string_view code) {
      return send(code, {}, [this, stated, code](const Bytes& fields) {
        const auto clock = decode_clock(code, fields);
        if (!clock) return value_missing(property("time"), fields);
        *stated = *clock;
        report(property("date"), to_text(clock->date));
        report(property("time"), to_text(clock->time));
        return Outcome{};
      });
    };
    return if_ok(with_either_clock(get), [stated, next = std::move(next)] { return next(*stated); });
  }

  Step set_clock(const CivilTime& clock) const {
    return with_either_clock([this, clock](std::string_view code) {
      return send(code, encode_clock(code, clock), [](const Bytes&) { return Outcome::ok; });
    });
  }

  Step write_date(MonthDay date) {
    return get_clock([this, date](CivilTime clock) -> Step {
      clock.date = date;
      if (auto objection = objection_to_day(clock, 0, 9999)) return *objection;
      return set_clock(clock);
    });
  }

  Step write_time(TimeOfDay time) {
    return get_clock([this, time](const CivilTime& clock) { return set_clock({clock.year, clock.date, time}); });
  }

  Step sync_clock() {
    const auto now = civil_time(options().local_time());
    return if_ok(set_clock(now), [this, now] {
      return confirm_clock(now, [this](WithClock next) { return get_clock(std::move(next)); });
    });
  }

  TimerSlots timer_slots() {
    return {.count = timer_codes.size(),
            .fewest_fields = fewest_timer_fields,
            .is_enabled = is_timer_enabled,
            .edges = timer_edges,
            .get = [this](std::size_t slot, WithData next) { return send(timer_codes.at(slot), {}, std::move(next)); },
            .disable =
                [this](std::size_t slot, const Bytes& fields) {
                  return send(timer_codes.at(slot), disabled_timer(fields), [](const Bytes&) { return Outcome::ok; });
                },
            .report = [this](std::string timers) { report(property("timers"), std::move(timers)); }};
  }

  int polls_without_status_ = 0;
  int next_rest_from_status_ = fewest_polls_without_status;
};

}  // namespace

std::unique_ptr<Driver> make_driver(const PropertyTable& table, DriverOptions options) {
  return std::make_unique<SamsungDriver>(table, std::move(options));
}

}  // namespace d2m::samsung_mdc
