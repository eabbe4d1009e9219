#include "drivers/text_protocol/template.hpp"

#include <fmt/core.h>

#include <stdexcept>
#include <utility>

#include "model/text.hpp"

namespace d2m::text_protocol {
namespace {

/// Alignment or zeros, then a width, then x or X for hex; each is optional.
bool is_format(std::string_view format) {
  for (const std::string_view allowed : {"<>0", "123456789", "xX"}) {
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

/// How much of the line the fixed text takes, from its start. Both are in lower case.
std::optional<std::size_t> length_of(std::string_view fixed, std::string_view line) {
  std::size_t at = 0;
  char previous = ' ';
  bool gap = false;
  for (const char wanted : fixed) {
    if (lists(blanks, wanted)) {
      gap = true;
      continue;
    }
    const auto next = line.find_first_not_of(blanks, at);
    if (next == std::string_view::npos || line[next] != wanted) return std::nullopt;
    // "1 2" is not "12".
    const bool gap_matters =
        is_alphanumeric(previous) && is_alphanumeric(wanted) && (is_digit(previous) || is_digit(wanted));
    if (gap_matters && gap != (next > at)) return std::nullopt;
    at = next + 1;
    previous = wanted;
    gap = false;
  }
  // Nor is "VOLMAX 5" a "VOL {value}".
  if (gap && is_alphanumeric(previous) && at < line.size() && is_alphanumeric(line[at])) return std::nullopt;
  return at;
}

std::string backwards(std::string_view text) { return lower(std::string{text.rbegin(), text.rend()}); }

}  // namespace

Template::Template(std::string_view text, int id) {
  while (!text.empty()) {
    auto& literal = has_value_ ? after_ : before_;
    if (text.front() != '{' || text.starts_with("{{")) {
      literal += text.front();
      text.remove_prefix(text.starts_with("{{") || text.starts_with("}}") ? 2 : 1);
      continue;
    }
    const auto end = text.find('}');
    const auto parts = split(text.substr(1, end - 1), ':');
    const auto format = parts.size() > 1 ? parts[1] : "";
    if (end == std::string_view::npos || !is_one_of(parts[0], {"id", "value"}) || parts.size() > 2 ||
        !is_format(format)) {
      throw std::invalid_argument{
          "braces hold id or value, with an optional format as in {value:03}, {value:<4} or {id:02X}; "
          "write {{ for a brace itself"};
    }
    if (parts[0] == "id") {
      literal += formatted(id, format);
      if (!has_value_) id_end_ = before_.size();
    } else if (std::exchange(has_value_, true)) {
      throw std::invalid_argument{"{value} may stand only once"};
    } else {
      format_ = format;
    }
    text.remove_prefix(end + 1);
  }
}

std::string Template::with_code(std::string_view code) const {
  if (!has_value_) return before_;
  const auto digit = format_.find_first_of("123456789");
  const auto width = digit == std::string::npos ? 0 : static_cast<std::size_t>(format_[digit] - '0');
  const std::string padding(width - std::min(width, code.size()), format_.starts_with('0') ? '0' : ' ');
  return before_ + (format_.starts_with('<') ? std::string{code} + padding : padding + std::string{code}) + after_;
}

std::string Template::with_number(std::int64_t value) const { return with_code(formatted(value, format_)); }

std::optional<std::string_view> Template::match(std::string_view line) const {
  const auto front = length_of(lower(before_), lower(line));
  if (!front) return std::nullopt;
  line.remove_prefix(*front);
  const auto back = length_of(backwards(after_), backwards(line));
  if (!back) return std::nullopt;
  line.remove_suffix(*back);
  line.remove_prefix(std::min(line.find_first_not_of(blanks), line.size()));
  line = line.substr(0, line.find_last_not_of(blanks) + 1);
  return has_value_ || line.empty() ? std::optional{line} : std::nullopt;
}

std::size_t Template::letters() const { return static_cast<std::size_t>(std::ranges::count_if(before_, is_letter)); }

std::optional<Template> Template::behind(std::string_view start) const {
  if (!before_.starts_with(start)) return std::nullopt;
  auto rest = *this;
  rest.before_.erase(0, start.size());
  rest.id_end_ -= std::min(id_end_, start.size());
  return std::ranges::any_of(rest.before_, is_alphanumeric) ? std::optional{rest} : std::nullopt;
}

Template Template::wording(std::string_view start) const {
  auto words = *this;
  words.before_.erase(0, std::max(id_end_, before_.starts_with(start) ? start.size() : 0));
  words.before_.erase(words.before_.begin(), std::ranges::find_if(words.before_, is_alphanumeric));
  words.id_end_ = 0;
  if (!std::exchange(words.has_value_, true)) words.before_ += ' ';
  return words;
}

std::optional<std::int64_t> Template::number_in(std::string_view value) const {
  return parse_integer(value, lower(format_).ends_with('x') ? 16 : 10);
}

}  // namespace d2m::text_protocol
