#pragma once

#include <string_view>

#include "config/settings.hpp"

namespace d2m {

struct Shard {
  int index = 0;
  int count = 1;
};

/// "I/N", with I from 0. Throws BadValue.
Shard parse_shard(std::string_view text);

/// Which of `count` shards has the line on this port. One more shard takes its share from the others, and no other line
/// moves. Bridges of different releases must agree on this, so it never changes.
int shard_of(std::string_view port, int count);

/// Keeps a shard's own lines, notes what the others have, and gives it a name, client id and BACnet device of its own.
/// Throws BadValue.
void keep_shard(Settings& settings, Shard shard);

}  // namespace d2m
