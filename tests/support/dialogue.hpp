#pragma once

#include <map>
#include <memory>
#include <string>

#include "drivers/protocol.hpp"

namespace d2m::test {

/// A driver test as a conversation: operation, expected request, reply, expected outcome and readings.
/// Values are given as they are published: "ON", "40", "hdmi1".
class Dialogue {
 public:
  explicit Dialogue(const Protocol& protocol, DriverOptions options = {});

  Dialogue& read(std::string_view property);
  Dialogue& poll(std::string_view property);
  Dialogue& connect();
  Dialogue& probe();
  Dialogue& prepare();
  Dialogue& write(std::string_view property, const std::string& value = {});
  /// A write by a bridge that has just seen the display state `present`.
  Dialogue& write_from(std::string_view property, const std::string& present, const std::string& value);
  Dialogue& write_together(const std::map<std::string, std::string>& values);
  /// Calls the last write again, as the bridge does after `unfinished`.
  Dialogue& continue_write();

  Dialogue& sends(ByteView request);
  /// The request is one that the bridge must never repeat.
  Dialogue& sends_once(ByteView request);
  /// Bytes from the line. Frames that answer no request go to Driver::overhear.
  Dialogue& receives(ByteView bytes);
  /// The line stays quiet: this completes an answer without end marker, and is silence otherwise.
  Dialogue& receives_nothing();

  Dialogue& ends(Outcome::Status status, std::string_view message_part = {});
  /// The write is `ok`, and has made a read-back needless.
  Dialogue& ends_read_back();
  /// Checks the newest reading of a property since the operation began.
  Dialogue& reports(const std::string& property, const std::string& value);
  Dialogue& reports_nothing();
  Dialogue& rejects(std::string_view reason_part, Duration wait);
  /// The pause that the driver has asked for since the last check; zero for none.
  Dialogue& pauses(Duration length);

  const Exchange& waiting_exchange() const;
  /// Empty if the change cannot go to all displays at once.
  Bytes broadcast(std::string_view property, const std::string& value = {}) const;

 private:
  const Property& property(std::string_view name) const;
  Dialogue& begin(Step step);
  void complete(const Frames& frames);
  void collect_readings();

  const Protocol& protocol_;
  std::unique_ptr<Driver> driver_;
  Framer framer_;
  Step step_{Outcome::ok};
  Frames parts_;
  std::vector<Change> changes_;
  std::map<std::string, std::string> readings_;
};

/// A simulator test: bytes in, bytes out, on a clock that moves only when told to.
class SimulatorDialogue {
 public:
  explicit SimulatorDialogue(const Protocol& protocol, SimulatorOptions options = {});

  /// Sends one request and checks the whole reply; an empty one is silence.
  SimulatorDialogue& exchange(ByteView request, ByteView reply);
  SimulatorDialogue& change_at_panel(std::string_view property, const std::string& value, ByteView unasked = {});
  SimulatorDialogue& wait(Duration duration);
  SimulatorDialogue& holds(std::string_view property, const std::string& value);

  SimulatedDisplay& display() { return *display_; }

 private:
  const Protocol& protocol_;
  std::unique_ptr<SimulatedDisplay> display_;
  TimePoint now_ = long_ago + 1h;
};

/// A line of a vendor's command table.
struct Row {
  const char* property;
  const char* value;
  const char* frame;
};

/// The value that a published spelling stands for.
Value value_from(const Property& property, const std::string& text);

}  // namespace d2m::test
