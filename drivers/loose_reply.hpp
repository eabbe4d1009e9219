#pragma once

#include <optional>

#include "drivers/exchange.hpp"
#include "drivers/framer.hpp"
#include "model/property.hpp"

/// Replies of the text protocols whose values are three characters, as firmware words them: with spaces, further
/// words or another letter case.
namespace d2m::loose {

/// Scans for a short line of ASCII that ends with CR or LF. `understood` gets it with that end.
Scan scan_line(ByteView head, bool (*understood)(ByteView line));

/// Takes the next characters after any spaces off the text; fewer if it ends first.
ByteView take(ByteView& text, std::size_t count);
/// Takes a word in any letter case off the text, if it comes next after any spaces.
bool skip(ByteView& text, ByteView word);
/// Without the spaces before it and the words or fields after it.
ByteView first_word(ByteView text);

/// The option whose code the text starts with, whatever its letter case and padding.
const Option* option_in(const Property& property, ByteView text);
/// Nothing for a refusal in words, a number that may have lost a digit, or a power state that is neither on nor off.
std::optional<Value> value_in(const Property& property, ByteView text);
/// How an operation ends whose answer holds no value.
Outcome no_value(const Property& property, ByteView text);

/// Whether one frame sets the property, and a read of each display can confirm it.
bool suits_broadcast(const Property& property);

}  // namespace d2m::loose
