#pragma once

#include <optional>

#include "drivers/framer.hpp"

namespace d2m::panoramic {

inline constexpr ByteView everyone = "000";
/// Takes the place of the id in the commands that read and write it.
inline constexpr ByteView any_id = "FFF";

/// 13 bytes: 0F, three of id, three of command, a mark, three of data, an index, CR.
struct Request {
  ByteView id;
  ByteView command;
  char mark;  ///< R or W
  ByteView data;
};

/// Like a request, with the data between two #, or ERROR in their place.
struct Reply {
  Bytes id;
  Bytes command;
  std::optional<ByteView> data;  ///< absent in a refusal
};

Scan scan_reply(ByteView head);
Scan scan_request(ByteView head);

/// Takes a whole frame that scan_request accepted.
Request parse_request(ByteView frame);
/// Takes a line with its end. Every frame that scan_reply accepts is a reply.
std::optional<Reply> parse_reply(ByteView line);
Bytes encode(ByteView id, ByteView command, ByteView rest);
Bytes three_digits(std::int64_t value);
std::string describe(ByteView frame);

}  // namespace d2m::panoramic
