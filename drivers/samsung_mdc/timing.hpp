#pragma once

#include <array>

#include "drivers/civil_time.hpp"
#include "model/timers.hpp"

// The fields of the clock, the timers and the weekly restart.
namespace d2m::samsung_mdc {

inline constexpr std::string_view clock_code = "C5";
/// For models up to 2013, which keep no seconds.
inline constexpr std::string_view old_clock_code = "A7";
inline bool is_clock_code(std::string_view code) { return code == clock_code || code == old_clock_code; }

/// Nothing if fields are missing or not available.
std::optional<CivilTime> decode_clock(std::string_view code, ByteView fields);
Bytes encode_clock(std::string_view code, const CivilTime& clock);

inline constexpr std::array<std::string_view, 7> timer_codes{"A4", "A5", "A6", "AB", "AC", "AD", "AE"};
inline constexpr std::size_t fewest_timer_fields = 13;
/// This form gives the off timer days of its own.
inline constexpr std::size_t long_timer_fields = 15;

std::optional<std::size_t> timer_slot(std::string_view code);
bool is_timer_enabled(ByteView fields);
Bytes disabled_timer(Bytes fields);
std::optional<std::vector<PowerTimer>> timer_edges(ByteView fields);

std::optional<Value> decode_restart(ByteView fields);
Bytes encode_restart(std::string_view schedule);

}  // namespace d2m::samsung_mdc
