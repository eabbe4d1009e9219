#pragma once

#include "drivers/civil_time.hpp"
#include "drivers/sicp/sicp.hpp"
#include "model/timers.hpp"

// A row's value and its bytes.
namespace d2m::sicp {

/// From all the data of a report. Nothing if the value is not there.
std::optional<Value> decode_value(const Property& property, ByteView data);
/// The row's own bytes, without the rest of its block.
Bytes encode_value(const Property& property, const Value& value);

/// A source has four bytes. A code that gives fewer is filled up from the three that usually follow the first.
Bytes whole_source(ByteView code, ByteView usual_rest);
/// Some models report the second byte of the source that was set, behind this mark.
inline constexpr std::uint8_t source_number_mark = 0xFD;

inline constexpr std::size_t most_failover_inputs = 14;
std::optional<std::string> parse_failover_inputs(std::string_view text);
std::optional<std::string> parse_daily_restart(std::string_view text);

inline constexpr std::size_t date_fields = 4;
/// The date and the year.
CivilTime decode_date(ByteView fields);
Bytes encode_date(int year, MonthDay date);

inline constexpr std::size_t timer_pages = 7;
inline constexpr std::size_t fewest_timer_fields = 7;
bool is_timer_enabled(ByteView fields);
std::optional<std::vector<PowerTimer>> timer_edges(ByteView fields);

}  // namespace d2m::sicp
