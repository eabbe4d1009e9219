#include <fmt/core.h>

#include <map>

#include "drivers/nec/clock.hpp"
#include "drivers/nec/nec.hpp"
#include "drivers/nec/timers.hpp"
#include "model/text.hpp"

namespace d2m::nec {
namespace {

constexpr std::int64_t most_sensors = 8;

std::string text_from_hex(ByteView digits) {
  Bytes text;
  for (const int byte : fields_in(digits)) text += bytes_of({byte});
  return wire_text(text);
}

std::string timing_text(ByteView body) {
  if (hex_at(body, 2, 2) >= 0x80) return "out of range";
  const auto hundredths = [&](std::size_t at) { return static_cast<double>(hex_at(body, at, 4).value_or(0)) / 100; };
  return fmt::format("{:.2f} kHz, {:.2f} Hz", hundredths(4), hundredths(8));
}

bool is_command(ByteView code) { return code.starts_with(command_mark); }

/// The body of the one frame that writes a value.
std::string body_for(const Property& row, const Value& value) {
  const auto data = row.type == Type::level ? fmt::format("{:04X}", std::get<std::int64_t>(value)) : row.code_of(value);
  if (!is_command(row.write_code)) return row.write_code + data;
  const auto command = row.write_code.substr(command_mark.size());
  // The lock is for keys and remote alike, and its last five fields matter only in the custom mode.
  if (row.is(Handling::lock_block)) return command + "02" + data + "0000000000";
  return command + data + (row.is(Handling::remote_key) ? "03" : "");
}

class NecDriver final : public Driver {
 public:
  NecDriver(const PropertyTable& properties, DriverOptions settings)
      : Driver{properties, std::move(settings)}, display_{options().address} {}

  Step read(const Property& row) override {
    if (row.is(Handling::date) || row.is(Handling::time)) return read_clock(display_, clock_taker());
    if (row.is(Handling::timers))
      return read_timers(display_, timer_kind(), [this, &row](std::string timers) { report(row, std::move(timers)); });
    if (row.is(Handling::input_list)) return read_failover(row, 0, {});
    if (is_command(row.read_code)) {
      return display_.command(row.read_code.substr(command_mark.size()),
                              [this, &row](ByteView body) { return take_reply(row, body); });
    }
    if (row.is(Handling::hottest_sensor)) return read_worst(row, "0278");
    if (row.is(Handling::worst_fan)) return read_worst(row, "027A");
    return display_.get(row.read_code, [this, &row](const Parameter& parameter) {
      take_parameter(row, parameter);
      return Outcome::ok;
    });
  }

  Step write(const std::vector<Change>& changes) override {
    const auto& row = *changes.front().property;
    const auto& value = changes.front().value;
    if (row.is(Handling::date))
      return change_clock(display_, [date = *parse_month_day(to_text(value))](CivilTime& clock) { clock.date = date; });
    if (row.is(Handling::time)) {
      return change_clock(display_,
                          [time = *parse_time_of_day(to_text(value))](CivilTime& clock) { clock.time = time; });
    }
    if (row.is(Handling::local_time)) return sync_clock(display_, options().local_time, clock_taker());
    if (row.is(Handling::timers)) {
      return if_ok(disable_timers(display_, timer_kind()), [this] {
        report(property("timers"), "none");
        return Outcome::ok;
      });
    }
    if (row.is(Handling::input_list)) return write_failover(to_text(value), 0);

    const Manner manner{row.pause_after_write, row.type != Type::action};
    if (is_command(row.write_code)) return display_.command(body_for(row, value), {}, manner);
    auto written = display_.set(body_for(row, value), manner);
    if (!row.is(Handling::on_or_seconds) || value != Value{true}) return written;
    return after(std::move(written), [this, &row](const Outcome& outcome) {
      return outcome.status == Outcome::refused ? display_.set(row.write_code + "0003") : Step{outcome};
    });
  }

  std::optional<Bytes> broadcast(const Change& change) const override {
    const auto& row = *change.property;
    const bool takes_one_frame = row.type != Type::text && !row.is(Handling::on_or_seconds);
    if (!row.writable() || row.type == Type::action || !takes_one_frame) return std::nullopt;
    return encode({is_command(row.write_code) ? Kind::command : Kind::set, everyone, body_for(row, change.value)});
  }

  bool overhear(ByteView bytes) override { return parse(bytes).id == options().address; }

 private:
  TakeClock clock_taker() {
    return [this](const CivilTime& clock) {
      report(property("date"), to_text(clock.date));
      report(property("time"), to_text(clock.time));
    };
  }

  TimerKind timer_kind() const {
    return property("timers").read_code == "A:C221" ? TimerKind::spans : TimerKind::events;
  }

  Step read_failover(const Property& row, std::size_t place, const std::vector<std::string>& earlier) {
    if (place == failover_parameters.size()) {
      report(row, earlier.empty() ? "none" : join(earlier, ","));
      return Outcome::ok;
    }
    return display_.get(failover_parameters.at(place), [this, &row, place, earlier](const Parameter& parameter) {
      auto inputs = earlier;
      const auto input = to_text(failover_choices().value_of(fmt::format("{:04X}", parameter.value)));
      if (parameter.value != 0 && !lists(inputs, input)) inputs.push_back(input);
      return read_failover(row, place + 1, inputs);
    });
  }

  /// No code means "nothing", so a short list is filled with its last input.
  Step write_failover(const std::string& list, std::size_t place) {
    if (place == failover_parameters.size()) return Outcome::ok;
    const auto inputs = split(list, ',');
    const std::string input{inputs[std::min(place, inputs.size() - 1)]};
    return if_ok(display_.set(failover_parameters.at(place) + failover_choices().code_of(input)),
                 [this, list, place] { return write_failover(list, place + 1); });
  }

  void take_parameter(const Property& property, const Parameter& parameter) {
    if (property.type == Type::level && parameter.maximum > property.min) {
      auto& known = maxima_.try_emplace(&property, property.max).first->second;
      if (std::exchange(known, parameter.maximum) != parameter.maximum)
        reshape(property, Property{property}.range(property.min, known));
    }
    if (property.is(Handling::half_hours)) return report(property, parameter.value / 2);
    if (property.is(Handling::hottest_sensor))
      return report(property, number(static_cast<std::int16_t>(parameter.value) / 2));
    const bool numeric = property.type == Type::level || property.type == Type::count;
    report(property, numeric ? Value{parameter.value} : property.value_of(fmt::format("{:04X}", parameter.value)));
  }

  Outcome take_reply(const Property& about, ByteView as_sent) {
    const auto body = upper(as_sent);
    if (about.switches_power) return take_power(about, body.substr(12, 4));
    if (about.is(Handling::lock_block) || body.starts_with("CB0B")) {
      report(about, about.value_of(body.substr(6, 2)));
    } else if (about.is(Handling::plain_text)) {
      report(about, wire_text(as_sent.substr(8)));
    } else if (about.is(Handling::timing_report)) {
      report(about, timing_text(body));
    } else if (about.type == Type::text) {
      report(about, text_from_hex(body.substr(4)));
    } else {
      take_diagnosis(body.substr(2));
    }
    return {};
  }

  Outcome take_power(const Property& power, const std::string& state) {
    if (!power.knows_code(state)) return {Outcome::not_now, "the display answered the power state " + state};
    saving_power_ = is_one_of(state, {"0002", "0003"});
    report(power, power.value_of(state));
    return {};
  }

  void take_diagnosis(ByteView codes) {
    const auto& fault = property("fault");
    std::vector<std::string> found;
    for (const int code : fields_in(codes)) found.push_back(spelled({code}));
    report(property("signal"), saving_power_ ? "power_save" : lists(found, "B0") ? "no_signal" : "ok");
    std::erase_if(found, [](ByteView code) { return code == "00" || code == "B0"; });
    const auto gravest =
        std::ranges::find_if(fault.options, [&](const Option& option) { return lists(found, option.code); });
    report(fault, found.empty() ? "ok" : gravest != fault.options.end() ? gravest->token : "other");
  }

  /// Sensors and fans are selected through one parameter, whose maximum is their number, and read through another.
  Step read_worst(const Property& property, const std::string& selector) {
    return display_.get(selector, [this, &property, selector](const Parameter& sensors) -> Step {
      if (sensors.maximum == 0) return Outcome{Outcome::unsupported, "the display has none"};
      return read_sensor(property, selector, std::min(sensors.maximum, most_sensors), std::nullopt);
    });
  }

  Step read_sensor(const Property& property, const std::string& selector, std::int64_t sensor,
                   std::optional<std::int16_t> worst) {
    if (sensor == 0) {
      take_parameter(property, {0, *worst});
      return Outcome::ok;
    }
    return if_ok(display_.set(fmt::format("{}{:04X}", selector, sensor)), [this, &property, selector, sensor, worst] {
      return display_.get(property.read_code, [this, &property, selector, sensor, worst](const Parameter& parameter) {
        const auto value = static_cast<std::int16_t>(parameter.value);
        return read_sensor(property, selector, sensor - 1, std::max(value, worst.value_or(value)));
      });
    });
  }

  Requests display_;
  std::map<const Property*, std::int64_t> maxima_;
  bool saving_power_ = false;
};

}  // namespace

std::unique_ptr<Driver> make_driver(const PropertyTable& table, DriverOptions options) {
  return std::make_unique<NecDriver>(table, std::move(options));
}

}  // namespace d2m::nec
