#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <variant>

namespace d2m {

/// A switch is a bool, a level or count a number, and everything else text. Only the bridge's counts have fractions.
using Value = std::variant<bool, std::int64_t, std::string, double>;

inline Value number(std::int64_t value) { return value; }

/// For people: "ON", "40", "hdmi1".
std::string to_text(const Value& value);

/// The token for a code that a property's table lacks: "COM" gives "unknown_com".
Value unknown_code(std::string_view code);
bool is_unknown_code(const Value& value);

}  // namespace d2m
