#pragma once

#include "bridge/transcript/transcript.hpp"

namespace d2m::transcript {

/// The file, in printable ASCII whatever the display has said.
std::string write(const Transcript& transcript);

/// Bytes as the file has them, in quotes.
std::string spell(ByteView bytes, bool hex);

}  // namespace d2m::transcript
