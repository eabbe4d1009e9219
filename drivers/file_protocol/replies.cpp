#include "drivers/file_protocol/replies.hpp"

#include <array>

#include "model/text.hpp"

namespace d2m::file_protocol {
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
  if (syntax_.is_binary()) return pattern.match(line);
  if (!is_framed(line)) {
    const auto rest = pattern.behind(syntax_.reply_start);
    return rest ? rest->match(without_prompt(line)) : std::nullopt;
  }
  if (!syntax_.reply_start.empty()) return pattern.match(line);
  if (pattern.is_bare()) return without_prompt(line).empty() ? std::nullopt : pattern.match(without_prompt(line));
  const auto as_it_is = pattern.match(line);
  return as_it_is ? as_it_is : pattern.match(without_prompt(line));
}

std::vector<std::string> Replies::patterns(Patterns kind, const Property& property) const {
  auto all = details_of(property).answers.*kind;
  if (all.empty() || kind != &Answers::accepted) all.insert(all.end(), (syntax_.*kind).begin(), (syntax_.*kind).end());
  return all;
}

bool Replies::is(Patterns kind, const Property& property, ByteView line) const {
  return std::ranges::any_of(patterns(kind, property),
                             [&](const auto& text) { return match(pattern(text), line).has_value(); });
}

std::string Replies::quoted(ByteView line) const {
  return "the display answered " + (syntax_.is_binary() ? to_hex(from_hex(line)) : wire_text(line));
}

std::optional<Outcome> Replies::refusal(const Property& property, ByteView line) const {
  if (last_->property != &property || last_->line != line)
    *last_ = {&property, std::string{line}, find_refusal(property, line)};
  return last_->refusal;
}

std::optional<Outcome> Replies::find_refusal(const Property& property, ByteView line) const {
  const std::array kinds{std::pair{&Answers::unsupported, Outcome::unsupported},
                         std::pair{&Answers::not_now, Outcome::not_now}, std::pair{&Answers::refused, Outcome::refused},
                         std::pair{&Answers::resend, Outcome::refused}};
  const auto answered = [&](Outcome::Status status) { return Outcome{status, quoted(line)}; };
  // Of two patterns that fit, the one without gaps is the more telling.
  std::optional<Outcome> vague;
  for (const auto& [kind, status] : kinds) {
    for (const auto& text : patterns(kind, property)) {
      const auto refusing = pattern(text);
      if (!match(refusing, line)) continue;
      if (!refusing.has_gaps()) return answered(status);
      if (!vague) vague = answered(status);
    }
  }
  if (vague || syntax_.spelling != Spelling::loose) return vague;

  const auto reply = pattern(property.reply_code);
  const auto code = reply.has_value() ? match(reply, line) : std::nullopt;
  const bool understood = code && property.type != Type::text && understand(property, reply, *code);
  if (understood || is(&Answers::accepted, property, line)) return std::nullopt;
  const auto words = code.value_or(without_prompt(line.substr(is_framed(line) ? syntax_.reply_start.size() : 0)));
  for (const auto& [kind, status] : kinds) {
    if (words_any(patterns(kind, property), words)) return answered(status);
  }
  return std::nullopt;
}

std::optional<Value> Replies::value(const Property& property, ByteView line) const {
  auto stated = value_by(property, pattern(property.reply_code), line);
  for (const auto& other : details_of(property).other_replies) {
    if (stated && !is_unknown_code(*stated)) break;
    if (auto better = value_by(property, pattern(other), line)) stated = std::move(better);
  }
  return stated && !refusal(property, line) ? stated : std::nullopt;
}

std::optional<Value> Replies::value_by(const Property& property, const Template& reply, ByteView line) const {
  const auto whole = match(reply, line);
  const auto code = whole ? Codes{syntax_, property, reply, property.options}.own_part(*whole) : std::nullopt;
  if (!code || *code == "?" || (reply.is_bare() && is(&Answers::accepted, property, line))) return std::nullopt;
  if (auto understood = understand(property, reply, *code)) return understood;
  if (property.options.empty() || code->empty()) return std::nullopt;
  // Where a reply is nothing but its value, any stray line would otherwise be an unknown code.
  const bool telling = !reply.is_bare() && !(reply.start().empty() && reply.has_gaps());
  return telling || parse_integer(*code) ? std::optional{unknown_code(*code)} : std::nullopt;
}

std::optional<Value> Replies::known(const Property& property, ByteView line) const {
  auto stated = value(property, line);
  return stated && is_unknown_code(*stated) ? std::nullopt : stated;
}

std::optional<Value> Replies::announced(const Property& property, ByteView line) const {
  const auto& text = details_of(property).unasked;
  if (text.empty()) return std::nullopt;
  const auto notice = pattern(text);
  const auto code = match(notice, line);
  return code ? Codes{syntax_, property, notice, unasked_codes_of(property)}.value_of(*code) : std::nullopt;
}

bool Replies::words_any(const std::vector<std::string>& patterns, ByteView words) const {
  return std::ranges::any_of(patterns, [&](const auto& text) {
    const auto whole = pattern(text);
    const auto wording = whole.wording(syntax_.reply_start);
    const auto rest = !whole.has_gaps() && wording.letters() > 0 ? wording.match(words) : std::nullopt;
    return rest && (wording.letters() >= fewest_telling_letters || (rest->empty() && !whole.has_value()));
  });
}

std::optional<Value> Replies::understand(const Property& property, const Template& reply, ByteView code) const {
  const Codes codes{syntax_, property, reply, read_codes_of(property)};
  if (property.type == Type::text || syntax_.is_binary()) return codes.value_of(code);
  // Without fixed text, "2 users logged in" would pass for a 2.
  const auto word = reply.is_bare() ? code : leading_word(code);
  if (property.type == Type::level || property.type == Type::count) return codes.value_of(word);
  if (auto exact = codes.value_of(code)) return exact;
  if (property.type == Type::on_off) return codes.value_of(word);
  // "HDMI 2" is hdmi2, but "RGB full" need not be RGB.
  std::string joined{code};
  std::erase(joined, ' ');
  return parse_integer(joined) ? std::nullopt : codes.value_of(joined);
}

}  // namespace d2m::file_protocol
