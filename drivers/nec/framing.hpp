#pragma once

#include <vector>

#include "drivers/framer.hpp"

namespace d2m::nec {

/// A reply's type is the letter after its request's.
enum class Kind : char { command = 'A', command_reply = 'B', get = 'C', get_reply = 'D', set = 'E', set_reply = 'F' };

struct Frame {
  Kind kind;
  int id;  ///< of the monitor, whichever way the frame goes
  ByteView body;
};

/// The id that goes out as `*`, which every monitor obeys.
inline constexpr int everyone = '*' - 0x40;
/// The body that means busy, or not understood.
inline constexpr ByteView null_message = "BE";
/// In the table this marks a command of type A. Any other code is a parameter's page and code.
inline constexpr std::string_view command_mark = "A:";

Scan scan_reply(ByteView head);
Scan scan_request(ByteView head);
Frame parse(ByteView frame);
Bytes encode(const Frame& frame);
std::string describe(ByteView bytes);

/// The number in these hex digits of a body, if they are there.
std::optional<std::int64_t> hex_at(ByteView body, std::size_t offset, std::size_t digits);

/// The data of a command is fields of two hex digits.
using Fields = std::vector<int>;
/// Up to the first that is not hex.
Fields fields_in(ByteView digits);
Bytes spelled(const Fields& fields);

}  // namespace d2m::nec
