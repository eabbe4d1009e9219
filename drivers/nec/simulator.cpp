#include <fmt/core.h>

#include "drivers/nec/clock.hpp"
#include "drivers/nec/nec.hpp"
#include "drivers/nec/timers.hpp"
#include "model/text.hpp"

namespace d2m::nec {
namespace {

constexpr int sensors = 2;

bool selects_sensor(ByteView code) { return code == "0278" || code == "027A"; }

class NecSimulator final : public SimulatedDisplay {
 public:
  NecSimulator(const PropertyTable& properties, SimulatorOptions settings)
      : SimulatedDisplay{properties, std::move(settings)} {
    preset("temperature", number(25));
    preset("operating_hours", number(1234));
    preset("signal_timing", "67.50 kHz, 60.00 Hz");
    preset("model", "P403");
    preset("serial_number", fmt::format("SIM{:07}", address()));
    preset("firmware", "R1.000AB");
    preset("failover_inputs", "hdmi1,hdmi2");
    preset("date", "01-01");
    preset("time", "12:00:00");
    preset("timers", "none");
    preset("power_on_delay", number(0));
    preset("osd_messages", true);
    preset("illuminance", number(120));
    for (int slot = 0; slot < usual_event_slots; ++slot) {
      slots_.push_back({slot, Event::on, no_hour, no_minute});
      slots_.back().resize(Event::count);
    }
  }

  Bytes refuse_for_now(ByteView bytes) override { return parse(bytes).id == address() ? null_reply() : Bytes{}; }

  /// Hex in lower case with one field too many, and plain text padded with NUL.
  Bytes reworded(Bytes bytes) override {
    const auto reply = parse(bytes);
    const auto body = reply.body.starts_with("CB02") ? Bytes{reply.body} + '\0'
                                                     : lower(reply.body) + (reply.body == null_message ? "" : "00");
    return encode({reply.kind, reply.id, body});
  }

 private:
  Bytes answer(ByteView bytes, TimePoint now) override {
    const auto request = parse(bytes);
    if (request.id != address() && request.id != everyone) return {};
    if (now < busy_until_) count_timing_violation();
    const auto body = now < busy_until_               ? std::nullopt
                      : request.kind == Kind::command ? obey(request.body, now)
                                                      : parameter(request, now);
    if (request.id == everyone) return {};
    if (!body) return null_reply();
    return encode({static_cast<Kind>(static_cast<char>(request.kind) + 1), address(), *body});
  }

  void changed(std::string_view name, TimePoint /*now*/) override {
    if (name != "failover_inputs" || value(name) == Value{failover_text()}) return;
    const auto list = to_text(value(name));
    const auto inputs = split(list, ',');
    for (std::size_t place = 0; place < priorities_.size(); ++place)
      priorities_.at(place) = inputs[std::min(place, inputs.size() - 1)];
  }

  Bytes null_reply() const { return encode({Kind::command_reply, address(), null_message}); }
  const Property& row(std::string_view name) const { return *find_property(table(), name); }
  /// Whether it would now answer a read of this property, or take a write.
  bool serves(std::string_view name, bool read) const {
    return is_on() && (read ? will_state(row(name)) : !lacks(row(name)));
  }

  std::optional<Bytes> parameter(const Frame& request, TimePoint now) {
    if (request.body.size() != (request.kind == Kind::get ? 4 : 8)) return std::nullopt;
    const auto code = request.body.substr(0, 4);
    const auto data = request.body.substr(4);
    const auto reply = [code](std::int64_t maximum, ByteView value) {
      return fmt::format("00{}00{:04X}{}", code, maximum, value);
    };
    if (selects_sensor(code) && is_on()) return reply(sensors, data.empty() ? "0001" : data);
    const auto refusal = fmt::format("01{}0000000000", code);
    const auto* property = request.kind == Kind::get ? readable_by(code) : writable_by(code);
    const auto* place = std::ranges::find(failover_parameters, code);
    // A profile may have given one of these parameters a row of its own.
    if (place != failover_parameters.end() && (property == nullptr || property->is(Handling::input_list))) {
      auto& input = priorities_.at(static_cast<std::size_t>(place - failover_parameters.begin()));
      if (!serves("failover_inputs", data.empty())) return refusal;
      if (data.empty()) return reply(0xFFFF, failover_choices().code_of(input));
      if (!failover_choices().knows_code(data)) return refusal;
      input = to_text(failover_choices().value_of(data));
      store("failover_inputs", failover_text(), now);
      return reply(0xFFFF, data);
    }
    if (const auto slot = hex_at(data, 0, 4); code == "02E6" && slot >= 1 && slot <= span_slots)
      return enable_slot(static_cast<int>(*slot) - 1, false, now) ? reply(span_slots, data) : refusal;

    const bool works =
        property != nullptr && (request.kind == Kind::get ? is_on() || property->name == "input"
                                                          : apply_written(code, data, hex_at(data, 0, 4), now));
    if (!works) return refusal;
    // The figures are the vendor's, and deliberately not taken from the driver.
    if (request.kind == Kind::set && property->name == "input") busy_until_ = now + 10s;
    return reply(property->type == Type::level ? property->max : 0xFFFF,
                 data.empty() ? value_of(*property) : Bytes{data});
  }

  std::string failover_text() const {
    std::vector<std::string> inputs;
    for (const auto& input : priorities_) {
      if (!lists(inputs, input)) inputs.push_back(input);
    }
    return join(inputs, ",");
  }

  Bytes value_of(const Property& property) const {
    if (property.type != Type::level && property.type != Type::count) return property.code_of(value(property.name));
    const bool in_halves = property.name == "temperature" || property.name == "operating_hours";
    return fmt::format("{:04X}", (level_of(property.name) * (in_halves ? 2 : 1)) & 0xFFFF);
  }

  std::optional<Bytes> obey(ByteView body, TimePoint now) {
    if (body.starts_with("C203D6")) {
      if (!is_one_of(body.substr(6), {"0001", "0004"})) return "01" + Bytes{body};
      store("power", body.ends_with('1'), now);
      busy_until_ = now + 15s;
      return "00" + Bytes{body};
    }
    if (body == "01D6") {
      const bool saving = is_on() && value("signal") == Value{"power_save"};
      return "0200D6000004" + (saving ? "0002" : value_of(table().front()));
    }
    if (body == "0C") return apply_written("A:0C", "", {}, now) ? "000C" : "010C";
    if (body.starts_with("CA33") && body.size() == 18)
      return apply_written("A:CA33", body.substr(6, 2), {}, now) ? "CB3300" : "CB3301";
    if (body.starts_with("C210") && body.size() == 10) {
      if (!apply_written("A:C21000", body.substr(6, 2), {}, now)) return std::nullopt;
      return "C310" + Bytes{body.substr(4, 4)};
    }
    if (body.starts_with("CA0B") && body.size() == 8) {
      const bool applied = apply_written("A:" + Bytes{body.substr(0, 6)}, body.substr(6), {}, now);
      return fmt::format("CB0B{}{}", body.substr(4, 2), applied ? "00" : "01");
    }
    const auto command = body.substr(0, 4);
    const auto fields = fields_in(body.substr(command.size()));
    if (command == "C211") return state_clock();
    if (command == "C212" && fields.size() == 7)
      return (set_clock(fields, now) ? "C31200" : "C31201") + spelled(fields);
    if (is_one_of(command, {"C221", "C23D", "C23E", "C23F"})) return use_slot(command, fields, now);
    const auto* property = readable_by(Bytes{command_mark}.append(body));
    return property != nullptr && is_on() ? report(*property, body) : std::nullopt;
  }

  std::optional<Bytes> report(const Property& property, ByteView command) const {
    if (command == "CA32") return "CB3202" + value_of(property) + "0000000000";
    if (command == "CA0200") return "CB020000" + to_text(value("firmware"));
    if (command.starts_with("CA0B")) return "CB0B" + Bytes{command.substr(4)} + value_of(property);
    if (command == "07") return "4E001A5E1770";
    if (command != "B1") return "C3" + Bytes{command.substr(2)} + to_hex(to_text(value(property.name)), "");
    const auto fault = value_of(*find_property(table(), "fault"));
    return value("signal") == Value{"ok"} ? "A1" + fault : "A1B0" + (fault == "00" ? "" : fault);
  }

  std::optional<Bytes> state_clock() const {
    const auto date = parse_month_day(to_text(value("date")));
    const auto time = parse_time_of_day(to_text(value("time")));
    if (!serves("date", true) || !serves("time", true) || !date || !time) return std::nullopt;
    return "C311" + spelled(fields_of({{year_, *date, *time}, summer_time_}));
  }

  bool set_clock(const Fields& fields, TimePoint now) {
    const auto clock = clock_in(fields);
    if (!serves("date", false) || !serves("time", false) || !clock.has_real_date() || !clock.has_real_time())
      return false;
    year_ = clock.year;
    summer_time_ = clock.summer_time;
    store("date", to_text(clock.date), now);
    store("time", to_text(clock.time), now);
    return true;
  }

  /// It answers the commands of newer and older models alike, from one set of slots.
  std::optional<Bytes> use_slot(ByteView command, const Fields& fields, TimePoint now) {
    const bool read = command == "C221" || command == "C23D";
    if (!serves("timers", read) || fields.empty() || fields[0] >= (command == "C221" ? span_slots : usual_event_slots))
      return std::nullopt;
    auto& slot = slots_.at(static_cast<std::size_t>(fields[0]));
    if (command == "C23D") return "C33D" + spelled(slot);
    if (command == "C221") {
      const auto edge = [&slot](int wanted) {
        return spelled(slot[Event::edge] == wanted ? Fields{slot[Event::hour], slot[Event::minute]}
                                                   : Fields{no_hour, no_minute});
      };
      return "C321" + spelled({fields[0]}) + edge(Event::on) + edge(Event::off) +
             spelled({slot.begin() + Event::input, slot.begin() + Event::type + 1}) + Bytes(16, '0');
    }
    if (command == "C23F" && fields.size() == 2 && enable_slot(fields[0], fields[1] != 0, now))
      return "C33F00" + spelled(fields);
    if (command != "C23E" || fields.size() != Event::count) return std::nullopt;
    slot = fields;
    store("timers", timers_text(TimerKind::events, slots_), now);
    return "C33E00" + spelled(fields);
  }

  bool enable_slot(int slot, bool enabled, TimePoint now) {
    if (!serves("disable_timers", false)) return false;
    auto& type = slots_.at(static_cast<std::size_t>(slot))[Event::type];
    type = enabled ? type | enabled_bit : type & ~enabled_bit;
    store("timers", timers_text(TimerKind::events, slots_), now);
    return true;
  }

  std::array<std::string, failover_parameters.size()> priorities_{"hdmi1", "hdmi2", "hdmi2"};
  std::vector<Fields> slots_;
  int year_ = 2024;
  int summer_time_ = 0;
  TimePoint busy_until_ = long_ago;
};

}  // namespace

std::unique_ptr<SimulatedDisplay> make_simulator(const PropertyTable& table, SimulatorOptions options) {
  return std::make_unique<NecSimulator>(table, std::move(options));
}

}  // namespace d2m::nec
