#pragma once

#include "drivers/protocol.hpp"

// The driver for protocols that a file describes. A row's read, write and reply codes are templates.
namespace d2m::text_protocol {

struct Syntax {
  std::string request_start;
  std::string terminator = "\r";
  std::string reply_start;       ///< whatever comes before it is skipped; it is part of the reply
  std::string reply_terminator;  ///< empty: CR or LF
  // Patterns of whole replies.
  std::vector<std::string> accepted;  ///< none: a write is answered like a read
  std::vector<std::string> refused;   ///< these do not say whether for now or for good
  std::vector<std::string> not_now;
  std::vector<std::string> unsupported;

  /// A line is a frame even without its start or its terminator, since firmware leaves them out.
  Scan scan_reply(ByteView head) const;
  Scan scan_request(ByteView head) const;
  ByteView reply_line(ByteView frame) const;
  ByteView request_line(ByteView frame) const;
  /// The line that these words would be as a reply.
  std::string as_reply(ByteView words) const;
};

/// Rows that need more than a template.
enum class Handling {
  usual,
  channel,  ///< "7" goes into the row's write, and "7.2" as 702 into its own write `two_part`
};

inline constexpr std::string_view two_part = "two_part";

/// Makes a text row take a television channel.
void take_channels(Property& property);

/// The request that this token has to itself, if any.
const std::string* own_write(const Property& property, std::string_view token);
/// Whether a token can be set but is never stated.
bool has_no_code(const Property& property, const Value& value);
/// The line that makes a change, without what goes around every request.
std::string write_line(const Property& property, const Value& value, int id);

/// The value for a code as a display spelled it, in any letter case and with any leading zeros.
std::optional<Value> known_value(const Property& property, std::string_view code);

/// Gives a protocol the scanners, driver and simulator for this syntax.
void equip(Protocol& protocol, const Syntax& syntax);

std::unique_ptr<Driver> make_driver(const Syntax& syntax, const PropertyTable& table, DriverOptions options);
std::unique_ptr<SimulatedDisplay> make_simulator(const Syntax& syntax, const PropertyTable& table,
                                                 SimulatorOptions options);

}  // namespace d2m::text_protocol
