#pragma once

#include "drivers/file_protocol/rows.hpp"

namespace d2m::file_protocol {

/// Converts between a row's values and what stands for them in one pattern.
class Codes {
 public:
  Codes(const Syntax& syntax, const Property& property, const Template& pattern, const std::vector<Option>& options)
      : syntax_{syntax}, property_{property}, details_{details_of(property)}, pattern_{pattern}, options_{options} {}

  /// The row's own part of a value that holds several. Nothing if the value is too short.
  std::optional<std::string_view> own_part(std::string_view whole) const;
  /// Nothing for a code that the table lacks. Text may have any letter case, and any leading zeros.
  std::optional<Value> value_of(std::string_view code) const;
  /// Without the pattern's padding. `width` is of a binary number.
  std::string code_of(const Value& value, std::size_t width) const;
  /// The whole line, where the value is the row's alone.
  std::string line_with(const Value& value) const;

 private:
  std::optional<std::int64_t> number_in(std::string_view code) const;
  std::string text_in(std::string_view code) const;
  const Option* option_for(std::string_view code) const;
  std::int64_t scaled_for_wire(const Value& value) const;
  std::string bytes_for(std::int64_t amount, std::size_t width) const;

  const Syntax& syntax_;
  const Property& property_;
  const RowDetails& details_;
  const Template& pattern_;
  const std::vector<Option>& options_;
};

}  // namespace d2m::file_protocol
