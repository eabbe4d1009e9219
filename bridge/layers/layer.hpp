#pragma once

#include <optional>
#include <string>
#include <utility>

#include "drivers/bytes.hpp"
#include "model/link.hpp"
#include "model/time.hpp"

namespace d2m {

/// Why a layer has given its connection up.
struct Breakdown {
  Link link = Link::connect_failed;  ///< `ok` if nothing is wrong, and it only wants a new connection
  std::string reason;
  TimePoint barred_until = long_ago;
};

/// What is spoken on one TCP connection below the displays' protocol. It does no I/O and reads no clock: after each
/// call, send what take_output() gives.
class Layer {
 public:
  /// Of the data that comes before the layer is ready, this much is kept.
  static constexpr std::size_t most_early_data = 512;

  virtual ~Layer() = default;

  virtual void receive(ByteView bytes, TimePoint now) = 0;
  /// Only once it is ready.
  virtual void send(ByteView data) = 0;
  /// The deadline has come.
  virtual void time_out(TimePoint /*now*/) {}
  /// The peer has closed the connection before the layer was ready.
  virtual void cut_off(TimePoint /*now*/) {}
  /// A lasting text about what seems to be set up wrongly, though the connection goes on.
  virtual const std::string* advice() const { return nullptr; }

  bool ready() const { return ready_; }
  TimePoint deadline() const { return breakdown_ ? never : deadline_; }
  const std::optional<Breakdown>& breakdown() const { return breakdown_; }
  /// For the peer.
  Bytes take_output() { return std::exchange(output_, {}); }
  /// From the peer, for the protocol above.
  Bytes take_data() { return ready_ ? std::exchange(data_, {}) : Bytes{}; }

 protected:
  void output(ByteView bytes) { output_ += bytes; }
  void deliver(ByteView data) {
    if (ready_ || data_.size() < most_early_data) data_ += data;
  }
  void wait_until(TimePoint deadline) {
    ready_ = false;
    deadline_ = deadline;
  }
  void become_ready() {
    ready_ = true;
    deadline_ = never;
  }
  void break_down(Breakdown breakdown) {
    if (!breakdown_) breakdown_ = std::move(breakdown);
  }

 private:
  Bytes output_;
  Bytes data_;
  std::optional<Breakdown> breakdown_;
  TimePoint deadline_ = never;
  bool ready_ = false;
};

}  // namespace d2m
