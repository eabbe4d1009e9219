#pragma once

#include <optional>

#include "drivers/framer.hpp"

namespace d2m::k_ascii {

inline constexpr int everyone = 99;

/// `k`, two digits of id, a type letter, then nothing or a command letter and three value bytes, then CR.
struct Frame {
  std::optional<int> id;  ///< absent in the bare `y` and `n`
  char type;
  char command = 0;  ///< or the number of a part
  ByteView value;    ///< as it was worded
};

Scan scan_reply(ByteView head);
Scan scan_request(ByteView head);

/// Takes a whole frame that scan_request accepted.
Frame parse_request(ByteView frame);
/// Takes a line with its end. Every frame that scan_reply accepts is a reply.
std::optional<Frame> parse_reply(ByteView line);
Bytes encode(int id, char type, ByteView body = {});
std::string describe(ByteView frame);

}  // namespace d2m::k_ascii
