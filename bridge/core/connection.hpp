#pragma once

#include <string>

#include "bridge/core/port.hpp"

namespace d2m {

/// Decides when a line's port is opened and given up, and whether losing it is routine or a fault.
class Connection {
 public:
  Connection(const LineSettings& settings, Port& port);

  bool is_open() const { return state_ == State::open; }
  /// When the next request may be sent on the open port.
  TimePoint usable_at() const { return usable_at_; }

  /// Opens the port if it is time to, and returns when it will be. `work` is when the line next has something to send.
  TimePoint maintain(TimePoint now, TimePoint work, bool urgent);

  void opened(TimePoint now);
  /// Each returns whether the port now counts as down.
  bool open_failed(const std::string& reason, TimePoint now);
  bool closed(const std::string& reason, bool request_outstanding, TimePoint now);

  /// Ends the connection, which is no fault of the port.
  void hang_up(TimePoint now);
  /// No connection is made before then, but nothing fails for it.
  void rest_until(TimePoint time) { rests_until_ = time; }
  /// The display turned us away, and must be left alone until then, whatever commands come.
  void bar(const std::string& reason, TimePoint until);
  void lift_bar() {
    barred_until_ = long_ago;
    reason_for_bar_.clear();
  }
  bool barred(TimePoint now) const { return now < barred_until_; }
  const std::string& reason_for_bar() const { return reason_for_bar_; }

  /// Something seems to be set up wrongly, though the port works. The text must last; null withdraws it.
  void advise(const std::string* advice);
  const std::string& fault() const;
  /// Words the closing of a connection that never carried anything.
  static std::string before_any_reply(const std::string& reason);

  /// Only a valid frame proves that a display is at the other end.
  void saw_frame();
  void saw_answer(TimePoint now);
  /// Returns true if it closed the connection, suspecting it to be half open.
  bool saw_silence(bool from_answering_display, TimePoint now);

 private:
  enum class State { closed, opening, open };

  void proved();
  bool failed(const std::string& reason, TimePoint now);

  const LineSettings& settings_;
  Port& port_;
  State state_ = State::closed;
  TimePoint opened_at_ = long_ago;
  TimePoint closed_at_ = long_ago;
  TimePoint usable_at_ = long_ago;
  TimePoint barred_until_ = long_ago;
  TimePoint rests_until_ = long_ago;
  std::string reason_for_bar_;
  std::string logged_fault_;
  const std::string* advice_ = nullptr;
  int failures_ = 0;
  int fruitless_ = 0;  ///< connections in a row that the peer ended at once, without an answer
  int answers_ = 0;
  int silences_ = 0;
  int reconnects_for_silence_ = 0;
  bool proved_ = false;
  bool ever_proved_ = false;
  bool closes_after_reply_ = false;
};

}  // namespace d2m
