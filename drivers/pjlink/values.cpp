#include "drivers/pjlink/values.hpp"

#include "drivers/pjlink/framing.hpp"
#include "drivers/pjlink/pjlink.hpp"
#include "model/text.hpp"

namespace d2m::pjlink {
namespace {

bool starts_with_digit(ByteView word) { return !word.empty() && is_digit(word.front()); }

std::vector<std::string> numbers_in(ByteView value) {
  auto words = words_in(value);
  std::erase_if(words, [](const std::string& word) { return !starts_with_digit(word); });
  return words;
}

/// A name that is not UTF-8 is taken as Latin-1.
std::string readable_name(ByteView value) {
  if (wire_text(value).find("\uFFFD") == std::string::npos) return wire_text(value);
  Bytes converted;
  for (const unsigned char c : value)
    converted += c < 0x80 ? bytes_of({c}) : bytes_of({0xC0 | c >> 6, 0x80 | (c & 0x3F)});
  return wire_text(converted);
}

std::optional<Value> gravest(const Property& property, ByteView value) {
  const auto digits = join(numbers_in(value), "").substr(0, fault_fields.size());
  if (digits.size() < fault_fields.size()) return std::nullopt;
  for (const auto& option : property.options) {
    for (std::size_t i = 0; i < digits.size(); ++i) {
      if (option.code == digits[i] + std::string{fault_fields.at(i)}) return option.token;
    }
  }
  return digits.find_first_not_of("012") == std::string::npos ? Value{"ok"} : unknown_code(digits);
}

std::optional<Value> oldest_lamp(ByteView value) {
  std::optional<std::int64_t> oldest;
  const auto numbers = numbers_in(value);
  for (std::size_t i = 0; i < numbers.size(); i += 2) {
    // Unless hours and states alternate, there is no telling which number is which.
    if (i + 1 < numbers.size() && !is_one_of(numbers[i + 1], {"0", "1"})) return std::nullopt;
    oldest = std::max(oldest, parse_integer(numbers[i]));
  }
  return oldest;
}

Value muted(const Property& property, const std::string& code) {
  if (code == property.code_of(true) || code == "31") return true;
  return property.knows_code(code) || is_one_of(code, {"10", "11", "20", "21", "30"}) ? false : unknown_code(code);
}

std::optional<Value> signal_in(ByteView value) {
  if (value.starts_with('-') || fold(value) == "nosignal") return "no_signal";
  return value.starts_with('*') || !numbers_in(value).empty() ? std::optional<Value>{"ok"} : std::nullopt;
}

}  // namespace

std::vector<std::string> words_in(ByteView value) {
  std::string spaced{value};
  std::ranges::replace_if(
      spaced,
      [](char c) {
        return lists(ByteView{"\t:;()\0", 6}, c);
      },
      ' ');
  std::vector<std::string> words;
  for (auto word : split(spaced, ' ')) {
    if (word.ends_with(',')) word.remove_suffix(1);
    if (!word.empty()) words.emplace_back(word);
  }
  return words;
}

std::string code_in(ByteView value) {
  const auto words = words_in(upper(value));
  const bool second_is_number = words.size() > 1 && starts_with_digit(words[1]);
  if (!words.empty() && starts_with_digit(words[0]) && !second_is_number) return words[0];
  return words.size() == 2 && !starts_with_digit(words[0]) && second_is_number ? words[1] : upper(value);
}

int class_in(ByteView value) {
  const auto digit = value.find_first_of("123456789");
  return digit == ByteView::npos ? 0 : value[digit] == '1' ? 1 : 2;
}

std::optional<Outcome> error_in(ByteView value) {
  const auto words = words_in(upper(value));
  if (words.empty()) return std::nullopt;
  const auto error = words[0] == "ERR" && words.size() > 1 ? words[0] + words[1] : words[0];
  if (error == "ERR1") return Outcome{Outcome::unsupported, "the device answered ERR1 (not supported)"};
  if (error == "ERR2") return Outcome{Outcome::refused, "the device answered ERR2 (no such value on this model)"};
  if (error == "ERR3") return Outcome{Outcome::not_now, "the device answered ERR3 (not possible now)"};
  if (error == "ERR4") return Outcome{Outcome::not_now, "the device answered ERR4 (it has a failure)"};
  const bool numbered = error.size() == 4 && error.starts_with("ERR") && is_digit(error.back());
  if (!numbered && !is_one_of(words[0], {"ERR", "ERROR"})) return std::nullopt;
  return Outcome{Outcome::refused, "the device answered " + wire_text(value)};
}

bool says_ok(ByteView value) {
  const auto words = words_in(value);
  return !words.empty() && fold(words[0]) == "ok";
}

std::optional<Value> decode(const Property& property, ByteView value) {
  if (property.read_code == "1AVMT" && property.type == Type::on_off) return muted(property, code_in(value));
  if (property.read_code == "1ERST" && property.type == Type::choice) return gravest(property, value);
  if (property.read_code == "1CLSS" && property.type == Type::text && class_in(value) != 0)
    return std::string{value.substr(value.find_first_of("123456789"), 1)};
  if (property.is(Handling::from_resolution)) return signal_in(value);
  if (property.is(Handling::blank_without_signal) && numbers_in(value).empty()) return std::nullopt;
  if (property.is(Handling::oldest_lamp)) return oldest_lamp(value);
  if (property.type == Type::text) return readable_name(value);
  if (property.type == Type::count || property.type == Type::level) return parse_integer(code_in(value));
  return property.value_of(property.knows_code(upper(value)) ? upper(value) : code_in(value));
}

}  // namespace d2m::pjlink
