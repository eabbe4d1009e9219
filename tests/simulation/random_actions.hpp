#pragma once

#include "tests/simulation/world.hpp"

namespace d2m::test {

/// Does one random thing to the site: a command, a touch of a panel, a fault or its end.
void act_at_random(World& world, Dice& dice);

}  // namespace d2m::test
