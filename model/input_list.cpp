#include "model/input_list.hpp"

#include <algorithm>

#include "model/text.hpp"

namespace d2m {

std::optional<std::string> parse_input_list(std::string_view text, const std::vector<Option>& known, std::size_t fewest,
                                            std::size_t most) {
  std::vector<std::string> tokens;
  for (const auto word : split(text, ',')) {
    const auto option = std::ranges::find(known, fold(word), [](const Option& each) { return fold(each.token); });
    if (option == known.end() || lists(tokens, option->token)) return std::nullopt;
    tokens.push_back(option->token);
  }
  if (tokens.size() < fewest || tokens.size() > most) return std::nullopt;
  return join(tokens, ",");
}

}  // namespace d2m
