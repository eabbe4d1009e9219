#pragma once

#include "drivers/bytes.hpp"
#include "model/property.hpp"

// A row's value and its bytes.
namespace d2m::samsung_mdc {

inline constexpr int ticks_per_hour = 6;

const std::vector<Option>& inputs();

std::optional<std::string> parse_input_pair(std::string_view text);
std::optional<std::string> parse_url(std::string_view text);
/// Sources disagree on which half of the byte is the columns, so only a square wall is safe.
std::optional<std::string> parse_wall_size(std::string_view text);

/// From all the data of a reply. Nothing if the value is not there, or not available.
std::optional<Value> decode_value(const Property& property, ByteView data);
/// The row's own bytes, without the rest of its block.
Bytes encode_value(const Property& property, const Value& value);

}  // namespace d2m::samsung_mdc
