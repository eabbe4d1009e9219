#pragma once

#include "bridge/scan/plan.hpp"

namespace d2m::scan {

/// One read of one candidate, by its protocol's driver. The driver is never told of silence, because what it does
/// about that may be a write, and a greeting is never answered, because that may count as a failed login.
class Inquiry {
 public:
  /// `greeting` is what the peer sent on this connection before anything was asked.
  Inquiry(Candidate candidate, const Property& property, ByteView greeting);

  /// What is to be sent now, if anything. It is empty where the display speaks first.
  std::optional<Bytes> take_request();
  void hear(ByteView bytes);
  void hear_silence();

  const Candidate& candidate() const { return candidate_; }
  /// Whether anything has passed for an answer to its requests.
  bool answered() const { return answered_; }
  bool over() const { return !step_.exchange || rejection_; }
  bool refused() const;
  /// Whether the answer has a code letter for letter as the protocol's file does, so that 001 is not 1.
  bool answered_to_the_letter() const;
  const Property& property() const { return property_; }
  const std::optional<Value>& value() const { return value_; }
  const std::optional<Rejection>& rejection() const { return rejection_; }
  /// How long the display must be left alone.
  Duration pause() const { return pause_; }

 private:
  void take_frames();
  void stop_before_login();

  Candidate candidate_;
  const Property& property_;
  std::unique_ptr<Driver> driver_;
  Framer framer_;
  Step step_{Outcome::timeout};
  Frames parts_;
  Bytes answer_;
  std::optional<Value> value_;
  std::optional<Rejection> rejection_;
  Duration pause_{};
  /// Shared with the steps, which outlive a move.
  std::shared_ptr<bool> admitted_ = std::make_shared<bool>(false);
  bool sent_ = false;
  bool answered_ = false;
};

}  // namespace d2m::scan
