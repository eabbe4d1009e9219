#include "bridge/transcript/pasted_text.hpp"

#include "bridge/transcript/replace_all.hpp"
#include "config/problem.hpp"
#include "model/text.hpp"

namespace d2m::transcript {
namespace {

/// No line of a transcript starts with `>`.
std::string_view without_quote_marks(std::string_view line) {
  return trim(line.substr(std::min(line.find_first_not_of("> \t"), line.size())));
}

bool is_fence(std::string_view line) {
  return line.starts_with("```") || line.starts_with("~~~") ||
         is_one_of(lower(line), {"[code]", "[/code]", "<pre>", "</pre>"});
}

bool states_format(std::string_view line) {
  return lists(line, '=') && fold(line.substr(0, line.find('='))) == "format";
}

/// What lies outside the fences around `format` is the message that the transcript came in.
std::string without_wrapping(std::string_view text) {
  auto lines = split(text, '\n');
  std::ranges::transform(lines, lines.begin(), without_quote_marks);
  const auto start = std::ranges::find_if(lines, states_format);
  std::fill(std::find_if(start, lines.end(), is_fence), lines.end(), "");
  std::fill(std::find_if(std::make_reverse_iterator(start), lines.rend(), is_fence), lines.rend(), "");
  return join({lines.begin(), lines.end()}, "\n");
}

}  // namespace

Entry parse_pasted_toml(std::string_view text) {
  const auto plain = without_wrapping(replace_all(text, "\u00A0", " "));
  try {
    return parse_toml(plain);
  } catch (const BadValue&) {
    // Only at the second try, since a note may hold such quotes on purpose.
    return parse_toml(replace_all(replace_all(plain, "“", "\""), "”", "\""));
  }
}

}  // namespace d2m::transcript
