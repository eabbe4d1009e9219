#include "model/labels.hpp"

#include <algorithm>
#include <array>

#include "model/text.hpp"

namespace d2m {
namespace {

constexpr std::array spellings{"DICOM",     "DisplayPort", "DVI", "HDBaseT", "HDMI", "HDTV", "MAC",
                               "MagicInfo", "NTSC",        "OK",  "OPS",     "OSD",  "PAL",  "PDF",
                               "RGB",       "S-Video",     "SDI", "SECAM",   "TV",   "URL",  "USB",
                               "SmartCMS",  "VGA",         "K",   "BNC",     "LAN",  "APM",  "SuperSign"};

/// Split at underscores, and between letters and digits.
std::vector<std::string> words_of(std::string_view token) {
  std::vector<std::string> words;
  for (const auto part : split(token, '_')) {
    for (std::size_t i = 0; i < part.size(); ++i) {
      if (i == 0 || is_digit(part[i]) != is_digit(part[i - 1])) words.emplace_back();
      words.back() += part[i];
    }
  }
  return words;
}

}  // namespace

std::string label(std::string_view token) {
  if (token.starts_with("diagnostic_")) return "Diagnostic " + std::string{token.substr(11)};
  auto words = words_of(token);
  if (words.size() == 2 && is_digit(words[0][0]) && is_digit(words[1][0])) {
    return join(words, words[0] == "2" ? "." : ":");  // a gamma, or else an aspect ratio
  }
  for (auto& word : words) {
    const auto* known = std::ranges::find(spellings, word, fold);
    if (known != spellings.end()) word = *known;
  }
  auto text = join(words, " ");
  if (text.starts_with("USB c")) text.replace(3, 2, "-C");
  return text.replace(0, 1, upper(text.substr(0, 1)));
}

std::string option_label(const Property& property, const std::string& token, const InputNames& input_names) {
  const auto named = property.takes_input_names ? input_names.find(token) : input_names.end();
  return named != input_names.end() ? named->second : label(token);
}

}  // namespace d2m
