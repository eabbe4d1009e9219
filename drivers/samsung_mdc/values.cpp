#include "drivers/samsung_mdc/values.hpp"

#include <fmt/core.h>

#include "drivers/samsung_mdc/framing.hpp"
#include "drivers/samsung_mdc/samsung_mdc.hpp"
#include "drivers/samsung_mdc/timing.hpp"
#include "model/input_list.hpp"
#include "model/text.hpp"

namespace d2m::samsung_mdc {
namespace {

constexpr std::size_t longest_url = 200;
constexpr int widest_wall = 15;

const Property& failover_input() {
  static const Property row = choice("input", inputs()).also("any", "00");
  return row;
}

Value gravest_fault(ByteView health) {
  Value state = "ok";
  for (const auto& [token, place] : fault_fields) {
    if (place >= health.size() || byte_at(health, place) == not_available) continue;
    if (health[place] == 1) return std::string{token};
    if (byte_at(health, place) > 2) state = unknown_code(to_hex(health.substr(place, 1)));
  }
  return state;
}

Value decode_wall_size(ByteView size) {
  const int side = byte_at(size, 0) / 16;
  if (byte_at(size, 0) % 16 != side) return unknown_code(to_hex(size.substr(0, 1)));
  return side == 0 ? "off" : fmt::format("{0}x{0}", side);
}

std::optional<Value> decode_input_pair(ByteView pair) {
  if (pair.size() < 2) return std::nullopt;
  const auto name = [pair](std::size_t i) { return to_text(failover_input().value_of(to_hex(pair.substr(i, 1)))); };
  return name(0) + "," + name(1);
}

/// Unlike a label, it may be longer than `wire_text` allows.
Value decode_url(ByteView data) { return printable(trim(data.substr(0, data.find('\0'))), 250); }

}  // namespace

const std::vector<Option>& inputs() {
  // clang-format off
  static const std::vector<Option> options{
      {"hdmi1", "21"}, {"hdmi2", "23"}, {"hdmi3", "31"}, {"hdmi4", "33"}, {"displayport1", "25"},
      {"displayport2", "26"}, {"displayport3", "27"}, {"dvi1", "18"}, {"vga1", "14"}, {"rgb1", "1E"},
      {"svideo1", "04"}, {"component1", "08"}, {"video1", "0C"}, {"video2", "0D"}, {"tv", "40"}, {"ops1", "50"},
      {"hdbaset", "55"}, {"magicinfo", "20"}, {"magicinfo_s", "60"}, {"mirroring", "61"}, {"internal_storage", "62"},
      {"url_launcher", "63"}, {"browser", "65"}, {"scart1", "0E"}, {"analog_tv", "30"}, {"ocm", "56"},
      {"whiteboard", "64"}, {"remote_workspace", "66"},
      {"hdmi1", "22"}, {"hdmi2", "24"}, {"hdmi3", "32"}, {"hdmi4", "34"}, {"dvi1", "1F"}};
  // clang-format on
  return options;
}

std::optional<std::string> parse_input_pair(std::string_view text) {
  const auto pair = parse_input_list(text, failover_input().options, 2, 2);
  return pair && pair->ends_with(",any") ? std::nullopt : pair;
}

std::optional<std::string> parse_url(std::string_view text) {
  const auto fits = [](char c) { return c > ' ' && c <= '~' && c != '<' && c != '>' && c != '"'; };
  if (text.size() > longest_url || !std::ranges::all_of(text, fits)) return std::nullopt;
  const auto scheme_end = text.find("://");
  if (scheme_end == std::string_view::npos || !is_one_of(lower(text.substr(0, scheme_end)), {"http", "https"}))
    return std::nullopt;
  const auto rest = text.substr(scheme_end + 3);
  if (rest.empty() || (!is_alphanumeric(rest.front()) && rest.front() != '[')) return std::nullopt;
  return std::string{text};
}

std::optional<std::string> parse_wall_size(std::string_view text) {
  const auto typed = lower(text);
  for (int side = 1; side <= widest_wall; ++side) {
    if (auto size = fmt::format("{0}x{0}", side); size == typed) return size;
  }
  return std::nullopt;
}

std::optional<Value> decode_value(const Property& property, ByteView data) {
  // These take more than one reply's data.
  if (property.is(Handling::date) || property.is(Handling::time) || property.is(Handling::timers)) return std::nullopt;
  if (property.parse == parse_url) return decode_url(data);
  if (property.type == Type::text && property.is(Handling::usual)) return wire_text(data);
  const auto field = property.field.value_or(0);
  if (field >= data.size()) return std::nullopt;
  const auto own = data.substr(field);
  if (property.is(Handling::gravest_fault)) return gravest_fault(data);
  if (property.is(Handling::ten_minute_ticks)) return big_endian(data) / ticks_per_hour;
  if (property.is(Handling::wall_size)) return decode_wall_size(own);
  if (property.is(Handling::two_bytes)) {
    if (own.size() < 2 || own.starts_with("\xFF\xFF")) return std::nullopt;
    return big_endian(own.substr(0, 2));
  }
  if (byte_at(own, 0) == not_available) return std::nullopt;
  if (property.is(Handling::input_pair)) return decode_input_pair(own);
  if (property.is(Handling::weekly_time)) return decode_restart(own);
  if (property.is(Handling::signed_byte)) return number(static_cast<std::int8_t>(byte_at(own, 0)));
  if (property.type == Type::level || property.type == Type::count) return number(byte_at(own, 0));
  const auto code = to_hex(own.substr(0, 1));
  if (property.switches_power && !property.knows_code(code)) return std::nullopt;
  return property.value_of(code);
}

Bytes encode_value(const Property& property, const Value& value) {
  if (const auto* level = std::get_if<std::int64_t>(&value)) {
    return property.is(Handling::two_bytes) ? bytes_of({*level / 256, *level}) : bytes_of({*level});
  }
  if (property.type != Type::text) return from_hex(property.code_of(value));
  auto text = to_text(value);
  if (property.is(Handling::weekly_time)) return encode_restart(text);
  if (property.is(Handling::wall_size)) return bytes_of({parse_integer(split(text, 'x').front()).value_or(0) * 0x11});
  if (!property.is(Handling::input_pair)) return text;
  Bytes codes;
  for (const auto input : split(text, ',')) codes += from_hex(failover_input().code_of(std::string{input}));
  return codes;
}

}  // namespace d2m::samsung_mdc
