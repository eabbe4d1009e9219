#include "drivers/loose_reply.hpp"

#include "model/text.hpp"

namespace d2m::loose {
namespace {

constexpr std::size_t longest_line = 64;
constexpr std::size_t value_width = 3;

ByteView after_spaces(ByteView text) { return text.substr(std::min(text.find_first_not_of(" \t"), text.size())); }

ByteView before_asterisks(ByteView word) { return word.substr(0, word.find_last_not_of('*') + 1); }

/// "-ON", "ON*" and "on" are one code.
Bytes unpadded(ByteView code) { return upper(before_asterisks(code.substr(code.starts_with('-') ? 1 : 0))); }

std::optional<Value> number_in(ByteView text) {
  const auto word = first_word(text);
  const bool padded = text.size() == value_width && trim(text) == word && (word == "0" || !word.starts_with('0'));
  const auto amount = word.size() == value_width || padded ? parse_integer(before_asterisks(word)) : std::nullopt;
  return amount ? std::optional<Value>{*amount} : std::nullopt;
}

bool looks_like_code(ByteView text) {
  const auto word = first_word(text);
  const bool starts_sentence = trim(text) != word && std::ranges::none_of(word, is_digit);
  return word.size() == value_width && printable(word) == word && !starts_sentence &&
         !is_one_of(upper(word), {"ERR", "N/A", "NAK"});
}

}  // namespace

Scan scan_line(ByteView head, bool (*understood)(ByteView line)) {
  for (std::size_t i = 0; i < longest_line; ++i) {
    if (i == head.size()) return {Scan::incomplete};
    if (byte_at(head, i) >= 0x80) break;
    if (head[i] != '\r' && head[i] != '\n') continue;
    return understood(head.substr(0, i + 1)) ? Scan{Scan::frame, i + 1} : Scan{Scan::junk};
  }
  return {Scan::junk};
}

ByteView take(ByteView& text, std::size_t count) {
  const auto field = after_spaces(text).substr(0, count);
  text = after_spaces(text).substr(field.size());
  return field;
}

bool skip(ByteView& text, ByteView word) {
  auto rest = text;
  if (upper(take(rest, word.size())) != upper(word)) return false;
  text = rest;
  return true;
}

ByteView first_word(ByteView text) {
  text = after_spaces(text);
  // Within a value's own three characters, punctuation is part of the code.
  return text.substr(0, std::min(text.find_first_of(" \t"), text.find_first_of(",;:", value_width)));
}

const Option* option_in(const Property& property, ByteView text) {
  const auto& options = property.options;
  auto found = std::ranges::find(options, text, &Option::code);
  if (found == options.end()) {
    found =
        std::ranges::find(options, unpadded(first_word(text)), [](const auto& each) { return unpadded(each.code); });
  }
  return found == options.end() ? nullptr : &*found;
}

std::optional<Value> value_in(const Property& property, ByteView text) {
  if (property.type == Type::level || property.type == Type::count) return number_in(text);
  if (property.type == Type::text) return wire_text(text.size() == value_width ? text : first_word(text));
  if (const auto* option = option_in(property, text)) return property.value_of(option->code);
  if (property.switches_power || !looks_like_code(text)) return std::nullopt;
  return unknown_code(first_word(text));
}

Outcome no_value(const Property& property, ByteView text) {
  const auto answer = "the display answered \"" + wire_text(text) + "\", which is ";
  if (property.switches_power) return {Outcome::not_now, answer + "neither on nor off"};
  return {Outcome::refused, answer + "no value of " + property.name};
}

bool suits_broadcast(const Property& property) {
  const bool setting = property.type == Type::on_off || property.type == Type::level || property.type == Type::choice;
  return setting && property.readable() && !property.command_line_only;
}

}  // namespace d2m::loose
