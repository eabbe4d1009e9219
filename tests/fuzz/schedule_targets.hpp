#pragma once

#include "tests/fuzz/targets.hpp"

namespace d2m::test {

FuzzTarget hours_target();
FuzzTarget calendar_target();

}  // namespace d2m::test
