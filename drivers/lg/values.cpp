#include "drivers/lg/values.hpp"

#include <fmt/core.h>

#include "drivers/lg/framing.hpp"
#include "drivers/lg/lg.hpp"
#include "model/text.hpp"

namespace d2m::lg {
namespace {

std::optional<Value> wide_number_in(ByteView data) {
  constexpr std::size_t most_digits = 8;
  const auto words = hex_words(data);
  if (words.size() != 1 || words.front().size() > most_digits) return std::nullopt;
  return *parse_integer(words.front(), 16);
}

std::optional<Value> fastest_fan_in(const Fields& fields) {
  if (fields.empty() || fields.size() % 2 != 0) return std::nullopt;
  int fastest = 0;
  for (std::size_t at = 0; at < fields.size(); at += 2) fastest = std::max(fastest, fields[at] * 256 + fields[at + 1]);
  return number(fastest);
}

std::optional<Value> input_list_in(const Fields& fields) {
  if (fields.empty()) return std::nullopt;
  std::vector<std::string> inputs;
  for (const int field : fields) {
    if (field != 0 && field != 0xFF) inputs.push_back(to_text(failover_choices().value_of(spelled({field}))));
  }
  return inputs.empty() ? "none" : join(inputs, ",");
}

std::optional<Value> text_in(const Property& property, ByteView data) {
  const auto fields = fields_in(data);
  if (property.is(Handling::input_list)) return input_list_in(fields);
  if (property.is(Handling::dotted_version)) {
    if (fields.size() == 3) return spelled(fields, ".");
    if (fields.size() == 1) return std::nullopt;  // the answer to `kz`
  }
  // There is no telling which of several words is the text.
  if (lists(data, ' ')) return std::nullopt;
  return wire_text(data);
}

}  // namespace

std::optional<Value> decode(const Property& property, ByteView data) {
  if (property.type == Type::text) return text_in(property, data);
  if (property.is(Handling::wide_number)) return wide_number_in(data);
  const auto fields = fields_in(data);
  if (property.is(Handling::fastest_fan)) return fastest_fan_in(fields);
  // An answer of another length is to another command that ends in the same letter.
  const auto place = property.field.value_or(0);
  const auto fewest = property.is(Handling::tile_state) ? std::max<std::size_t>(place + 1, 3) : place + 1;
  if (fields.size() < fewest || (!property.field && fields.size() > 1)) return std::nullopt;
  if (property.type == Type::level || property.type == Type::count) return number(fields[place]);
  return property.value_of(spelled({fields[place]}));
}

Bytes data_for(const Property& property, const Value& value) {
  if (property.type == Type::level) return fmt::format("{:02x}", std::get<std::int64_t>(value));
  if (property.type != Type::text) return property.code_of(value);
  const auto written = to_text(value);
  if (property.is(Handling::input_list)) {
    std::vector<std::string> codes;
    for (const auto input : split(written, ',')) codes.push_back(failover_choices().code_of(std::string{input}));
    return join(codes, " ");
  }
  const auto sizes = split(written, 'x');
  return fmt::format("{:x}{:x}", *parse_integer(sizes[0]), *parse_integer(sizes[1]));
}

}  // namespace d2m::lg
