#include "drivers/file_protocol/byte_notation.hpp"

#include <fmt/core.h>

#include <stdexcept>

#include "drivers/bytes.hpp"
#include "model/text.hpp"

namespace d2m::file_protocol {
namespace {

constexpr std::int64_t widest_value = 48;

std::string placeholder(std::string_view inside) {
  if (is_one_of(inside, {"value", "request"})) return fmt::format("{{{}}}", inside);
  if (inside == "id") return "{id:02X}";
  const auto bytes = inside.starts_with("value:") ? parse_integer(inside.substr(6)).value_or(0) : 0;
  if (bytes < 1 || bytes > widest_value)
    throw std::invalid_argument{"braces hold id, request or value, which may have 1 to 48 bytes as in {value:2}"};
  return fmt::format("{{value:0{}X}}", 2 * bytes);
}

}  // namespace

std::string hex_template(std::string_view notation) {
  std::string text;
  for (notation = trim(notation); !notation.empty(); notation = trim(notation)) {
    const char opening = notation.front();
    std::size_t taken = 2;
    if (opening == '\'' || opening == '{') {
      const auto end = notation.find(opening == '{' ? '}' : '\'', 1);
      if (end == std::string_view::npos) throw std::invalid_argument{fmt::format("a {} is not closed", opening)};
      const auto inside = notation.substr(1, end - 1);
      text += opening == '{' ? placeholder(inside) : to_hex(inside, "");
      taken = end + 1;
    } else if (notation.starts_with("..")) {
      text += "{any}";
    } else {
      const auto digits = upper(notation.substr(0, 2));
      if (digits.size() < 2 || digits.find_first_not_of("0123456789ABCDEF?=") != std::string::npos) {
        throw std::invalid_argument{printable(notation.substr(0, 2)) +
                                    " is not a byte; write pairs of hex digits, and letters in single quotes"};
      }
      text += digits;
    }
    notation.remove_prefix(taken);
  }
  return text;
}

}  // namespace d2m::file_protocol
