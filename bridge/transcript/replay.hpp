#pragma once

#include "bridge/transcript/transcript.hpp"
#include "config/library.hpp"
#include "drivers/simulated_line.hpp"

namespace d2m::transcript {

/// The shipped protocol of that name. Any other is a user's text protocol, whose requests are told by their last byte.
SharedProtocol framing_for_replay(const Transcript& transcript);

/// A display that answers as a transcript does. It must outlive the line that it joins.
class Replay {
 public:
  /// `unheard_of` gets each request that the transcript lacks, in words.
  Replay(const Transcript& transcript, std::function<void(const std::string&)> unheard_of);
  Replay(const Replay&) = delete;
  Replay& operator=(const Replay&) = delete;

  const Protocol& protocol() const { return protocol_; }
  /// Takes a line that was made for protocol().
  void join(SimulatedLine& line);

 private:
  struct Answer {
    Bytes bytes;
    Duration late{};
    bool hangs_up = false;
  };
  /// They come in turn, and the last one stays.
  struct Answers {
    std::vector<Answer> all;
    std::size_t given = 0;

    const Answer& next() { return all.at(std::min(given++, all.size() - 1)); }
  };
  class StandIn;

  void learn(const Transcript& transcript);
  Scan scan(ByteView head) const;
  Bytes answer(ByteView request);
  void keep_timing(const Answer& answer);
  std::string in_words(ByteView request) const;

  SharedProtocol framing_;
  Protocol protocol_;
  bool hex_;
  std::function<void(const std::string&)> unheard_of_;
  std::map<Bytes, Answers> by_request_;
  Answers greetings_;
  SimulatedLine* line_ = nullptr;
  bool delaying_ = false;
  bool hanging_up_ = false;
};

}  // namespace d2m::transcript
