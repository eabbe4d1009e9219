#include "drivers/clock_read_back.hpp"
#include "drivers/sicp/sicp.hpp"
#include "drivers/sicp/values.hpp"
#include "drivers/timer_slots.hpp"
#include "model/text.hpp"

namespace d2m::sicp {
namespace {

/// A label's report does not say which label it is, so a doubled one must pass before the next is asked for.
constexpr auto pause_after_label = 30ms;

Outcome field_missing() { return {Outcome::unsupported, "the display's report does not hold this value"}; }

Outcome value_missing(const Property& property, ByteView data) {
  if (property.switches_power && !data.empty()) {
    return {Outcome::not_now,
            "the display states power " + to_hex(data.substr(0, 1)) + ", which is neither on nor off"};
  }
  if (property.is(Handling::time) && data.size() >= 2) return {Outcome::not_now, "the display's clock is not set"};
  return field_missing();
}

Outcome::Status meaning_of_refusal(Status status, bool of_read) {
  if (status == Status::garbled) return Outcome::not_now;
  const bool never = status == Status::unsupported || (status == Status::cancelled && of_read);
  return never ? Outcome::unsupported : Outcome::refused;
}

/// The document calls 36 the report of the colour parameters, which by every other command's pattern is 37.
std::uint8_t reported_command(const Frame& frame) { return frame.command == 0x36 ? 0x37 : frame.command; }

class SicpDriver final : public Driver {
 public:
  SicpDriver(const Framing& framing, const PropertyTable& properties, DriverOptions settings)
      : Driver{properties, std::move(settings)}, framing_{framing} {}

  Step read(const Property& property) override {
    if (property.is(Handling::timers)) return read_timer_slots(timer_slots());
    return get(property, [&property](const Bytes& data) {
      return decode_value(property, data) ? Outcome{} : value_missing(property, data);
    });
  }

  Step write(const std::vector<Change>& changes) override {
    const auto& change = changes.front();
    const auto& target = *change.property;
    if (target.field) return write_block(changes);
    if (is_mute_by_volume(target)) return write_mute(std::get<bool>(change.value));
    if (may_wake(change)) return switch_off();
    if (target.is(Handling::date)) return write_date(parse_month_day(to_text(change.value)).value());
    if (target.is(Handling::local_time)) return sync_clock();
    if (target.is(Handling::disable_timers)) return disable_timer_slots(timer_slots());
    if (target.is(Handling::failover_list)) return write_failover_list(target, change.value);
    return set(target, data_of(change), target.type != Type::action);
  }

  std::optional<Bytes> broadcast(const Change& change) const override {
    const auto& target = *change.property;
    const bool needs_read = target.field || is_mute_by_volume(target) || may_wake(change);
    if (needs_read || target.type == Type::action || target.type == Type::text) return std::nullopt;
    return framing_.encode_request(everyone, from_hex(target.write_code) + data_of(change), options().dialect);
  }

  bool overhear(ByteView bytes) override {
    const auto frame = parse(bytes);
    if (frame.id != options().address || is_echo(bytes)) return false;
    take(to_hex(bytes_of({reported_command(frame)})), frame.data);
    return true;
  }

 private:
  using WithData = std::function<Step(const Bytes& data)>;

  Frame parse(ByteView bytes) const { return framing_.parse(bytes, options().dialect); }

  bool may_wake(const Change& change) const {
    return framing_.second_off_wakes && change.property->switches_power && change.value == Value{false};
  }

  Bytes data_of(const Change& change) const {
    const auto data = encode_value(*change.property, change.value);
    return change.property->is(Handling::source_block) ? whole_source(data, framing_.after_input) : data;
  }

  /// In the native framing only its content tells one of our requests from a reply.
  bool is_echo(ByteView bytes) const {
    const auto frame = parse(bytes);
    const auto message = bytes_of({frame.command}).append(frame.data);
    const auto is_request = [&](bool group_byte) {
      return bytes == framing_.encode_request(frame.id, message, {.group_byte = group_byte});
    };
    if (!is_request(true) && !is_request(false)) return false;
    if (find_by_read_code(table(), to_hex(message, "")) != nullptr) return true;
    const auto command = to_hex(message.substr(0, 1));
    for (const auto& row : table()) {
      if (row.read_code.starts_with(command)) return row.is(Handling::timers) && frame.data.size() == 1;
    }
    return find_by_write_code(table(), command) != nullptr;
  }

  void take(const std::string& read_code, ByteView data) {
    for (const auto& candidate : table()) {
      auto value = candidate.read_code == read_code ? decode_value(candidate, data) : std::nullopt;
      if (!value) continue;
      if (candidate.is(Handling::remembered_for_unmute) && *value != number(0)) audible_volume_ = byte_at(data, 0);
      report(candidate, std::move(*value));
    }
  }

  /// `answer` is the command code of the reply that means success.
  Exchange exchange(ByteView message, std::uint8_t answer) const {
    return {.request = framing_.encode_request(options().address, message, options().dialect),
            .match =
                [this, id = options().address, answer](ByteView bytes, const Frames&) {
                  const auto frame = parse(bytes);
                  if (frame.id != id || is_echo(bytes)) return Match::no;
                  if (frame.command != status_report)
                    return reported_command(frame) == answer ? Match::last : Match::no;
                  if (frame.data.empty()) return Match::no;
                  const auto status = framing_.status_of(byte_at(frame.data, 0));
                  if (status == Status::garbled) return Match::garbled;
                  return status != Status::completed || answer == status_report ? Match::last : Match::no;
                },
            // A status names no command.
            .anonymous = true};
  }

  Outcome refusal(std::uint8_t code, bool of_read) const {
    return {meaning_of_refusal(framing_.status_of(code), of_read), "the display answered " + framing_.explain(code)};
  }

  Step get(const Property& property, const Bytes& message, WithData next) const {
    auto request = exchange(message, byte_at(message, 0));
    if (property.type == Type::text && message.size() > 1) request.quiet_after = pause_after_label;
    // Every model states its power in every mode, so no refusal of it is expected late, or is meant for good.
    request.anonymous = !property.switches_power;
    return ask(std::move(request), [this, &property, next = std::move(next)](const Frames& frames) -> Step {
      const auto frame = parse(frames.back());
      if (frame.command != status_report) return next(Bytes{frame.data});
      auto outcome = refusal(byte_at(frame.data, 0), true);
      if (property.switches_power && outcome.status == Outcome::unsupported) outcome.status = Outcome::not_now;
      return outcome;
    });
  }

  /// Reports all that the answer holds, then goes on with its data.
  Step get(const Property& property, WithData next) {
    return get(property, from_hex(property.read_code), [this, &property, next = std::move(next)](const Bytes& data) {
      take(property.read_code, data);
      return next(data);
    });
  }

  Step set(const Property& property, ByteView data, bool repeatable = true) const {
    auto request = exchange(from_hex(property.write_code).append(data), status_report);
    request.repeatable = repeatable;
    return ask(std::move(request), [this](const Frames& frames) {
      const auto code = byte_at(parse(frames.back()).data, 0);
      return framing_.status_of(code) == Status::completed ? Outcome{} : refusal(code, false);
    });
  }

  /// Writes back as many fields as were read, since models differ in how many they have.
  Step write_block(const std::vector<Change>& changes) {
    return get(*changes.front().property, [this, changes](Bytes block) -> Step {
      std::size_t placed = 0;
      for (const auto& change : changes) {
        if (*change.property->field >= block.size()) continue;
        block.replace(*change.property->field, 1, encode_value(*change.property, change.value));
        ++placed;
      }
      if (placed == 0) return field_missing();
      return if_ok(set(*changes.front().property, block),
                   [all = placed == changes.size()] { return all ? Outcome{} : field_missing(); });
    });
  }

  Step write_mute(bool mute) {
    return get(property("volume"), [this, mute](Bytes block) -> Step {
      if (block.empty()) return field_missing();
      if (mute == (byte_at(block, 0) == 0)) return Outcome::ok;
      if (!mute && audible_volume_ == 0) {
        return Outcome{Outcome::refused, "no earlier volume is known to restore; set the volume instead"};
      }
      return set(property("volume"), block.replace(0, 1, bytes_of({mute ? 0 : audible_volume_})));
    });
  }

  /// OFF goes only once, and not to a display that says it is off, or says nothing.
  Step switch_off() {
    const auto& power = property("power");
    const auto find_it_off = get(power, [&power](const Bytes& data) {
      return decode_value(power, data) == Value{false} ? Outcome::ok : Outcome::not_now;
    });
    return after(find_it_off, [this, &power](const Outcome& found) -> Step {
      if (found.status == Outcome::ok || found.status == Outcome::timeout) return found;
      return set(power, encode_value(power, false), false);
    });
  }

  /// A model that has a fixed number of places refuses a short list, or keeps the end of its old one. It then gets
  /// the last input in all remaining places.
  Step write_failover_list(const Property& target, const Value& value) {
    const auto codes = encode_value(target, value);
    const auto fill = [this, &target, codes](std::size_t places, const Outcome& so_far) -> Step {
      auto filled = codes;
      filled.resize(std::min(places, most_failover_inputs), codes.back());
      return filled.size() > codes.size() ? set(target, filled) : so_far;
    };
    return after(set(target, codes), [this, &target, value, fill](const Outcome& written) -> Step {
      if (written.status == Outcome::refused) return fill(most_failover_inputs, written);
      if (written.status != Outcome::ok) return written;
      const auto stated = std::make_shared<Bytes>();
      const auto keep = [stated](const Bytes& data) {
        *stated = data;
        return Outcome::ok;
      };
      return after(get(target, keep), [&target, value, fill, stated](const Outcome&) -> Step {
        if (decode_value(target, *stated) == value) return Outcome{.read_back = true};
        return fill(stated->size(), {});
      });
    });
  }

  Step get_date(WithClock next) {
    return get(property("date"), [next = std::move(next)](const Bytes& data) {
      return data.size() < date_fields ? Step{field_missing()} : next(decode_date(data));
    });
  }

  Step get_clock(WithClock next) {
    return get(property("time"), [this, next = std::move(next)](const Bytes& data) -> Step {
      if (!decode_value(property("time"), data)) return value_missing(property("time"), data);
      return get_date([next, time = TimeOfDay{byte_at(data, 0), byte_at(data, 1)}](const CivilTime& stated) {
        return next({stated.year, stated.date, time});
      });
    });
  }

  Step write_date(MonthDay date) {
    return get_date([this, date](const CivilTime& stated) -> Step {
      if (auto objection = objection_to_day({.year = stated.year, .date = date}, 0, 9999)) return *objection;
      return set(property("date"), encode_date(stated.year, date));
    });
  }

  /// The time goes first, so that the display's own midnight cannot fall between the two.
  Step sync_clock() {
    const auto now = civil_time(options().local_time());
    const auto written = if_ok(set(property("time"), bytes_of({now.time.hour, now.time.minute})),
                               [this, now] { return set(property("date"), encode_date(now.year, now.date)); });
    return if_ok(written, [this, now] {
      return confirm_clock(now, [this](WithClock next) { return get_clock(std::move(next)); });
    });
  }

  TimerSlots timer_slots() {
    const auto page = [](std::size_t slot) { return static_cast<std::int64_t>(slot) + 1; };
    const auto& timers = property("timers");
    return {.count = timer_pages,
            .fewest_fields = fewest_timer_fields,
            .is_enabled = is_timer_enabled,
            .edges = timer_edges,
            .get =
                [this, &timers, page](std::size_t slot, WithData next) {
                  return get(timers, from_hex(timers.read_code) + bytes_of({page(slot)}), std::move(next));
                },
            .disable =
                [this, page](std::size_t slot, const Bytes& fields) {
                  return set(property("disable_timers"), bytes_of({page(slot) * 16}) + fields.substr(1));
                },
            .report = [this, &timers](std::string text) { report(timers, std::move(text)); }};
  }

  const Framing& framing_;
  int audible_volume_ = 0;
};

}  // namespace

std::unique_ptr<Driver> make_driver(const Framing& framing, const PropertyTable& table, DriverOptions options) {
  return std::make_unique<SicpDriver>(framing, table, std::move(options));
}

}  // namespace d2m::sicp
