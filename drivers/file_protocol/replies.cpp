#include "drivers/file_protocol/replies.hpp"

#include <array>

#include "model/text.hpp"

namespace d2m::file_protocol {
namespace {

ByteView without_prompt(ByteView line) { return line.substr(std::min(line.find_first_not_of("> "), line.size())); }

/// The 1383 of "1383 hours" and the 40 of "40%". A second number would leave open which is meant.
ByteView leading_word(ByteView code) {
  const auto word = code.substr(0, code.find_first_of(" %"));
  return std::ranges::none_of(code.substr(word.size()), is_digit) ? word : code;
}

/// The line without a cut-off beginning of itself, as in "80801rl001". Empty if it has none.
ByteView after_false_start(ByteView line) {
  constexpr std::size_t longest_false_start = 8;
  for (auto length = std::min(line.size() / 2, longest_false_start); length > 0; --length) {
    if (line.substr(length).starts_with(line.substr(0, length))) return line.substr(length);
  }
  return {};
}

}  // namespace

std::optional<ByteView> Replies::match(const Template& pattern, ByteView line) const {
  if (syntax_.is_binary()) return pattern.match(line);
  const auto as_it_is = match_as_it_is(pattern, line);
  // With a start mark the scanner has begun anew, and "11" may be another id than "1".
  const bool marked = !syntax_.reply_start.empty() || !syntax_.reply_prefix.empty();
  if (marked || syntax_.format == 1 || pattern.start().empty() || pattern.starts_with_id()) return as_it_is;
  // Behind one letter, the value itself may begin with that letter.
  const auto rest = as_it_is && pattern.letters() < 2 ? ByteView{} : after_false_start(line);
  const auto anew = rest.empty() ? std::nullopt : pattern.match(rest);
  return anew && !(as_it_is && anew->empty()) ? anew : as_it_is;
}

std::optional<ByteView> Replies::match_as_it_is(const Template& pattern, ByteView line) const {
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
  const bool understood = code && property.type != Type::text &&
                          understand({syntax_, property, reply, read_codes_of(property)}, property, reply, *code);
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

std::optional<Value> Replies::taken(const Property& property, ByteView line) const {
  for (const auto& text : details_of(property).write_replies) {
    const auto reply = pattern(text);
    const auto code = match(reply, line);
    if (code) return understand_code(Codes{syntax_, property, reply, property.options}, property, reply, *code, line);
  }
  return std::nullopt;
}

std::optional<ByteView> Replies::first_match(const std::vector<std::string>& patterns, ByteView line) const {
  for (const auto& text : patterns) {
    if (const auto code = match(pattern(text), line)) return code;
  }
  return std::nullopt;
}

std::optional<ByteView> Replies::code_read(const Property& property, ByteView line) const {
  const auto code = match(pattern(property.reply_code), line);
  return code ? code : first_match(details_of(property).other_replies, line);
}

std::optional<ByteView> Replies::code_taken(const Property& property, ByteView line) const {
  return first_match(details_of(property).write_replies, line);
}

std::optional<Value> Replies::value_by(const Property& property, const Template& reply, ByteView line) const {
  const Codes codes{syntax_, property, reply, read_codes_of(property)};
  const auto whole = match(reply, line);
  const auto code = whole ? codes.own_part(*whole) : std::nullopt;
  if (!code || *code == "?" || (reply.is_bare() && is(&Answers::accepted, property, line))) return std::nullopt;
  return understand_code(codes, property, reply, *code, line);
}

std::optional<Value> Replies::understand_code(const Codes& codes, const Property& property, const Template& reply,
                                              ByteView code, ByteView line) const {
  if (syntax_.value_width > 0 && property.type != Type::text && details_of(property).count == 0)
    return in_width(codes, property, code, line);
  if (auto understood = understand(codes, property, reply, code)) return understood;
  if (property.options.empty() || code.empty()) return std::nullopt;
  // Where a reply is nothing but its value, any stray line would otherwise be an unknown code.
  const bool telling = !reply.is_bare() && !(reply.start().empty() && reply.has_gaps());
  return telling || parse_integer(code) ? std::optional{unknown_code(code)} : std::nullopt;
}

/// `code` is a part of `line`.
std::optional<Value> Replies::in_width(const Codes& codes, const Property& property, ByteView code,
                                       ByteView line) const {
  const auto width = syntax_.value_width;
  const auto word = code.substr(0, std::min(code.find_first_of(" \t"), code.find_first_of(",;:", width)));
  if (word.empty()) return std::nullopt;
  if (parse_integer(word) && word.size() != width) {
    // It may have lost or gained a digit, unless spaces make up its width.
    const auto at = static_cast<std::size_t>(word.data() - line.data());
    const auto from = line.substr(0, at).find_last_not_of(' ') + 1;
    const auto end = std::min(line.find_first_not_of(' ', at + word.size()), line.size());
    if (end - from != width || (word.size() > 1 && word.starts_with('0'))) return std::nullopt;
  }
  if (auto known = codes.value_of(word)) return known;
  const bool starts_sentence = word != code && std::ranges::none_of(word, is_digit);
  const bool is_code =
      !property.options.empty() && !property.switches_power && word.size() == width && !starts_sentence;
  return is_code ? std::optional{unknown_code(word)} : std::nullopt;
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

std::optional<Value> Replies::understand(const Codes& codes, const Property& property, const Template& reply,
                                         ByteView code) const {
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
