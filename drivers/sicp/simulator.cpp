#include <fmt/core.h>

#include "drivers/sicp/sicp.hpp"
#include "drivers/sicp/values.hpp"
#include "drivers/sicp/volume_limits.hpp"

namespace d2m::sicp {
namespace {

constexpr std::size_t longest_label = 36;

/// Its clock stands still, and its timers never run.
class SicpSimulator final : public SimulatedDisplay {
 public:
  SicpSimulator(const Framing& framing, const PropertyTable& properties, SimulatorOptions settings)
      : SimulatedDisplay{properties, std::move(settings)}, framing_{framing} {
    preset("temperature", number(38));
    preset("android_build", "FB01.00");
    preset("tile_position", number(1));
    preset("tile_size", number(1));
    preset("volume_limits", "0,100,50");
    preset("operating_hours", number(1234));
    preset("model", "SIMULATED-55");
    preset("serial_number", fmt::format("SIM{:011}", address()));
    preset("firmware", "V1.0.0");
    preset("build_date", "2020-01-01");
    preset("protocol_version", "V1.88");
    preset("platform", "Simulator");
    preset("platform_version", "1.0");
    preset("failover_inputs", "hdmi1,hdmi2");
    preset("date", "01-01");
    preset("time", "12:00:00");
    preset("restart_schedule", "off");
    preset("power_on_delay", number(0));
    timers_.fill(from_hex("00 18 3C 18 3C 00 00"));
    timers_.front() = from_hex("01 06 1E 16 00 0A FF");
    preset("timers", timers_in_words());
  }

  /// Where the usual refusal of a read would deny the value for good, it claims not to have understood.
  Bytes refuse_for_now(ByteView bytes) override {
    const auto request = framing_.parse(bytes, options().dialect);
    if (request.id != address()) return {};
    const auto* asked = find_by_read_code(table(), to_hex(bytes_of({request.command}).append(request.data), ""));
    const bool denies = asked != nullptr && !asked->switches_power &&
                        framing_.status_of(framing_.code_of(Status::not_possible)) == Status::cancelled;
    return framing_.encode_reply(address(), status_message(denies ? Status::garbled : Status::not_possible),
                                 options().dialect);
  }

  /// One byte more, which pads a label. A block or a list stays as it is, since there the byte would be a value.
  Bytes reworded(Bytes reply) override {
    const auto frame = framing_.parse(reply, options().dialect);
    const auto command = bytes_of({frame.command});
    const auto* first = find_by_read_code(table(), to_hex(command));
    const bool length_counts = first != nullptr && (first->field || first->is(Handling::failover_list));
    if (length_counts || frame.data.size() >= longest_label) return reply;
    return framing_.encode_reply(address(), command + Bytes{frame.data} + ' ', options().dialect);
  }

 private:
  Bytes status_message(Status status) const { return bytes_of({status_report, framing_.code_of(status)}); }

  Bytes answer(ByteView bytes, TimePoint now) override {
    const auto request = framing_.parse(bytes, options().dialect);
    if (request.id != address() && request.id != everyone) return {};
    const auto message = xor_of(bytes) == 0 ? obey(request, now) : status_message(Status::garbled);
    return request.id == everyone ? Bytes{} : framing_.encode_reply(address(), message, options().dialect);
  }

  void changed(std::string_view name, TimePoint now) override {
    if (!is_mute_by_volume(*find_property(table(), "mute"))) return;
    const bool muted = value("mute") == Value{true};
    if (muted == (level_of("volume") == 0)) return;
    if (name == "volume") store("mute", !muted, now);
    if (name == "mute") store("volume", number(muted ? 0 : 50), now);
  }

  /// What a command carries, in wire order. A model that lacks a field lacks those after it too.
  std::vector<const Property*> fields(std::string Property::*column, const std::string& code) const {
    std::vector<const Property*> found;
    for (const auto& property : table()) {
      if (property.*column != code || is_mute_by_volume(property) || property.is(Handling::local_time)) continue;
      if (lacks(property) || (!is_on() && property.name != "power")) break;
      found.push_back(&property);
    }
    return found;
  }

  Bytes obey(const Frame& request, TimePoint now) {
    const auto command = bytes_of({request.command});
    const auto* first = find_by_read_code(table(), to_hex(command));
    const bool paged = first != nullptr && first->is(Handling::timers);
    const auto asked = fields(&Property::read_code, to_hex(command + Bytes{paged ? "" : request.data}, ""));
    if (!std::ranges::all_of(asked, [this](const auto* property) { return will_state(*property); }))
      return status_message(Status::not_possible);
    if (!asked.empty() && paged) {
      const auto page = static_cast<std::size_t>(big_endian(request.data));
      return page >= 1 && page <= timer_pages ? command + timers_.at(page - 1) : status_message(Status::not_possible);
    }
    if (!asked.empty()) {
      auto message = command;
      for (const auto* property : asked) message += data_of(*property);
      return message;
    }
    const auto written = fields(&Property::write_code, to_hex(command));
    if (!written.empty()) return status_message(set(written, request.data, now));
    return status_message(is_on() ? Status::unsupported : Status::not_possible);
  }

  Bytes data_of(const Property& property) const {
    const auto& held = value(property.name);
    if (property.is(Handling::date)) return encode_date(year_, parse_month_day(to_text(held)).value_or(MonthDay{}));
    auto data = encode_value(property, held);
    if (!property.is(Handling::source_block)) return data;
    if (data.size() == 4) data[0] = static_cast<char>(source_number_mark);
    return whole_source(data, {"\0\1\0", 3});
  }

  Status set(const std::vector<const Property*>& written, ByteView data, TimePoint now) {
    const auto& first = *written.front();
    if (first.field) return set_block(written, data, now);
    if (first.is(Handling::volume_limits)) return set_volume_limits(data, now);
    return apply(first, data, now) ? Status::completed : Status::not_possible;
  }

  bool apply(const Property& property, ByteView data, TimePoint now) {
    if (property.is(Handling::disable_timers)) return set_timer(data, now);
    if (property.type == Type::level) return apply_level(property, big_endian(data), now);
    if (property.type == Type::text) return set_text(property, data, now);
    if (!property.is(Handling::source_block)) return apply_code(property, to_hex(data, ""), now);
    if (data.size() != 4) return false;
    for (; !data.empty(); data.remove_suffix(1)) {
      if (apply_code(property, to_hex(data, ""), now)) return true;
    }
    return false;
  }

  bool set_text(const Property& property, ByteView data, TimePoint now) {
    const auto text = decode_value(property, data);
    if (!text || property.parse == nullptr || !property.parse(to_text(*text))) return false;
    const bool of_clock = property.is(Handling::date) || property.is(Handling::time);
    if (of_clock && value("auto_time") == Value{true}) return true;
    if (property.is(Handling::date)) year_ = decode_date(data).year;
    store(property.name, *text, now);
    return true;
  }

  bool set_timer(ByteView data, TimePoint now) {
    if (data.size() < fewest_timer_fields) return false;
    const std::size_t page = byte_at(data, 0) / 16;
    if (page < 1 || page > timer_pages) return false;
    timers_.at(page - 1) = bytes_of({byte_at(data, 0) % 16}).append(data.substr(1, fewest_timer_fields - 1));
    store("timers", timers_in_words(), now);
    return true;
  }

  std::string timers_in_words() const {
    std::vector<PowerTimer> all;
    for (const auto& page : timers_) {
      const auto edges = timer_edges(page).value();
      all.insert(all.end(), edges.begin(), edges.end());
    }
    return to_text(all);
  }

  Status set_block(const std::vector<const Property*>& written, ByteView data, TimePoint now) {
    if (data.size() != written.size()) return Status::garbled;
    for (const auto* property : written) {
      if (const auto status = check(*property, data.substr(*property->field, 1)); status != Status::completed) {
        return status;
      }
    }
    for (const auto* property : written) {
      const auto byte = data.substr(*property->field, 1);
      store(property->name, property->type == Type::level ? big_endian(byte) : property->value_of(to_hex(byte)), now);
    }
    return Status::completed;
  }

  Status check(const Property& property, ByteView byte) const {
    if (property.type != Type::level)
      return property.knows_code(to_hex(byte)) ? Status::completed : Status::not_possible;
    const auto limits = property.name == "volume" ? encode_volume_limits(to_text(value("volume_limits")))
                                                  : bytes_of({property.min, property.max});
    if (byte_at(byte, 0) < byte_at(limits, 0)) return Status::under_limit;
    return byte_at(byte, 0) > byte_at(limits, 1) ? Status::over_limit : Status::completed;
  }

  Status set_volume_limits(ByteView data, TimePoint now) {
    if (data.size() != 3) return Status::garbled;
    const auto limits =
        parse_volume_limits(fmt::format("{},{},{}", byte_at(data, 0), byte_at(data, 1), byte_at(data, 2)));
    if (limits) store("volume_limits", *limits, now);
    return limits ? Status::completed : Status::not_possible;
  }

  const Framing& framing_;
  int year_ = 2020;
  std::array<Bytes, timer_pages> timers_;
};

}  // namespace

std::unique_ptr<SimulatedDisplay> make_simulator(const Framing& framing, const PropertyTable& table,
                                                 SimulatorOptions options) {
  return std::make_unique<SicpSimulator>(framing, table, std::move(options));
}

}  // namespace d2m::sicp
