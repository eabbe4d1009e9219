#pragma once

#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "drivers/bytes.hpp"
#include "model/time.hpp"

namespace d2m {

using Frames = std::vector<Bytes>;

/// What a frame is to the request that is waiting.
enum class Match {
  no,       ///< not its answer: the frame is offered to Driver::overhear
  part,     ///< more frames belong to the answer
  last,     ///< the answer is complete
  garbled,  ///< the display could not read the request: it is repeated if that is safe, or else this is the answer
};

/// One request and how to recognise its answer.
struct Exchange {
  Bytes request;  ///< empty: only listen
  std::function<Match(ByteView frame, const Frames& earlier)> match;
  bool repeatable = true;           ///< false for key presses, steps and whatever else must not happen twice
  Duration quiet_after{};           ///< how long the display must be left alone afterwards
  Duration ends_when_quiet{};       ///< for an answer without end marker: this much silence after a part completes it
  bool copy_may_be_answer = false;  ///< the very bytes of the request can be its answer
  Duration reconnect_after{};       ///< if not zero, a TCP connection is renewed this long after the answer
  bool anonymous = false;           ///< the answer does not say what it answers, so a late one fits the next request
  Duration patience{};              ///< how long its answer may take, if that is longer than the reply timeout
  bool precedes_write = false;      ///< the write that the operation is about comes only after it
};

/// How an operation ended.
struct Outcome {
  enum Status {
    ok,
    unfinished,   ///< a write made progress and wants to be called again, once other commands have had a turn
    refused,      ///< it does not say whether for now or for good
    not_now,      ///< it has the property, but is busy or in the wrong mode
    unsupported,  ///< it will never do this
    timeout,
  };
  Status status = ok;
  std::string message;  ///< for people; says what the display answered
  bool read_back =
      false;  ///< a write has ended by reporting the value that the display stated, so it is not read again
};

/// The next move of an operation: an exchange and what follows it, or the end.
struct Step {
  /// Gets the frames of a complete answer, or none if there was no such answer, repeats included.
  using Continuation = std::function<Step(const Frames&)>;

  Step(Outcome end) : outcome{std::move(end)} {}
  Step(Outcome::Status end) : outcome{end, {}} {}
  Step(Exchange next, Continuation continuation) : exchange{std::move(next)}, then{std::move(continuation)} {}

  std::optional<Exchange> exchange;
  Continuation then;
  Outcome outcome;
};

/// An exchange whose silence ends the operation with `timeout`; `answered` gets at least one frame.
Step ask(Exchange exchange, Step::Continuation answered);

/// Runs `first` to its end, then what `next` makes of its outcome.
Step after(Step first, std::function<Step(const Outcome&)> next);

/// Runs `next` only if `first` ends with `ok`.
Step if_ok(Step first, std::function<Step()> next);

}  // namespace d2m
