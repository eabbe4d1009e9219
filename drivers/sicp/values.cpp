#include "drivers/sicp/values.hpp"

#include "drivers/sicp/volume_limits.hpp"
#include "model/input_list.hpp"
#include "model/text.hpp"

namespace d2m::sicp {
namespace {

constexpr std::size_t source_fields = 4;
/// Behind the mark, the numbers up to this one name different sources on different models.
constexpr std::uint8_t last_disputed_number = 0x05;
constexpr std::uint8_t no_sensor = 0xFF;

/// The failover list has a numbering of its own.
const Property& failover_input() {
  // clang-format off
  static const Property row = choice("input", {
      {"hdmi1", "00"}, {"component1", "01"}, {"video1", "02"}, {"displayport1", "03"}, {"dvi1", "04"}, {"vga1", "05"},
      {"ops1", "06"}, {"usb1", "07"}, {"browser", "08"}, {"smartcms", "09"}, {"internal_storage", "0A"},
      {"media_server", "0B"}, {"hdmi2", "0C"}, {"hdmi3", "0D"}, {"usb_playlist", "0E"}, {"usb_autoplay", "0F"},
      {"media_player", "10"}, {"pdf_player", "11"}, {"custom", "12"}, {"hdmi4", "13"}, {"vga2", "14"}, {"vga3", "15"},
      {"whiteboard", "16"}, {"cmnd", "17"}, {"home", "18"}, {"usb_c1", "19"}, {"kiosk", "1A"}, {"smart_info", "1B"},
      {"tv", "1C"}, {"google_cast", "1D"}, {"interact", "1E"}, {"usb_c2", "1F"}});
  // clang-format on
  return row;
}

/// The longest code that the data starts with.
const Option* source_at(const Property& input, ByteView data) {
  const auto stated = to_hex(data, "");
  const Option* found = nullptr;
  for (const auto& option : input.options) {
    if (stated.starts_with(option.code) && (found == nullptr || option.code.size() > found->code.size()))
      found = &option;
  }
  return found;
}

Value decode_source(const Property& input, ByteView data) {
  if (const auto* source = source_at(input, data)) return source->token;
  if (byte_at(data, 0) != source_number_mark || data.size() == 1) return unknown_code(to_hex(data.substr(0, 1)));
  const auto number = to_hex(data.substr(1, 1));
  for (const auto& [token, code] : input.options) {
    if (code.size() == 2 * source_fields && code.compare(2, 2, number) == 0) return token;
  }
  if (byte_at(data, 1) > last_disputed_number && input.knows_code(number)) return input.value_of(number);
  return unknown_code(to_hex(data.substr(0, 2), ""));
}

/// An input that comes again adds nothing to the order.
Value decode_failover_inputs(ByteView codes) {
  std::vector<std::string> inputs;
  for (std::size_t i = 0; i < codes.size(); ++i) {
    auto input = to_text(failover_input().value_of(to_hex(codes.substr(i, 1))));
    if (!lists(inputs, input)) inputs.push_back(std::move(input));
  }
  return printable(join(inputs, ","), 250);
}

/// Hour 24 and minute 60 stand for a time that is not set.
std::optional<TimeOfDay> time_at(ByteView fields, std::size_t place) {
  if (fields.size() < place + 2 || byte_at(fields, place) == 24 || byte_at(fields, place + 1) == 60)
    return std::nullopt;
  return TimeOfDay{byte_at(fields, place), byte_at(fields, place + 1)};
}

std::optional<Value> decode_text(const Property& property, ByteView data) {
  if (property.is(Handling::usual)) return wire_text(data);
  if (property.is(Handling::failover_list) && !data.empty()) return decode_failover_inputs(data);
  if (property.is(Handling::date) && data.size() >= date_fields) return to_text(decode_date(data).date);
  if (const auto time = time_at(data, 0); property.is(Handling::time) && time) return to_text(*time);
  if (!property.is(Handling::daily_time) || data.size() < 3) return std::nullopt;
  const auto time = time_at(data, 1);
  return data[0] != 0 && time ? to_text(WeeklyTime{every_day, time->hour, time->minute}) : "off";
}

Bytes encode_text(const Property& property, const std::string& text) {
  if (property.is(Handling::volume_limits)) return encode_volume_limits(text);
  if (property.is(Handling::time)) {
    const auto time = parse_time_of_day(text).value_or(TimeOfDay{24, 60});
    return bytes_of({time.hour, time.minute});
  }
  if (property.is(Handling::daily_time)) {
    const auto time = parse_weekly_time(text);
    return time ? bytes_of({1, time->hour, time->minute}) : Bytes(3, '\0');
  }
  if (!property.is(Handling::failover_list)) return text;
  Bytes codes;
  for (const auto input : split(text, ',')) codes += from_hex(failover_input().code_of(std::string{input}));
  return codes;
}

}  // namespace

std::optional<Value> decode_value(const Property& property, ByteView data) {
  if (property.type == Type::text) return decode_text(property, data);
  const auto field = property.field.value_or(0);
  if (field >= data.size()) return std::nullopt;
  if (property.is(Handling::source_block)) return decode_source(property, data.substr(field));
  if (property.is(Handling::two_bytes)) return big_endian(data.substr(0, 2));
  if (property.type == Type::count && !property.field) return big_endian(data);
  const auto byte = byte_at(data, field);
  if (property.type == Type::level || property.type == Type::count) return number(byte);
  if (is_mute_by_volume(property)) return byte == 0;
  if (property.is(Handling::needs_sensor) && byte == no_sensor) return std::nullopt;
  const auto code = to_hex(bytes_of({byte & (property.is(Handling::low_nibble) ? 0x0F : 0xFF)}));
  if (property.switches_power && !property.knows_code(code)) return std::nullopt;
  return property.value_of(code);
}

Bytes encode_value(const Property& property, const Value& value) {
  if (property.type == Type::text) return encode_text(property, to_text(value));
  const auto* level = std::get_if<std::int64_t>(&value);
  if (level == nullptr) return from_hex(property.code_of(value));
  return property.type == Type::count && !property.field ? bytes_of({*level / 256, *level}) : bytes_of({*level});
}

Bytes whole_source(ByteView code, ByteView usual_rest) {
  const auto missing = source_fields - std::clamp<std::size_t>(code.size(), 1, source_fields);
  return Bytes{code}.append(usual_rest.substr(usual_rest.size() - missing));
}

std::optional<std::string> parse_failover_inputs(std::string_view text) {
  return parse_input_list(text, failover_input().options, 1, most_failover_inputs);
}

std::optional<std::string> parse_daily_restart(std::string_view text) {
  if (lower(text) == "off") return "off";
  const auto time = parse_weekly_time(text);
  return time && time->days == every_day ? std::optional{to_text(*time)} : std::nullopt;
}

CivilTime decode_date(ByteView fields) {
  return {.year = byte_at(fields, 3) * 100 + byte_at(fields, 2), .date = {byte_at(fields, 1), byte_at(fields, 0)}};
}

Bytes encode_date(int year, MonthDay date) { return bytes_of({date.day, date.month, year % 100, year / 100}); }

bool is_timer_enabled(ByteView fields) { return (byte_at(fields, 0) & 0x0FU) != 0; }

std::optional<std::vector<PowerTimer>> timer_edges(ByteView fields) {
  std::vector<PowerTimer> edges;
  const unsigned mask = byte_at(fields, 6);
  const bool weekly = (mask & 1U) != 0;
  if (!is_timer_enabled(fields) || mask == 1) return edges;
  for (const bool on : {true, false}) {
    if (const auto time = time_at(fields, on ? 1 : 3))
      edges.push_back({on, {weekly ? mask >> 1U : 0, time->hour, time->minute}});
  }
  return edges;
}

}  // namespace d2m::sicp
