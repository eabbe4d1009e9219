#pragma once

#include "drivers/exchange.hpp"
#include "model/property.hpp"

// What follows the "=" of a reply. Devices add spaces and words that the standard does not have.
namespace d2m::pjlink {

std::vector<std::string> words_in(ByteView value);
/// The code in "31", "31 (HDMI 1)" or "Input 31", in upper case. Anything else is returned whole.
std::string code_in(ByteView value);
/// 1 or 2, or 0 if the words name no class.
int class_in(ByteView value);

std::optional<Outcome> error_in(ByteView value);
bool says_ok(ByteView value);
/// Nothing if the device has no value at present. Not for power and input.
std::optional<Value> decode(const Property& property, ByteView value);

}  // namespace d2m::pjlink
