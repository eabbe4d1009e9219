#pragma once

#include "bridge/core/line.hpp"
#include "bridge/transcript/secrets.hpp"
#include "config/library.hpp"
#include "model/request.hpp"

namespace d2m::transcript {

/// Whether the protocol's bytes are shown in hex, and not as text.
bool is_binary(const Protocol& protocol);

/// Puts a display on a line, hands it one request at a time, and records what happens. It must outlive the line's
/// last advance(). It switches on no notifications, so that a read writes nothing.
class Survey final : private DisplayListener {
 public:
  Survey(Line& line, DisplaySettings settings, std::function<std::tm()> local_time, std::function<TimePoint()> clock);
  Survey(const Survey&) = delete;
  Survey& operator=(const Survey&) = delete;

  /// The next read of a report: power, then what the display can answer in its present state. Empty at the end.
  std::optional<Request> next_read() const;
  /// The line must be advanced afterwards. Only one request may be waiting.
  void ask(const Request& request);
  bool waiting() const { return waiting_; }
  /// Closes the port. A request that is waiting gets no result.
  void stop();

  const DisplayState& state() const { return display_->state(); }
  /// Without secrets, and without these further words.
  Transcript transcript(const std::vector<std::string>& words_to_hide = {}) const;

  std::function<void()> on_result;
  std::function<void(const std::string& property, const Value& value)> on_value;

 private:
  void value_changed(const DisplayState& display, const Property& property) override;
  void finished(const DisplayState& display, Result result) override;
  bool is_logging_in() const;
  void saw(OnWire what, ByteView bytes);
  void saw_bytes(ByteView bytes);
  bool is_full() const;
  void record(Event event);

  Line& line_;
  std::function<TimePoint()> clock_;
  SharedProtocol protocol_;
  PowerStagger no_stagger_;
  Display* display_ = nullptr;
  Transcript transcript_;
  Secrets secrets_;
  TimePoint sent_at_ = long_ago;
  std::size_t bytes_in_answer_ = 0;
  std::size_t bytes_in_all_ = 0;
  std::size_t events_ = 0;
  bool port_is_open_ = false;
  bool waiting_ = false;
  bool overflowed_ = false;
};

}  // namespace d2m::transcript
