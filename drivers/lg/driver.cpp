#include "drivers/lg/clock.hpp"
#include "drivers/lg/lg.hpp"
#include "drivers/lg/timers.hpp"
#include "drivers/lg/values.hpp"
#include "model/text.hpp"

namespace d2m::lg {
namespace {

/// Their replies either have a form of their own, or are marked as anonymous where they are asked for.
bool has_own_exchanges(const Property& row) {
  return row.is(Handling::date) || row.is(Handling::time) || row.is(Handling::local_time) || row.is(Handling::timers);
}

class LgDriver final : public Driver {
 public:
  LgDriver(const PropertyTable& properties, DriverOptions settings)
      : Driver{properties, std::move(settings)}, display_{options().address, options().dialect.id_digits} {}

  Step read(const Property& row) override {
    if (row.is(Handling::asked_by_part)) return read_fault(row, 1, {Outcome::refused, "the display answered NG"});
    if (row.is(Handling::timers))
      return read_timers(display_, [this, &row](const auto& timers) { report(row, to_text(timers)); });
    if (row.is(Handling::date))
      return read_date(display_, [this, &row](const CivilTime& clock) { return take(row, to_text(clock.date)); });
    if (row.is(Handling::time))
      return read_time(display_, [this, &row](const CivilTime& clock) { return take(row, to_text(clock.time)); });
    return display_.get(row.read_code,
                        {[&row](ByteView data) { return decode(row, data).has_value(); },
                         [this, &row](ByteView data) { return take_data(row, data); }, shares_letter(row.read_code)});
  }

  Step write(const std::vector<Change>& changes) override {
    const auto& row = *changes.front().property;
    const auto& value = changes.front().value;
    if (row.is(Handling::date))
      return write_date(display_, *parse_month_day(to_text(value)), civil_time(options().local_time()));
    if (row.is(Handling::time)) return write_time(display_, *parse_time_of_day(to_text(value)));
    if (row.is(Handling::local_time)) {
      return sync_clock(display_, options().local_time, [this](const CivilTime& clock) {
        report(property("date"), to_text(clock.date));
        report(property("time"), to_text(clock.time));
      });
    }
    if (row.is(Handling::timers))
      return if_ok(disable_timers(display_), [this] { return take(property("timers"), "none"); });
    return display_.set({.code = row.write_code,
                         .data = data_for(row, value),
                         .equivalent = [&row, value](int byte) { return row.value_of(spelled({byte})) == value; },
                         .readable = row.readable(),
                         .repeatable = row.type != Type::action,
                         .anonymous = shares_letter(row.write_code),
                         .quiet_after = row.pause_after_write});
  }

  std::optional<Bytes> broadcast(const Change& change) const override {
    const auto& row = *change.property;
    if (!row.writable() || row.type == Type::action || row.type == Type::text) return std::nullopt;
    return encode(Request{row.write_code, everyone, data_for(row, change.value)}, options().dialect.id_digits);
  }

  /// One letter does not say which property a late reply is about.
  bool overhear(ByteView bytes) override { return parse_reply(bytes).id == options().address; }

 private:
  Step take(const Property& row, Value value) {
    report(row, std::move(value));
    return Outcome::ok;
  }

  Step take_data(const Property& row, ByteView data) {
    auto value = *decode(row, data);
    if (row.switches_power && !std::holds_alternative<bool>(value))
      return Outcome{Outcome::not_now, "the display answered the power state " + wire_text(data)};
    return take(row, std::move(value));
  }

  /// Whether another command is answered with the same letter, and no sub-command tells the two apart.
  bool shares_letter(const std::string& code) const {
    const auto rivals = [&code](ByteView other) {
      return code.size() == 2 && other.size() == 2 && other[1] == code[1] && other != code;
    };
    return std::ranges::any_of(table(), [&rivals](const Property& row) {
      return !has_own_exchanges(row) && (rivals(row.read_code) || rivals(row.write_code));
    });
  }

  /// Asks about each part in turn. A model may lack some.
  Step read_fault(const Property& fault, std::size_t part, const Outcome& so_far) {
    if (part == fault.options.size()) return so_far.status == Outcome::ok ? take(fault, "ok") : Step{so_far};
    const auto& code = fault.options[part].code;
    auto check = display_.get(
        code, {[](ByteView data) { return fields_in(data).size() == 1; },
               [](ByteView data) { return fields_in(data).front() == 0 ? Outcome::unfinished : Outcome::ok; },
               shares_letter(code)});
    return after(std::move(check), [this, &fault, part, so_far](const Outcome& outcome) -> Step {
      if (outcome.status == Outcome::unfinished) return take(fault, fault.options[part].token);
      if (is_declined(outcome)) return read_fault(fault, part + 1, so_far);
      return outcome.status == Outcome::ok ? read_fault(fault, part + 1, outcome) : Step{outcome};
    });
  }

  Requests display_;
};

}  // namespace

std::unique_ptr<Driver> make_driver(const PropertyTable& table, DriverOptions options) {
  return std::make_unique<LgDriver>(table, std::move(options));
}

}  // namespace d2m::lg
