#include "drivers/file_protocol/rows.hpp"

#include <fmt/core.h>

#include "drivers/file_protocol/codes.hpp"
#include "model/text.hpp"

namespace d2m::file_protocol {
namespace {

std::optional<std::int64_t> channel_part(std::string_view digits, int lowest, int highest) {
  const auto part = digits.size() <= 3 && std::ranges::all_of(digits, is_digit) ? parse_integer(digits) : std::nullopt;
  return part && *part >= lowest && *part <= highest ? part : std::nullopt;
}

std::optional<std::string> parse_channel(std::string_view text) {
  const auto mark = text.find_first_of(".-");
  const auto first = channel_part(text.substr(0, mark), 1, mark == std::string_view::npos ? 135 : 99);
  if (!first) return std::nullopt;
  if (mark == std::string_view::npos) return std::to_string(*first);
  const auto second = channel_part(text.substr(mark + 1), 0, 99);
  return second ? std::optional{fmt::format("{}.{}", *first, *second)} : std::nullopt;
}

std::string channel_line(const Property& property, std::string_view channel, int id) {
  const auto parts = split(channel, '.');
  const auto first = *parse_integer(parts.front());
  if (parts.size() == 1) return Template{property.write_code, id}.with_number(first);
  return Template{*own_write(property, two_part), id}.with_number(first * 100 + *parse_integer(parts.back()));
}

}  // namespace

const RowDetails& details_of(const Property& property) {
  static const RowDetails none;
  return property.details ? *property.details : none;
}

const std::vector<Option>& read_codes_of(const Property& property) {
  const auto& own = details_of(property).read_codes;
  return own.empty() ? property.options : own;
}

const std::vector<Option>& unasked_codes_of(const Property& property) {
  const auto& own = details_of(property).unasked_codes;
  return own.empty() ? read_codes_of(property) : own;
}

void take_channels(Property& property) {
  property.parse = parse_channel;
  property.format = "a channel from 1 to 135, or one of two parts from 1.0 to 99.99, such as 7.2";
  property.handling = static_cast<int>(Handling::channel);
}

const std::string* own_write(const Property& property, std::string_view token) {
  const auto found = std::ranges::find(property.own_writes, token, &Option::token);
  return found == property.own_writes.end() ? nullptr : &found->code;
}

bool has_no_code(const Property& property, const Value& value) {
  const auto& details = details_of(property);
  if (!details.read_codes.empty()) {
    return to_text(value) != details.otherwise &&
           std::ranges::count(details.read_codes, to_text(value), &Option::token) == 0;
  }
  // Its request stands in the table for want of a code.
  const auto* request = property.options.empty() ? nullptr : own_write(property, to_text(value));
  return request != nullptr && *request == property.code_of(value);
}

std::string write_line(const Syntax& syntax, const Property& property, const Value& value, int id) {
  if (property.is(Handling::channel)) return channel_line(property, to_text(value), id);
  if (const auto* own = own_write(property, to_text(value))) return syntax.pattern(*own, id).with_code({});
  const auto request = syntax.pattern(property.write_code, id);
  return Codes{syntax, property, request, property.options}.line_with(value);
}

}  // namespace d2m::file_protocol
