#pragma once

#include "config/library.hpp"

namespace d2m::test {

inline const Protocol& shipped(std::string_view name) { return *shipped_protocol(name); }

}  // namespace d2m::test
