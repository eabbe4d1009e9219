#include "model/input.hpp"

#include <fmt/core.h>

#include <cmath>

#include "model/text.hpp"
#include "model/vocabulary.hpp"

namespace d2m {
namespace {

std::optional<Input> parse_switch(const std::string& word) {
  if (word == "toggle") return Input{Verb::toggle, {}};
  if (word == "on" || word == "true" || parse_decimal(word) == 1.0) return Input{Verb::set, true};
  if (word == "off" || word == "false" || parse_decimal(word) == 0.0) return Input{Verb::set, false};
  return std::nullopt;
}

std::optional<double> parse_amount(const Property& property, std::string_view word) {
  // On any other scale, "50%" and "50" would not mean the same.
  if (word.ends_with('%') && property.min == 0 && property.max == 100) word = trim(word.substr(0, word.size() - 1));
  return parse_decimal(word);
}

bool has_sign(std::string_view word) { return word.starts_with('+') || word.starts_with('-'); }

std::optional<Input> parse_step(const Property& property, Verb verb, std::string_view size) {
  if (size.empty()) return Input{verb, {}};
  const auto amount = has_sign(size) ? std::nullopt : parse_amount(property, size);
  if (!amount || *amount < 1 || *amount > static_cast<double>(property.max - property.min)) return std::nullopt;
  if (std::llround(*amount) % property.step != 0) return std::nullopt;
  return Input{verb, number(std::llround(*amount))};
}

std::optional<Input> parse_level(const Property& property, std::string_view word) {
  if (word.starts_with("up")) return parse_step(property, Verb::up, trim(word.substr(2)));
  if (word.starts_with("down")) return parse_step(property, Verb::down, trim(word.substr(4)));
  // Whoever sends "+5" for a volume means a step, and would get a whisper.
  if (has_sign(word) && property.min >= 0) return std::nullopt;
  const auto level = parse_amount(property, word);
  if (!level || *level < static_cast<double>(property.min) || *level > static_cast<double>(property.max)) {
    return std::nullopt;
  }
  if ((std::llround(*level) - property.min) % property.step != 0) return std::nullopt;
  return Input{Verb::set, number(std::llround(*level))};
}

std::optional<Input> parse_token(const Property& property, std::string_view text, const InputNames& input_names) {
  const auto folded = fold(text);
  if (const auto wanted = parse_decimal(text); wanted && property.type == Type::choice) {
    for (const auto& option : property.options) {
      if (choice_number(property.name, option.token) == *wanted) return Input{Verb::set, option.token};
    }
    // "43" is not the aspect 4:3, though "2.2" is a gamma.
    if (*wanted == std::floor(*wanted) && !lists(property.tokens(), text)) return std::nullopt;
  }
  for (const auto& option : property.options) {
    if (option.token.empty() || fold(option.token) == folded) return Input{Verb::set, option.token};
  }
  if (!property.takes_input_names) return std::nullopt;
  for (const auto& [token, name] : input_names) {
    if (fold(name) == folded && lists(property.tokens(), token)) return Input{Verb::set, token};
  }
  return std::nullopt;
}

}  // namespace

std::optional<Input> parse_input(const Property& property, std::string_view text, const InputNames& input_names) {
  text = trim(text);
  if (text.size() >= 2 && text.front() == '"' && text.back() == '"') text = trim(text.substr(1, text.size() - 2));
  switch (property.type) {
    case Type::on_off: return parse_switch(lower(text));
    case Type::level: return parse_level(property, lower(text));
    case Type::choice:
    case Type::action: return parse_token(property, text, input_names);
    case Type::text:
      if (auto parsed = property.parse(text)) return Input{Verb::set, std::move(*parsed)};
      break;
    case Type::count: break;
  }
  return std::nullopt;
}

std::string accepted_input(const Property& property) {
  if (property.type == Type::on_off) return "ON, OFF, true, false, 1, 0 or toggle";
  if (property.type == Type::level) {
    const auto steps = property.step == 1 ? "" : fmt::format(" in steps of {}", property.step);
    const auto example = property.step == 1 ? std::min<std::int64_t>(5, property.max - property.min) : property.step;
    return fmt::format("a number from {0} to {1}{2}, up or down, or a step such as \"up {3}\" or \"down {3}\"",
                       property.min, property.max, steps, example);
  }
  if (property.type == Type::text) return property.format;
  return "one of " + join(property.tokens());
}

}  // namespace d2m
