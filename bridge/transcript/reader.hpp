#pragma once

#include "bridge/transcript/transcript.hpp"
#include "config/problem.hpp"

namespace d2m::transcript {

inline constexpr std::size_t largest_transcript = std::size_t{1} << 20U;  ///< as UTF-8
inline constexpr std::size_t longest_line = 4096;
inline constexpr std::size_t most_steps = 1000;
inline constexpr std::size_t most_wire_entries = 20000;
inline constexpr std::size_t longest_text = 512;  ///< of a request, a value or a note

// The result is usable only if no problem was added. A transcript names no other file, and none is opened.
Transcript read(std::string_view content, const std::string& file, Problems& problems);
Transcript load(const std::string& file, Problems& problems);

}  // namespace d2m::transcript
