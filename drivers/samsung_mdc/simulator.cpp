#include <fmt/core.h>

#include "drivers/samsung_mdc/framing.hpp"
#include "drivers/samsung_mdc/samsung_mdc.hpp"
#include "drivers/samsung_mdc/timing.hpp"
#include "drivers/samsung_mdc/values.hpp"
#include "model/text.hpp"

namespace d2m::samsung_mdc {
namespace {

constexpr ByteView error_byte = "\x01";

/// With a password it is in secured mode, and says only that. Its clock stands still, and its timers never run.
class SamsungSimulator final : public SimulatedDisplay {
 public:
  SamsungSimulator(const PropertyTable& properties, SimulatorOptions settings)
      : SimulatedDisplay{properties, std::move(settings)} {
    preset("temperature", number(42));
    preset("operating_hours", number(1000));
    preset("tile_layout", "3x3");
    preset("tile_position", number(1));
    preset("model", "SIMULATED-QM55");
    preset("serial_number", fmt::format("SIM{:012}", address()));
    preset("firmware", "S-SIM-1000.0");
    preset("failover_inputs", "hdmi1,hdmi2");
    preset("date", "01-01");
    preset("time", "12:00:00");
    preset("restart_schedule", "off");
    preset("power_on_delay", number(0));
    preset("illuminance", number(320));
    preset("fan_speed", number(40));
    preset("url", "http://example.com/signage");
    timers_.fill(from_hex("0C 00 01 00 0C 00 01 00 00 00 00 00 0A 21 00"));
    timers_.front() = from_hex("06 1E 01 01 0A 00 00 01 02 00 01 00 0A 21 00");
    preset("timers", timers_in_words());
  }

  Bytes greeting() override { return Bytes{options().password.empty() ? "" : secured_greeting}; }

  Bytes refuse_for_now(ByteView bytes) override {
    const auto request = parse(bytes);
    if (request.id != address() || !options().password.empty()) return {};
    return encode({Frame::nak, address(), request.code, error_byte});
  }

  /// A stray 00 in front, as captured, and one field more.
  Bytes reworded(Bytes reply) override {
    auto frame = parse(reply);
    const auto* property = find_by_read_code(table(), frame.code);
    const bool length_counts = property != nullptr && property->is(Handling::ten_minute_ticks);
    const auto data = Bytes{frame.data}.append(length_counts ? 0 : 1, '\0');
    frame.data = data;
    return '\0' + encode(frame);
  }

 private:
  Bytes answer(ByteView bytes, TimePoint now) override {
    const auto request = with_subcommand(parse(bytes), table());
    if ((request.id != address() && request.id != everyone) || !options().password.empty()) return {};
    std::optional<Bytes> data;
    if (request.data.empty()) {
      data = get(request.code);
    } else if (set(request.code, request.data, now)) {
      data = request.data;
    }
    if (request.id == everyone) return {};
    return encode({data ? Frame::ack : Frame::nak, address(), request.code, data.value_or(Bytes{error_byte})});
  }

  const Property& row(std::string_view name) const { return *find_property(table(), name); }

  Bytes byte_of(std::string_view name) const {
    if (!will_state(row(name))) return bytes_of({not_available});
    return name == "mute" && !is_on() ? "\x01" : encode_value(row(name), value(name));
  }

  std::optional<Bytes> get(const std::string& code) const {
    if (code == status_code) {
      Bytes status;
      for (const auto name : status_fields) status += byte_of(name);
      return status + Bytes(2, '\0');
    }
    const auto* property = readable_by(code);
    if (!is_on() && (property == nullptr || (!property->switches_power && !property->name.ends_with("_lock"))))
      return std::nullopt;
    if (is_clock_code(code) && will_state(row("date")) && will_state(row("time"))) return encode_clock(code, clock());
    if (const auto slot = timer_slot(code); slot && will_state(row("timers"))) return timers_.at(*slot);
    if (property == nullptr || is_clock_code(code)) return std::nullopt;
    if (code == health_code) return health();
    if (property->type == Type::text && !property->writable()) return to_text(value(property->name)) + Bytes(3, '\0');
    if (property->is(Handling::ten_minute_ticks)) {
      const auto ticks = level_of(property->name) * ticks_per_hour;
      return (ticks > 0xFFFF ? bytes_of({ticks >> 16}) : "") + bytes_of({ticks >> 8, ticks});
    }
    if (code == row("tile_layout").read_code) return wall_size() + byte_of("tile_position");
    return (property->is(Handling::input_pair) ? returns_to_primary_ : "") + byte_of(property->name);
  }

  Bytes health() const {
    auto fields = bytes_of({0, 0, 0}) + byte_of("signal") + byte_of("temperature") + bytes_of({2});
    for (const auto& [token, place] : fault_fields) {
      if (to_text(value("fault")) == token) fields[place] = 1;
    }
    return fields;
  }

  /// A wall that is not square has only a code.
  Bytes wall_size() const {
    const auto layout = to_text(value("tile_layout"));
    return layout.starts_with("unknown_") ? from_hex(layout.substr(8)) : encode_value(row("tile_layout"), layout);
  }

  CivilTime clock() const {
    return {year_, parse_month_day(to_text(value("date"))).value_or(MonthDay{}),
            parse_time_of_day(to_text(value("time"))).value_or(TimeOfDay{})};
  }

  std::string timers_in_words() const {
    std::vector<PowerTimer> all;
    for (const auto& fields : timers_) {
      const auto edges = timer_edges(fields).value();
      all.insert(all.end(), edges.begin(), edges.end());
    }
    return to_text(all);
  }

  bool set(const std::string& code, ByteView data, TimePoint now) {
    const auto apply_byte = [&] {
      return data.size() == 1 && apply_written(code, to_hex(data), big_endian(data), now);
    };
    if (!is_on()) return apply_byte();
    if (is_clock_code(code)) return set_clock(decode_clock(code, data), now);
    if (const auto slot = timer_slot(code)) return set_timer(*slot, data, now);
    if (code == row("tile_layout").write_code) return set_wall(data, now);
    const auto* property = writable_by(code);
    return property != nullptr && property->type == Type::text ? set_text(*property, data, now) : apply_byte();
  }

  bool set_clock(const std::optional<CivilTime>& clock, TimePoint now) {
    if (lacks(row("date")) || lacks(row("time")) || !clock) return false;
    if (!clock->has_real_date() || !clock->has_real_time()) return false;
    year_ = clock->year;
    store("date", to_text(clock->date), now);
    store("time", to_text(clock->time), now);
    return true;
  }

  bool set_timer(std::size_t slot, ByteView fields, TimePoint now) {
    if (lacks(row("timers")) || lacks(row("disable_timers"))) return false;
    if (fields.size() < fewest_timer_fields || !timer_edges(fields)) return false;
    timers_.at(slot) = fields.substr(0, fields.size() < long_timer_fields ? fewest_timer_fields : long_timer_fields);
    store("timers", timers_in_words(), now);
    return true;
  }

  bool set_wall(ByteView data, TimePoint now) {
    if (lacks(row("tile_layout")) || lacks(row("tile_position")) || data.size() < 2) return false;
    if (!apply_level(row("tile_position"), byte_at(data, 1), now)) return false;
    store("tile_layout", decode_value(row("tile_layout"), data).value(), now);
    return true;
  }

  bool set_text(const Property& property, ByteView data, TimePoint now) {
    const auto text = decode_value(property, data);
    if (!text || property.parse == nullptr || !property.parse(to_text(*text))) return false;
    if (property.is(Handling::input_pair)) returns_to_primary_ = data.substr(0, 1);
    store(property.name, *text, now);
    return true;
  }

  int year_ = 2020;
  Bytes returns_to_primary_ = "\x01";
  std::array<Bytes, timer_codes.size()> timers_;
};

}  // namespace

std::unique_ptr<SimulatedDisplay> make_simulator(const PropertyTable& table, SimulatorOptions options) {
  return std::make_unique<SamsungSimulator>(table, std::move(options));
}

}  // namespace d2m::samsung_mdc
