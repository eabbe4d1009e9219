#pragma once

#include <deque>
#include <map>
#include <memory>
#include <random>

#include "drivers/protocol.hpp"

namespace d2m {

/// What can happen to a reply on its way.
enum class Fault {
  drop,        ///< it is lost, though the display obeyed
  delay,       ///< it comes late
  duplicate,   ///< it comes twice
  corrupt,     ///< one byte of it is damaged
  split,       ///< it comes one byte at a time
  echo,        ///< the request comes back before it
  junk,        ///< noise comes before it
  silence,     ///< the request is lost
  disconnect,  ///< the connection is closed after it
  prompt,      ///< the request comes back before it, behind a prompt
  busy,        ///< the display refuses for now
  sloppy,      ///< it is worded loosely
};

const std::vector<std::string>& fault_names();

/// Simulated displays on one cable, with the faults of real ones on request. It reads no clock.
class SimulatedLine {
 public:
  struct Output {
    TimePoint at;
    Bytes bytes;
    bool disconnect = false;
  };

  /// The seed decides which replies the faults hit, and how.
  explicit SimulatedLine(const Protocol& protocol, std::uint64_t seed = 1);

  SimulatedDisplay& add(SimulatorOptions options);
  SimulatedDisplay* find(int address);
  const std::vector<std::unique_ptr<SimulatedDisplay>>& displays() const { return displays_; }
  const Protocol& protocol() const { return protocol_; }

  /// The share of requests, from 0 to 1, that a fault hits.
  void set_rate(Fault fault, double rate) { rates_[fault] = rate; }
  void clear_faults() { rates_.clear(); }
  void set_delay(Duration delay) { delay_ = delay; }
  /// Replies take as long as they and their requests would on a serial cable.
  void pace_at(int baud) { baud_ = baud; }

  void receive(ByteView bytes, TimePoint now);
  void change_at_panel(SimulatedDisplay& display, const Property& property, Value value, TimePoint now);
  /// A new connection starts empty, but for a greeting.
  void reset(TimePoint now);

  /// When take_output will next have something.
  TimePoint next_output() const;
  std::optional<Output> take_output(TimePoint now);

 private:
  bool strikes(Fault fault);
  void answer(const Bytes& request, TimePoint now);
  void emit(Bytes bytes, TimePoint earliest);
  Duration wire_time(std::size_t bytes) const;

  const Protocol& protocol_;
  Framer framer_;
  std::vector<std::unique_ptr<SimulatedDisplay>> displays_;
  std::deque<Output> outputs_;
  std::map<Fault, double> rates_;
  std::mt19937_64 random_;
  Duration delay_ = 1200ms;
  int baud_ = 0;
  TimePoint junk_noticed_at_ = never;
};

}  // namespace d2m
