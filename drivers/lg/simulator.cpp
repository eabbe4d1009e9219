#include <fmt/core.h>

#include "drivers/lg/clock.hpp"
#include "drivers/lg/lg.hpp"
#include "drivers/lg/timers.hpp"
#include "drivers/lg/values.hpp"
#include "model/text.hpp"

namespace d2m::lg {
namespace {

/// The data of an accepting reply, or nothing for NG.
using Answer = std::optional<Bytes>;

Bytes without(Bytes text, ByteView unwanted) {
  std::erase_if(text, [unwanted](char c) { return lists(unwanted, c); });
  return text;
}

class LgSimulator final : public SimulatedDisplay {
 public:
  LgSimulator(const PropertyTable& properties, SimulatorOptions settings)
      : SimulatedDisplay{properties, std::move(settings)} {
    preset("temperature", number(42));
    preset("operating_hours", number(1234));
    preset("tile_position", number(1));
    preset("serial_number", fmt::format("SIM{:09}", address()));
    preset("firmware", "03.11.20");
    preset("failover_inputs", "hdmi1,hdmi2");
    preset("date", "01-01");
    preset("time", "12:00:00");
    preset("timers", "none");
    preset("power_on_delay", number(0));
    preset("osd_messages", true);
    preset("illuminance", number(300));
    preset("fan_speed", number(2400));
  }

  Bytes refuse_for_now(ByteView bytes) override {
    const auto request = parse_request(bytes);
    return request.id == address() ? reply_to(request, false, "03") : Bytes{};
  }

  /// In turn: spaced out and in the other letter case, and as a line without its x.
  Bytes reworded(Bytes bytes) override {
    const auto reply = parse_reply(bytes);
    if (++rewordings_ % 2 == 0) return bytes.substr(0, bytes.size() - 1) + "\r\n";
    return fmt::format("{}  {:02X}  {} {} x", reply.letter, reply.id, reply.accepted ? "ok" : "ng",
                       reply.letter == 'y' ? Bytes{reply.data} : upper(reply.data));
  }

  Bytes behind_prompt(ByteView request) override { return fmt::format(">{}\n", request); }

 private:
  struct Schedule {
    bool enabled = true;
    std::vector<Fields> entries;  ///< repeat, hour and minute
  };

  Bytes answer(ByteView bytes, TimePoint now) override {
    const auto request = parse_request(bytes);
    if (request.id != address() && request.id != everyone) return {};
    obeying_ = true;
    const auto result = obey(request.code, lower(request.data), now);
    obeying_ = false;
    // Televisions answer a broadcast and signage does not, so a chain gives both.
    if (request.id == everyone && address() != 1) return {};
    return reply_to(request, result.has_value(), result.value_or("00"));
  }

  void changed(std::string_view name, TimePoint now) override {
    if (name != "power" || std::exchange(was_on_, is_on()) == is_on()) return;
    store("off_reason", is_on() ? "normal" : obeying_ ? "rs232" : "remote", now);
  }

  Bytes reply_to(const Request& request, bool accepted, ByteView data) const {
    return encode(Reply{request.code[1], address(), accepted, data}, options().dialect.id_digits);
  }

  Answer obey(const std::string& command, const Bytes& data, TimePoint now) {
    for (const auto& list : timer_lists) {
      if (command == list.slots) return use_slots(list, fields_in(data), now);
      if (command == list.main_switch) return use_main_switch(list, fields_in(data), now);
    }
    const auto words = split(data, ' ');
    const bool has_sub_command = words.size() == 2 && command != "mj";
    const auto code = has_sub_command ? fmt::format("{} {}", command, words.front()) : command;
    const auto rest = has_sub_command ? Bytes{words.back()} : data;
    if (rest != "ff") return set(code, rest, now) ? Answer{without(data, " ")} : std::nullopt;
    const auto stated = get(code);
    return stated ? Answer{Bytes{sub_command(code)} + *stated} : std::nullopt;
  }

  Answer get(const std::string& code) const {
    const auto* row = readable_by(code == "dp" ? "dw" : code);
    if (row == nullptr || (!is_on() && !row->polled_in_standby)) return std::nullopt;
    const auto& current = value(row->name);
    if (row->is(Handling::asked_by_part)) return row->code_of(current) == code ? "00" : "01";
    if (row->is(Handling::tile_state)) return row->code_of(current) + "0000";
    if (row->is(Handling::input_list)) return without(data_for(*row, current), " ");
    if (row->is(Handling::date)) {
      const auto date = parse_month_day(to_text(current)).value_or(MonthDay{0, 0});
      return spelled({year_ - first_year, date.month, date.day}, "");
    }
    if (row->is(Handling::time)) {
      const auto time = parse_time_of_day(to_text(current)).value_or(TimeOfDay{0xFF});
      return spelled({time.hour, time.minute, time.second}, "");
    }
    if (row->type == Type::text) return without(to_text(current), ". x");
    if (const auto* amount = std::get_if<std::int64_t>(&current))
      return fmt::format("{:0{}x}", *amount, is_one_of(code, {"sv 09", "sv 17"}) ? 4 : 2);
    return row->code_of(current);
  }

  bool set(const std::string& code, const Bytes& data, TimePoint now) {
    if (const auto* row = writable_by(code); row != nullptr && row->type == Type::text)
      return is_on() && set_text(*row, data, now);
    const auto amount = parse_integer(data, 16);
    return amount && apply_written(code, fmt::format("{:02x}", *amount), amount, now);
  }

  bool set_text(const Property& row, const Bytes& data, TimePoint now) {
    const auto fields = fields_in(data);
    if (row.is(Handling::input_list)) {
      const auto inputs = row.parse(to_text(decode(row, data).value_or("")));
      if (inputs) store(row.name, *inputs, now);
      return inputs.has_value();
    }
    if (row.is(Handling::date) || row.is(Handling::time)) return fields.size() == 3 && set_clock(row, fields, now);
    if (data.size() != 2 || fields.size() != 1) return false;
    store("tile_layout", fmt::format("{}x{}", fields[0] / 16, fields[0] % 16), now);
    store("tiling", fields[0] / 16 > 1 || fields[0] % 16 > 1, now);
    return true;
  }

  bool set_clock(const Property& row, const Fields& fields, TimePoint now) {
    const CivilTime clock{first_year + fields[0], {fields[1], fields[2]}, {fields[0], fields[1], fields[2]}};
    const bool is_date = row.is(Handling::date);
    if (is_date ? !clock.has_real_date() : !clock.has_real_time()) return false;
    if (is_date) year_ = clock.year;
    store(row.name, is_date ? to_text(clock.date) : to_text(clock.time), now);
    return true;
  }

  Answer use_slots(const TimerList& list, const Fields& fields, TimePoint now) {
    const auto& timers = *find_property(table(), "timers");
    if (!is_on() || lacks(timers) || fields.size() != 3) return std::nullopt;
    auto& entries = schedules_[list.on].entries;
    const bool by_index = fields[1] == 0xFF && fields[2] == 0xFF;
    if (const int slot = fields[0] - 0xF1; by_index && slot >= 0 && slot < usual_slots) {
      if (!will_state(timers)) return std::nullopt;
      const bool filled = slot < std::ssize(entries);
      return spelled({fields[0]}) + (filled ? spelled(entries[static_cast<std::size_t>(slot)], "") : "ffffff");
    }
    if (by_index && fields[0] == 0xE0 && writable_by("fb") != nullptr) {
      entries.clear();
    } else if (days_of(fields[0]) && fields[1] < 24 && fields[2] < 60 && std::ssize(entries) < usual_slots) {
      entries.push_back(fields);
    } else {
      return std::nullopt;
    }
    store_timers(now);
    return spelled(fields, "");
  }

  Answer use_main_switch(const TimerList& list, const Fields& fields, TimePoint now) {
    if (!is_on() || writable_by("fb") == nullptr || fields.size() != 1) return std::nullopt;
    auto& enabled = schedules_[list.on].enabled;
    if (fields[0] != 0xFF) {
      if (fields[0] > 1) return std::nullopt;
      enabled = fields[0] == 1;
      store_timers(now);
    }
    return enabled ? "01" : "00";
  }

  void store_timers(TimePoint now) {
    std::vector<PowerTimer> timers;
    for (const auto& list : timer_lists) {
      const auto& schedule = schedules_[list.on];
      for (const auto& entry : schedule.entries) {
        if (schedule.enabled) timers.push_back({list.on, {*days_of(entry[0]), entry[1], entry[2]}});
      }
    }
    store("timers", to_text(timers), now);
  }

  std::map<bool, Schedule> schedules_;  ///< by whether they switch on
  int year_ = 2024;
  bool was_on_ = true;
  bool obeying_ = false;
  unsigned rewordings_ = 0;
};

}  // namespace

std::unique_ptr<SimulatedDisplay> make_simulator(const PropertyTable& table, SimulatorOptions options) {
  return std::make_unique<LgSimulator>(table, std::move(options));
}

}  // namespace d2m::lg
