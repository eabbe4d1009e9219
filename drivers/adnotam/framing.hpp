#pragma once

#include <optional>

#include "drivers/framer.hpp"
#include "model/property.hpp"

namespace d2m::adnotam {

/// Nine bytes: a header, three letters of identifier, a separator, three bytes of value, CR.
struct Frame {
  char header;  ///< & in a request, % in an acknowledgement, ! in an error
  ByteView identifier;
  char separator;  ///< : or, in a query, ?
  ByteView value;
};

/// An acknowledgement or an error, however it was worded.
struct Reply {
  char header;  ///< 0 if it came without; & in the two acknowledgements that are a copy of their command
  Bytes identifier;
  ByteView value;  ///< as it was worded

  bool is_error() const { return identifier == "ERR"; }
};

Scan scan_reply(ByteView head);
Scan scan_request(ByteView head);

/// Takes a whole frame that scan_request accepted.
Frame parse_request(ByteView frame);
/// Takes a line with its end. Every frame that scan_reply accepts is a reply.
std::optional<Reply> parse_reply(ByteView line);
Bytes encode(const Frame& frame);
std::string explain_error(ByteView code);
std::string describe(ByteView frame);

/// Balance runs from -50 to +50 on the wire; other levels are three digits.
Bytes encode_level(const Property& property, std::int64_t level);
std::optional<std::int64_t> decode_level(const Property& property, ByteView value);
ByteView step_code(const Property& property, bool upwards);

}  // namespace d2m::adnotam
