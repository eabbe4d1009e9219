#pragma once

#include <string>

#include "bridge/site/agenda.hpp"

namespace d2m {

/// Keeps one kind of line from flooding the log: a burst passes, then one in ten seconds, and the rest are counted.
class LogRation {
 public:
  /// `subject` is what the lines are about, in the plural.
  LogRation(Agenda& agenda, std::string subject, bool is_trouble = true)
      : agenda_{agenda}, subject_{std::move(subject)}, is_trouble_{is_trouble} {}
  LogRation(const LogRation&) = delete;
  LogRation& operator=(const LogRation&) = delete;

  /// Whether the next line may be written.
  bool allows();

 private:
  Agenda& agenda_;
  std::string subject_;
  bool is_trouble_;
  TimePoint repaid_at_ = long_ago;
  std::size_t left_out_ = 0;
};

}  // namespace d2m
