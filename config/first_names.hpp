#pragma once

#include <string_view>

namespace d2m {

/// Whether a built-in protocol had this property in 0.2.0, the first release with profiles. Any other name was free for
/// a profile to take, so a profile's definition of it goes before the built-in one.
bool is_first_name(std::string_view protocol, std::string_view property);

}  // namespace d2m
