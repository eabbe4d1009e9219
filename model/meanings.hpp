#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "model/property.hpp"

namespace d2m {

/// A row without commands, whose columns say what its name means on every protocol. The poll class follows from the
/// type unless the name has its own.
Property usual_row(std::string name, Type type);

/// The names that are main controls on every protocol, which are also those that a group has.
std::vector<std::string_view> main_control_names();

}  // namespace d2m
