#include "drivers/samsung_mdc/timing.hpp"

#include <algorithm>

#include "drivers/samsung_mdc/framing.hpp"

namespace d2m::samsung_mdc {
namespace {

constexpr std::size_t place_of_second = 3;
constexpr std::size_t on_enabled = 3;
constexpr std::size_t off_enabled = 7;
constexpr std::size_t first_repeat = 8;

/// Hours past 12 need no half of the day.
int hour_of_day(int hour, int is_am) { return hour > 12 ? hour : hour % 12 + (is_am == 0 ? 12 : 0); }

/// A repeat code, and a mask that starts with Sunday.
std::optional<Weekdays> timer_days(std::size_t repeat, unsigned mask) {
  constexpr std::array<Weekdays, 5> fixed{0, every_day, 0x1F, 0x3F, 0x60};
  if (repeat < fixed.size()) return fixed.at(repeat);
  if (repeat > fixed.size()) return std::nullopt;
  return (mask >> 1U & 0x3FU) | (mask & 1U) << 6U;
}

/// The weekly restart has Monday in bit 6 and Sunday in bit 0.
Weekdays mirrored(Weekdays days) {
  Weekdays result = 0;
  for (unsigned day = 0; day < 7; ++day) result |= (days >> day & 1U) << (6 - day);
  return result;
}

}  // namespace

std::optional<CivilTime> decode_clock(std::string_view code, ByteView fields) {
  Bytes all{fields};
  if (code == old_clock_code && all.size() > place_of_second) all.insert(place_of_second, 1, '\0');
  if (all.size() < 8 || byte_at(all, 0) == not_available) return std::nullopt;
  return CivilTime{static_cast<int>(big_endian(all.substr(5, 2))),
                   {byte_at(all, 4), byte_at(all, 0)},
                   {hour_of_day(byte_at(all, 1), byte_at(all, 7)), byte_at(all, 2), byte_at(all, place_of_second)}};
}

Bytes encode_clock(std::string_view code, const CivilTime& clock) {
  const auto& [year, date, time] = clock;
  auto fields = bytes_of({date.day, (time.hour + 11) % 12 + 1, time.minute, time.second, date.month, year / 256, year,
                          time.hour < 12 ? 1 : 0});
  if (code == old_clock_code) fields.erase(place_of_second, 1);
  return fields;
}

std::optional<std::size_t> timer_slot(std::string_view code) {
  const auto* found = std::ranges::find(timer_codes, code);
  if (found == timer_codes.end()) return std::nullopt;
  return static_cast<std::size_t>(found - timer_codes.begin());
}

bool is_timer_enabled(ByteView fields) { return fields.at(on_enabled) == 1 || fields.at(off_enabled) == 1; }

Bytes disabled_timer(Bytes fields) {
  fields.at(on_enabled) = fields.at(off_enabled) = 0;
  return fields;
}

std::optional<std::vector<PowerTimer>> timer_edges(ByteView fields) {
  std::vector<PowerTimer> edges;
  for (const auto enabled : {on_enabled, off_enabled}) {
    if (fields.at(enabled) != 1) continue;
    const auto repeat = first_repeat + (enabled == off_enabled && fields.size() >= long_timer_fields ? 2 : 0);
    const auto days = timer_days(byte_at(fields, repeat), byte_at(fields, repeat + 1));
    if (!days) return std::nullopt;
    const bool on_no_day = *days == 0 && fields[repeat] != 0;
    if (on_no_day) continue;
    const auto time = fields.substr(enabled - 3);
    edges.push_back(
        {enabled == on_enabled, {*days, hour_of_day(byte_at(time, 0), byte_at(time, 2)), byte_at(time, 1)}});
  }
  return edges;
}

std::optional<Value> decode_restart(ByteView fields) {
  if (fields.size() < 3) return std::nullopt;
  const auto days = mirrored(byte_at(fields, 0));
  return days == 0 ? "off" : to_text(WeeklyTime{days, byte_at(fields, 1), byte_at(fields, 2)});
}

Bytes encode_restart(std::string_view schedule) {
  const auto time = parse_weekly_time(schedule).value_or(WeeklyTime{.days = 0});
  return bytes_of({mirrored(time.days), time.hour, time.minute});
}

}  // namespace d2m::samsung_mdc
