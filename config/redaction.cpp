#include "config/redaction.hpp"

#include "model/text.hpp"

namespace d2m {
namespace {

constexpr std::string_view ellipsis = "…";

std::size_t end_of_scheme(std::string_view text) {
  const auto letters = static_cast<std::size_t>(std::ranges::find_if_not(text, is_alphanumeric) - text.begin());
  return text.substr(letters).starts_with("://") ? letters + 3 : 0;
}

std::string cut_at(std::string_view text, std::size_t end) {
  return std::string{text.substr(0, end)} + std::string{end < text.size() ? ellipsis : ""};
}

}  // namespace

bool hints_at_secret(std::string_view text) {
  return std::ranges::any_of(std::array{"pass", "pasw", "pw", "token", "secret", "@"},
                             [words = lower(text)](const char* hint) { return words.find(hint) != std::string::npos; });
}

std::string without_login(std::string_view text) {
  const auto colon = text.find(':', end_of_scheme(text));
  const auto at = text.rfind('@');
  if (at == std::string_view::npos || colon > at) return std::string{text};
  return cut_at(text, colon + 1) + std::string{text.substr(at)};
}

std::string start_of_address(std::string_view text) {
  if (text.find('@') != std::string_view::npos) return cut_at(text, end_of_scheme(text));
  auto end = end_of_scheme(text);
  const bool bracketed = text.substr(end).starts_with('[');
  const std::string_view punctuation = bracketed ? "[._-:%" : "._-";
  while (end < text.size() && (is_alphanumeric(text[end]) || lists(punctuation, text[end]))) ++end;
  return cut_at(text, bracketed && text.substr(end).starts_with(']') ? end + 1 : end);
}

std::string without_quotations(std::string message, std::string_view source) {
  const auto whole = lower(printable(source, std::string::npos));
  const auto is_quotation = [&](std::string_view text) {
    return whole.find(lower(text.substr(0, text.find(ellipsis)))) != std::string::npos;
  };
  for (auto open = message.find('"'); open != std::string::npos;) {
    // From the far end, since the quotation may itself hold quotes.
    auto close = message.rfind('"');
    while (close > open && !is_quotation(std::string_view{message}.substr(open + 1, close - open - 1)))
      close = message.rfind('"', close - 1);
    if (close > open) message.replace(open + 1, close - open - 1, ellipsis);
    close = message.find('"', open + 1);
    open = close == std::string::npos ? close : message.find('"', close + 1);
  }
  return message;
}

std::string without_query(const BrokerUrl& url) {
  const auto text = to_text(url);
  return cut_at(text, text.find('?'));
}

}  // namespace d2m
