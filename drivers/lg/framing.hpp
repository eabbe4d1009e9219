#pragma once

#include <vector>

#include "drivers/framer.hpp"

namespace d2m::lg {

/// The set id that every display obeys.
inline constexpr int everyone = 0;

struct Reply {
  char letter;  ///< the second of the command
  int id;
  bool accepted;
  ByteView data;
};

struct Request {
  std::string code;  ///< as the table spells it: two letters, then any sub-command after a space
  int id;
  ByteView data;
};

/// The bytes that hex digits stand for.
using Fields = std::vector<int>;

Scan scan_reply(ByteView head);
Scan scan_request(ByteView head);
Reply parse_reply(ByteView frame);
/// The code is the two letters alone, since only the table knows whether a sub-command follows.
Request parse_request(ByteView frame);
Bytes encode(const Request& request, int id_digits);
Bytes encode(const Reply& reply, int id_digits);
/// A reply repeats it before its data.
inline ByteView sub_command(ByteView code) { return code.size() > 3 ? code.substr(3) : ""; }
std::string describe(ByteView bytes);

/// The words of the data, up to the first that is not hex.
std::vector<ByteView> hex_words(ByteView data);
/// Those words as bytes, whether they are run together or apart. Empty if they make none.
Fields fields_in(ByteView data);
/// A request has spaces between its fields, and a reply has none.
Bytes spelled(const Fields& fields, std::string_view separator = " ");

}  // namespace d2m::lg
