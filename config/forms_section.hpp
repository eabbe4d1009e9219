#pragma once

#include "config/section.hpp"
#include "drivers/file_protocol/syntax.hpp"

namespace d2m {

/// Reads [forms], the templates that turn a property's bare codes into its requests and replies.
void read_forms(Section& root, file_protocol::Syntax& syntax);

/// The form with this code in it, as a file would have written it.
std::string with_code(std::string form, const std::string& code);

}  // namespace d2m
