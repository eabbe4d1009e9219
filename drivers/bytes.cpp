#include "drivers/bytes.hpp"

#include <stdexcept>

#include "model/text.hpp"

namespace d2m {

Bytes bytes_of(std::initializer_list<std::int64_t> values) {
  Bytes bytes;
  for (const auto value : values) bytes += static_cast<char>(value & 0xFF);
  return bytes;
}

std::int64_t big_endian(ByteView bytes) {
  std::int64_t value = 0;
  for (const char byte : bytes.substr(0, 7)) value = value * 256 + static_cast<std::uint8_t>(byte);
  return value;
}

std::uint8_t xor_of(ByteView bytes) {
  std::uint8_t sum = 0;
  for (const char byte : bytes) sum ^= static_cast<std::uint8_t>(byte);
  return sum;
}

std::string to_hex(ByteView bytes, std::string_view separator) {
  constexpr std::string_view digits = "0123456789ABCDEF";
  std::string hex;
  for (std::size_t i = 0; i < bytes.size(); ++i) {
    if (i > 0) hex += separator;
    hex += digits[byte_at(bytes, i) / 16];
    hex += digits[byte_at(bytes, i) % 16];
  }
  return hex;
}

std::string marked_hex(ByteView bytes) { return bytes.empty() ? "" : "0x" + to_hex(bytes, ""); }

Bytes from_hex(std::string_view hex) {
  Bytes bytes;
  for (hex = trim(hex); !hex.empty(); hex = trim(hex.substr(2))) {
    const auto byte = hex.size() < 2 ? std::nullopt : parse_integer(hex.substr(0, 2), 16);
    if (!byte) throw std::invalid_argument("not hex: " + std::string{hex});
    bytes += static_cast<char>(*byte);
  }
  return bytes;
}

std::string wire_text(ByteView bytes) {
  std::string text{bytes};
  std::erase(text, '\0');
  return printable(trim(text));
}

}  // namespace d2m
