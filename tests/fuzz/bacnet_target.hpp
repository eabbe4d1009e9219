#pragma once

#include "tests/fuzz/targets.hpp"

namespace d2m::test {

FuzzTarget bacnet_target();

}  // namespace d2m::test
