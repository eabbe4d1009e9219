#pragma once

#include <optional>
#include <string_view>
#include <vector>

namespace d2m {

/// A token that the vocabulary lacks has a number from here up, derived from its spelling.
inline constexpr int first_derived_number = 1000;

/// A choice's number for building management systems. It is the same on every protocol and in every release.
/// Empty for `unknown_<code>`.
std::optional<int> choice_number(std::string_view property, std::string_view token);

/// The tokens that have the numbers from 1 up.
const std::vector<std::string_view>& numbered_tokens(std::string_view property);

}  // namespace d2m
