#include <fmt/core.h>

#include <map>
#include <stdexcept>

#include "drivers/nec/framing.hpp"
#include "drivers/nec/nec.hpp"
#include "model/text.hpp"

namespace d2m::nec {
namespace {

constexpr std::int64_t most_sensors = 8;

/// What every parameter's reply holds.
struct Parameter {
  std::int64_t maximum;
  std::int64_t value;
};

/// How the reply to a command of type A starts; `?` is any character, and `RR` the result, which is 00 for success.
std::string_view reply_shape(ByteView command) {
  for (const auto& [request, shape] : {std::pair{"01D6", "02RRD6??????????"},
                                       {"C203D6", "RRC203D6"},
                                       {"B1", "A1"},
                                       {"C216", "C316"},
                                       {"C217", "C317"},
                                       {"CA02", "CB02RR??"},
                                       {"07", "4E??????????"},
                                       {"0C", "RR0C"},
                                       {"CA32", "CB32????"},
                                       {"CA33", "CB33RR"}}) {
    if (command.starts_with(request)) return shape;
  }
  throw std::invalid_argument{"the driver knows no such command"};
}

bool has_shape(ByteView body, std::string_view shape) {
  const auto fits = [](char wanted, char found) { return wanted == '?' || wanted == 'R' || wanted == found; };
  return std::ranges::equal(shape, body.substr(0, shape.size()), fits);
}

std::string text_from_hex(ByteView digits) {
  Bytes text;
  for (std::size_t at = 0; const auto byte = hex_at(digits, at, 2); at += 2) text += bytes_of({*byte});
  return wire_text(text);
}

std::string timing_text(ByteView body) {
  if (hex_at(body, 2, 2) >= 0x80) return "out of range";
  const auto hundredths = [&](std::size_t at) { return static_cast<double>(hex_at(body, at, 4).value_or(0)) / 100; };
  return fmt::format("{:.2f} kHz, {:.2f} Hz", hundredths(4), hundredths(8));
}

class NecDriver final : public Driver {
 public:
  using Driver::Driver;

  Step read(const Property& property) override {
    if (property.read_code.starts_with(command_mark)) {
      return command(property.read_code.substr(command_mark.size()), {}, true,
                     [this, &property](ByteView body) { take_reply(property, body); });
    }
    if (property.is(Handling::hottest_sensor)) return read_worst(property, "0278");
    if (property.is(Handling::worst_fan)) return read_worst(property, "027A");
    return get(property.read_code, [this, &property](const Parameter& parameter) {
      take_parameter(property, parameter);
      return Outcome::ok;
    });
  }

  Step write(const std::vector<Change>& changes) override {
    const auto& target = *changes.front().property;
    const auto& value = changes.front().value;
    const auto code =
        target.type == Type::level ? fmt::format("{:04X}", std::get<std::int64_t>(value)) : target.code_of(value);
    if (!target.write_code.starts_with(command_mark)) {
      return set(target.write_code + code, target.pause_after_write, target.type != Type::action);
    }
    // The lock is for keys and remote alike, and its last five fields matter only in the custom mode.
    const auto data = target.is(Handling::lock_block) ? "02" + code + "0000000000" : code;
    return command(target.write_code.substr(command_mark.size()) + data, target.pause_after_write,
                   target.type != Type::action, [](ByteView) {});
  }

  bool overhear(ByteView bytes) override { return parse(bytes).id == options().address; }

 private:
  Step request(Kind kind, const std::string& body, const std::string& shape, Duration quiet_after, bool repeatable,
               std::function<Step(ByteView body)> accepted) {
    const auto match = [id = options().address, kind, shape](ByteView bytes, const Frames&) {
      const auto frame = parse(bytes);
      if (frame.id != id) return Match::no;
      if (frame.kind == Kind::command_reply && frame.body == null_message) return Match::garbled;
      const bool answer = static_cast<char>(frame.kind) == static_cast<char>(kind) + 1 && has_shape(frame.body, shape);
      return answer ? Match::last : Match::no;
    };
    return ask({encode({kind, options().address, body}), match, repeatable, quiet_after},
               [result = shape.find("RR"), accepted = std::move(accepted)](const Frames& frames) -> Step {
                 const auto reply = parse(frames.back()).body;
                 if (reply == null_message)
                   return Outcome{Outcome::refused, "the display is busy, or did not understand"};
                 if (result == std::string::npos || reply.substr(result, 2) == "00") return accepted(reply);
                 return Outcome{Outcome::refused, "the display does not support this, at present or at all"};
               });
  }

  Step command(const std::string& body, Duration quiet_after, bool repeatable, std::function<void(ByteView)> take) {
    return request(Kind::command, body, std::string{reply_shape(body)}, quiet_after, repeatable,
                   [take = std::move(take)](ByteView reply) {
                     take(reply);
                     return Outcome::ok;
                   });
  }

  Step get(const std::string& code, std::function<Step(const Parameter&)> next) {
    return request(Kind::get, code, "RR" + code + "??????????", {}, true, [next = std::move(next)](ByteView body) {
      return next({hex_at(body, 8, 4).value_or(0), hex_at(body, 12, 4).value_or(0)});
    });
  }

  Step set(const std::string& body, Duration quiet_after = {}, bool repeatable = true) {
    return request(Kind::set, body, "RR" + body.substr(0, 4), quiet_after, repeatable,
                   [](ByteView) { return Outcome::ok; });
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

  void take_reply(const Property& about, ByteView body) {
    if (about.switches_power) {
      saving_power_ = is_one_of(body.substr(12, 4), {"0002", "0003"});
      report(about, about.value_of(body.substr(12, 4)));
    } else if (about.is(Handling::lock_block)) {
      report(about, about.value_of(body.substr(6, 2)));
    } else if (about.is(Handling::plain_text)) {
      report(about, wire_text(body.substr(8)));
    } else if (about.is(Handling::timing_report)) {
      report(about, timing_text(body));
    } else if (about.type == Type::text) {
      report(about, text_from_hex(body.substr(4)));
    } else {
      take_diagnosis(body.substr(2));
    }
  }

  void take_diagnosis(ByteView codes) {
    const auto& fault = property("fault");
    std::vector<ByteView> found;
    for (std::size_t at = 0; at + 2 <= codes.size(); at += 2) found.push_back(codes.substr(at, 2));
    report(property("signal"), saving_power_ ? "power_save" : lists(found, "B0") ? "no_signal" : "ok");
    std::erase_if(found, [](ByteView code) { return code == "00" || code == "B0"; });
    const auto gravest =
        std::ranges::find_if(fault.options, [&](const Option& option) { return lists(found, option.code); });
    report(fault, found.empty() ? "ok" : gravest != fault.options.end() ? gravest->token : "other");
  }

  /// Sensors and fans are selected through one parameter, whose maximum is their number, and read through another.
  Step read_worst(const Property& property, const std::string& selector) {
    return get(selector, [this, &property, selector](const Parameter& sensors) -> Step {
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
    return if_ok(set(fmt::format("{}{:04X}", selector, sensor)), [this, &property, selector, sensor, worst] {
      return get(property.read_code, [this, &property, selector, sensor, worst](const Parameter& parameter) {
        const auto value = static_cast<std::int16_t>(parameter.value);
        return read_sensor(property, selector, sensor - 1, std::max(value, worst.value_or(value)));
      });
    });
  }

  std::map<const Property*, std::int64_t> maxima_;
  bool saving_power_ = false;
};

}  // namespace

std::unique_ptr<Driver> make_driver(const PropertyTable& table, DriverOptions options) {
  return std::make_unique<NecDriver>(table, std::move(options));
}

}  // namespace d2m::nec
