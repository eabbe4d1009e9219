#pragma once

#include "config/section.hpp"
#include "drivers/protocol.hpp"

namespace d2m {

/// Reads the keys of a property that are about its tokens: codes, writes, remove and invert.
void read_options(Section& section, const Protocol& protocol, Property& property);

/// Adds a table of codes that are only read to the list, in place of those of the same tokens. Throws BadValue.
void merge_codes(const Entry& entry, const Protocol& protocol, const Property& property, std::vector<Option>& codes);

/// What is wrong with a row's tokens as a whole, if anything.
std::string fault_in_options(const Protocol& protocol, const Property& property);

/// Throws BadValue unless the text can name a property or a token.
std::string parse_token(std::string_view text);
std::string in_table_case(const Protocol& protocol, const std::string& code);

}  // namespace d2m
