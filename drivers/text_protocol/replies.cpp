#include "drivers/text_protocol/replies.hpp"

#include <array>

#include "model/text.hpp"

namespace d2m::text_protocol {
namespace {

/// A shorter wording, such as the E of "E{value}", also starts many an honest value.
constexpr std::size_t fewest_telling_letters = 3;

ByteView without_prompt(ByteView line) { return line.substr(std::min(line.find_first_not_of("> "), line.size())); }

/// The 1383 of "1383 hours" and the 40 of "40%". A second number would leave open which is meant.
ByteView leading_word(ByteView code) {
  const auto word = code.substr(0, code.find_first_of(" %"));
  return std::ranges::none_of(code.substr(word.size()), is_digit) ? word : code;
}

}  // namespace

std::optional<ByteView> Replies::match(const Template& pattern, ByteView line) const {
  if (!is_framed(line)) {
    const auto rest = pattern.behind(syntax_.reply_start);
    return rest ? rest->match(without_prompt(line)) : std::nullopt;
  }
  if (!syntax_.reply_start.empty()) return pattern.match(line);
  if (pattern.is_bare()) return without_prompt(line).empty() ? std::nullopt : pattern.match(without_prompt(line));
  const auto as_it_is = pattern.match(line);
  return as_it_is ? as_it_is : pattern.match(without_prompt(line));
}

std::optional<Outcome> Replies::refusal(const Property& property, ByteView line) const {
  const std::array kinds{std::pair{&syntax_.unsupported, Outcome::unsupported},
                         std::pair{&syntax_.not_now, Outcome::not_now}, std::pair{&syntax_.refused, Outcome::refused}};
  const auto message = "the display answered " + wire_text(line);
  for (const auto& [patterns, status] : kinds) {
    if (is_any(*patterns, line)) return Outcome{status, message};
  }
  const Template reply{property.reply_code, id_};
  const auto code = reply.has_value() ? match(reply, line) : std::nullopt;
  if ((code && understand(property, *code)) || is_accepted(line)) return std::nullopt;
  const auto words = code.value_or(without_prompt(line.substr(is_framed(line) ? syntax_.reply_start.size() : 0)));
  for (const auto& [patterns, status] : kinds) {
    if (words_any(*patterns, words)) return Outcome{status, message};
  }
  return std::nullopt;
}

std::optional<Value> Replies::value(const Property& property, ByteView line) const {
  const Template reply{property.reply_code, id_};
  const auto code = match(reply, line);
  if (!code || *code == "?" || refusal(property, line) || (reply.is_bare() && is_accepted(line))) return std::nullopt;
  if (property.type == Type::text) return wire_text(*code);
  if (auto understood = understand(property, *code)) return understood;
  if (property.options.empty() || code->empty()) return std::nullopt;
  // Where a reply is nothing but its value, any stray line would otherwise be an unknown code.
  return !reply.is_bare() || parse_integer(*code) ? std::optional{unknown_code(*code)} : std::nullopt;
}

std::optional<Value> Replies::known(const Property& property, ByteView line) const {
  auto stated = value(property, line);
  return stated && to_text(*stated).starts_with("unknown_") ? std::nullopt : stated;
}

bool Replies::is_any(const std::vector<std::string>& patterns, ByteView line) const {
  return std::ranges::any_of(patterns, [&](const auto& pattern) { return match({pattern, id_}, line).has_value(); });
}

bool Replies::words_any(const std::vector<std::string>& patterns, ByteView words) const {
  return std::ranges::any_of(patterns, [&](const auto& text) {
    const Template pattern{text, id_};
    const auto wording = pattern.wording(syntax_.reply_start);
    const auto rest = wording.letters() > 0 ? wording.match(words) : std::nullopt;
    return rest && (wording.letters() >= fewest_telling_letters || (rest->empty() && !pattern.has_value()));
  });
}

std::optional<Value> Replies::understand(const Property& property, ByteView code) const {
  const Template reply{property.reply_code, id_};
  // Without fixed text, "2 users logged in" would pass for a 2.
  const auto word = reply.is_bare() ? code : leading_word(code);
  if (property.type == Type::level || property.type == Type::count) return reply.number_in(word);
  if (auto exact = known_value(property, code)) return exact;
  if (property.type == Type::on_off) return known_value(property, word);
  // "HDMI 2" is hdmi2, but "RGB full" need not be RGB.
  std::string joined{code};
  std::erase(joined, ' ');
  return parse_integer(joined) ? std::nullopt : known_value(property, joined);
}

}  // namespace d2m::text_protocol
