#include "drivers/file_protocol/template.hpp"

#include <fmt/core.h>

#include <stdexcept>
#include <utility>

#include "model/text.hpp"

namespace d2m::file_protocol {
namespace {

/// Alignment or zeros, then a width, then x or X for hex; each is optional.
bool is_format(std::string_view format) {
  for (const std::string_view allowed : {"<>0", "123456789", "0123456789", "xX"}) {
    if (!format.empty() && lists(allowed, format.front())) format.remove_prefix(1);
  }
  return format.empty();
}

std::string formatted(std::int64_t value, std::string_view format) {
  return fmt::format(fmt::runtime("{:" + std::string{format} + "}"), value);
}

/// Some firmware pads with NUL.
constexpr std::string_view blanks{" \t\0", 3};

bool is_letter(char c) { return is_alphanumeric(c) && !is_digit(c); }

char small(char c) { return c >= 'A' && c <= 'Z' ? static_cast<char>(c - 'A' + 'a') : c; }

/// How much of the line the fixed text takes, from its start. An id in it ends at `id_end`.
std::optional<std::size_t> length_of(std::string_view fixed, std::string_view line, std::size_t id_end = 0) {
  std::size_t at = 0;
  char previous = ' ';
  bool gap = false;
  for (std::size_t i = 0; i < fixed.size(); ++i) {
    const char wanted = fixed[i];
    if (lists(blanks, wanted)) {
      gap = true;
      continue;
    }
    const auto next = line.find_first_not_of(blanks, at);
    if (next == std::string_view::npos || small(line[next]) != small(wanted)) return std::nullopt;
    // "1 2" is not "12".
    const bool gap_matters =
        is_alphanumeric(previous) && is_alphanumeric(wanted) && (is_digit(previous) || is_digit(wanted));
    const bool may_be_spaced = i == id_end && is_letter(wanted);
    if (gap_matters && !may_be_spaced && gap != (next > at)) return std::nullopt;
    at = next + 1;
    previous = wanted;
    gap = false;
  }
  // Nor is "VOLMAX 5" a "VOL {value}".
  if (gap && is_alphanumeric(previous) && at < line.size() && is_alphanumeric(line[at])) return std::nullopt;
  return at;
}

std::string backwards(std::string_view text) { return {text.rbegin(), text.rend()}; }

bool is_blank(std::string_view text) { return text.find_first_not_of(blanks) == std::string_view::npos; }

bool stands_at(std::string_view fixed, std::string_view line, std::size_t at, Spelling spelling) {
  const auto fits = [spelling](char wanted, char found) {
    return wanted == found || (spelling == Spelling::hex && wanted == '?');
  };
  return std::ranges::equal(fixed, line.substr(at, fixed.size()), fits);
}

}  // namespace

Template::Template(std::string_view text, int id, Spelling spelling) : spelling_{spelling} {
  while (!text.empty()) {
    if (const auto plain = text.substr(0, text.find_first_of("{}")); !plain.empty()) {
      open_literal() += plain;
      text.remove_prefix(plain.size());
      continue;
    }
    if (text.front() != '{' || text.starts_with("{{")) {
      open_literal() += text.front();
      text.remove_prefix(text.starts_with("{{") || text.starts_with("}}") ? 2 : 1);
      continue;
    }
    const auto end = text.find('}');
    const auto inside = text.substr(1, end - 1);
    const auto name = inside.substr(0, inside.find(':'));
    auto format = inside.substr(std::min(name.size() + 1, inside.size()));
    const bool filled = name == "value" && format.size() > 1 && is_one_of(format.substr(1, 1), {"<", ">"});
    if (filled) fill_ = std::exchange(format, format.substr(1)).front();
    if (end == std::string_view::npos || (name != "any" && (!is_one_of(name, {"id", "value"}) || !is_format(format)))) {
      throw std::invalid_argument{
          "braces hold id or value, with an optional format as in {value:03}, {value:<4} or {id:02X}, or any; "
          "write {{ for a brace itself"};
    }
    if (name == "any") {
      add_gap(format);
    } else if (name == "id") {
      const bool in_start = lead_.empty() && !has_value_;
      starts_with_id_ = starts_with_id_ || (in_start && before_.empty());
      open_literal() += formatted(id, format);
      if (in_start) id_end_in_start_ = before_.size();
      if (!has_value_) id_end_ = before_.size();
    } else if (std::exchange(has_value_, true)) {
      throw std::invalid_argument{"{value} may stand only once"};
    } else {
      format_ = format;
    }
    text.remove_prefix(end + 1);
  }
}

void Template::add_gap(std::string_view sample) {
  if (has_value_) {
    trail_.push_back({{}, std::string{sample}});
  } else {
    lead_.push_back({std::exchange(before_, {}), std::string{sample}});
    id_end_ = 0;
  }
}

bool Template::is_bare() const {
  const auto is_empty = [](const Piece& piece) { return piece.text.empty(); };
  return (has_value_ || has_gaps()) && before_.empty() && after_.empty() && std::ranges::all_of(lead_, is_empty) &&
         std::ranges::all_of(trail_, is_empty);
}

std::size_t Template::width() const {
  const auto digits = std::string_view{format_}.substr(std::min(format_.find_first_of("123456789"), format_.size()));
  return static_cast<std::size_t>(parse_integer(digits.substr(0, digits.find_first_of("xX"))).value_or(0));
}

std::string Template::with_code(std::string_view code) const {
  std::string line;
  for (const auto& piece : lead_) line.append(piece.text).append(piece.sample);
  line += before_;
  if (has_value_) {
    const std::string padding(width() - std::min(width(), code.size()), format_.starts_with('0') ? '0' : fill_);
    line += format_.starts_with('<') ? std::string{code} + padding : padding + std::string{code};
  }
  line += after_;
  for (const auto& piece : trail_) line.append(piece.sample).append(piece.text);
  if (spelling_ == Spelling::hex) std::ranges::replace(line, '?', '0');
  return line;
}

std::string Template::with_number(std::int64_t value) const {
  return with_code(formatted(value, fill_ == ' ' ? format_ : ""));
}

std::optional<std::string_view> Template::match(std::string_view line) const {
  if (!take_start(start(), line)) return std::nullopt;
  for (std::size_t i = 1; i < lead_.size(); ++i) {
    if (!take_up_to(lead_[i].text, line)) return std::nullopt;
  }
  if (!has_value_) {
    const bool fits = lead_.empty() ? without_padding(line).empty() : take_end(before_, line);
    return fits ? std::optional{std::string_view{}} : std::nullopt;
  }
  if (!lead_.empty() && !take_up_to(before_, line)) return std::nullopt;
  const auto value = take_value(line);
  if (!value || (spelling_ == Spelling::hex && width() > 0 && value->size() != width())) return std::nullopt;
  for (const auto& piece : trail_) {
    if (&piece == &trail_.back() ? !take_end(piece.text, line) : !take_up_to(piece.text, line)) return std::nullopt;
  }
  return without_padding(*value);
}

bool Template::take_start(std::string_view fixed, std::string_view& line) const {
  const auto length = spelling_ == Spelling::loose           ? length_of(fixed, line, id_end_in_start_)
                      : stands_at(fixed, line, 0, spelling_) ? std::optional{fixed.size()}
                                                             : std::nullopt;
  line.remove_prefix(length.value_or(0));
  return length.has_value();
}

bool Template::take_end(std::string_view fixed, std::string_view& line) const {
  if (fixed.empty()) return true;
  const auto from = line.size() - std::min(line.size(), fixed.size());
  const auto length = spelling_ == Spelling::loose              ? length_of(backwards(fixed), backwards(line))
                      : stands_at(fixed, line, from, spelling_) ? std::optional{fixed.size()}
                                                                : std::nullopt;
  line.remove_suffix(length.value_or(0));
  return length.has_value();
}

/// Returns what stands before the fixed text's first occurrence, and leaves what follows it.
std::optional<std::string_view> Template::take_up_to(std::string_view fixed, std::string_view& line) const {
  const bool loose = spelling_ == Spelling::loose;
  const auto wanted = loose ? lower(fixed) : std::string{fixed};
  const auto searched = loose ? lower(line) : std::string{line};
  for (std::size_t at = 0; at + wanted.size() <= searched.size(); at += spelling_ == Spelling::hex ? 2 : 1) {
    if (stands_at(wanted, searched, at, spelling_))
      return std::exchange(line, line.substr(at + wanted.size())).substr(0, at);
  }
  return std::nullopt;
}

std::optional<std::string_view> Template::take_value(std::string_view& line) const {
  if (trail_.empty()) return take_end(after_, line) ? std::optional{line} : std::nullopt;
  if (!is_blank(after_)) return take_up_to(after_, line);
  // Nothing marks its end, so it is as long as its format says, or else one word.
  const auto word_end = line.find_first_of(blanks, line.find_first_not_of(blanks));
  const auto length = std::min(spelling_ != Spelling::loose && width() > 0 ? width() : word_end, line.size());
  return std::exchange(line, line.substr(length)).substr(0, length);
}

std::string_view Template::without_padding(std::string_view value) const {
  const auto padding = std::string{blanks} + fill_;
  value.remove_prefix(std::min(value.find_first_not_of(padding), value.size()));
  return value.substr(0, value.find_last_not_of(padding) + 1);
}

std::size_t Template::letters() const { return static_cast<std::size_t>(std::ranges::count_if(start(), is_letter)); }

std::optional<Template> Template::behind(std::string_view start) const {
  if (has_gaps() || !before_.starts_with(start)) return std::nullopt;
  auto rest = *this;
  rest.before_.erase(0, start.size());
  rest.id_end_ -= std::min(id_end_, start.size());
  rest.id_end_in_start_ = rest.id_end_;
  return std::ranges::any_of(rest.before_, is_alphanumeric) ? std::optional{rest} : std::nullopt;
}

Template Template::wording(std::string_view start) const {
  auto words = *this;
  words.before_.erase(0, std::max(id_end_, before_.starts_with(start) ? start.size() : 0));
  words.before_.erase(words.before_.begin(), std::ranges::find_if(words.before_, is_alphanumeric));
  words.id_end_ = words.id_end_in_start_ = 0;
  if (!std::exchange(words.has_value_, true)) words.before_ += ' ';
  return words;
}

std::optional<std::int64_t> Template::number_in(std::string_view value) const {
  return parse_integer(value, lower(format_).ends_with('x') ? 16 : 10);
}

}  // namespace d2m::file_protocol
