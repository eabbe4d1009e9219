#pragma once

#include "tests/fuzz/targets.hpp"

namespace d2m::test {

FuzzTarget transcript_target();

}  // namespace d2m::test
