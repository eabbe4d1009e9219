#pragma once

#include <cstdint>
#include <initializer_list>
#include <string>
#include <string_view>

namespace d2m {

using Bytes = std::string;
using ByteView = std::string_view;

inline std::uint8_t byte_at(ByteView bytes, std::size_t index) { return static_cast<std::uint8_t>(bytes.at(index)); }

/// The low byte of each value.
Bytes bytes_of(std::initializer_list<std::int64_t> values);

/// The bytes as one number, high byte first. At most seven count.
std::int64_t big_endian(ByteView bytes);

std::uint8_t xor_of(ByteView bytes);

/// "A6 01 00", or with an empty separator a table's code, "A60100".
std::string to_hex(ByteView bytes, std::string_view separator = " ");

/// For a trace, where "23" would pass for a decimal number: "0x23". Empty for no bytes.
std::string marked_hex(ByteView bytes);

/// The reverse of to_hex, with or without spaces. For literals: throws on anything else.
Bytes from_hex(std::string_view hex);

/// Text that a display sent, without padding and safe to publish.
std::string wire_text(ByteView bytes);

}  // namespace d2m
