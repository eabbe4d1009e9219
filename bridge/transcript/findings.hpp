#pragma once

#include "bridge/transcript/transcript.hpp"
#include "model/display_state.hpp"

namespace d2m::transcript {

/// What a report has come to.
struct Finding {
  std::string note;    ///< for the transcript; empty if everything was asked
  std::string advice;  ///< what to try next
};

Finding sum_up(const Transcript& transcript, const DisplayState& display);

}  // namespace d2m::transcript
