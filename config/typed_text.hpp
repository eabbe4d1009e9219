#pragma once

#include <string>
#include <string_view>

#include "model/text.hpp"

namespace d2m {

/// In lower case, and with the dashes, spaces and dots of word processors and web pages as plain ones.
inline std::string plainly_typed(std::string_view text) {
  auto plain = lower(text);
  const auto replace = [&](std::initializer_list<std::string_view> forms, std::string_view by) {
    for (const auto form : forms) {
      for (auto at = plain.find(form); at != std::string::npos; at = plain.find(form, at))
        plain.replace(at, form.size(), by);
    }
  };
  replace({"\u2010", "\u2011", "\u2012", "\u2013", "\u2014", "\u2212"}, "-");
  replace({"\u00A0", "\u2009", "\u202F", "\t", "\n"}, " ");
  replace({"\u2026"}, "..");
  return plain;
}

}  // namespace d2m
