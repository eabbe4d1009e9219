#pragma once

#include "drivers/file_protocol/syntax.hpp"
#include "model/property.hpp"

namespace d2m {

/// What a protocol file says about a row beyond the table's own columns.
struct RowDetails {
  file_protocol::Answers answers;          ///< they go before the file's
  std::vector<std::string> other_replies;  ///< beside the row's `reply_code`
  std::vector<std::string> write_replies;  ///< answers to a write that state the value taken
  std::string sent_to;                     ///< what its requests have in place of the id
  std::vector<Option> read_codes;          ///< empty: those that are written
  std::string otherwise;                   ///< the token for any other code
  std::string unasked;
  std::vector<Option> unasked_codes;  ///< empty: those that are read
  /// A second read of power, which tells warming and cooling.
  std::shared_ptr<const Property> phase;

  std::size_t first = 0;  ///< its part of the reply's value, in characters of the line
  std::size_t count = 0;  ///< zero: all of it
  bool flags = false;     ///< its codes are bits
  bool is_signed = false;
  std::int64_t on_wire = 1;  ///< so many on the wire are `for_users` of ours
  std::int64_t for_users = 1;
  enum Form { plain, hex_digits, mac, version } form = plain;

  bool toggles = false;  ///< its write only switches over
  Duration timeout{};    ///< for its write, if that is longer than the display's
};

}  // namespace d2m

namespace d2m::file_protocol {

/// Rows that need more than a template.
enum class Handling {
  usual,
  channel,  ///< "7" goes into the row's write, and "7.2" as 702 into its own write `two_part`
};

inline constexpr std::string_view two_part = "two_part";
// The tokens that power is read with beside ON and OFF.
inline constexpr std::string_view warming = "WARMING";
inline constexpr std::string_view cooling = "COOLING";

const RowDetails& details_of(const Property& property);
const std::vector<Option>& read_codes_of(const Property& property);
const std::vector<Option>& unasked_codes_of(const Property& property);

/// Makes a text row take a television channel.
void take_channels(Property& property);

/// The request that this token has to itself, if any.
const std::string* own_write(const Property& property, std::string_view token);
/// Whether a token can be set but is never stated.
bool has_no_code(const Property& property, const Value& value);
/// The line that makes a change, without what goes around every request.
std::string write_line(const Syntax& syntax, const Property& property, const Value& value, int id);

}  // namespace d2m::file_protocol
