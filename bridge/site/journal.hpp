#pragma once

#include <map>

#include "bridge/site/listener.hpp"
#include "bridge/site/log_ration.hpp"

namespace d2m {

/// Tells an operator, through the log, of changes, failed commands and problems, and when those are over.
class Journal final : public SiteListener {
 public:
  explicit Journal(Agenda& agenda) : agenda_{agenda} {}

  void display_removed(const Display& display) override;
  void value_changed(const DisplayState& display, const Property& property) override;
  void finished(const DisplayState& display, Result result) override;
  void happened(const Event& event) override;

 private:
  struct Problem {
    std::string cause = "ok";
    std::string logged = "ok";
    int changes = 0;  ///< in the present period
  };
  struct Setback {
    Error error;
    TimePoint logged_at;
  };

  void log_problem(const std::string& id, Problem& problem);
  void end_period(const std::string& id);

  Agenda& agenda_;
  LogRation of_commands_{agenda_, "failed commands"};
  LogRation of_changes_{agenda_, "changes", false};
  LogRation of_attempts_{agenda_, "failed attempts at targets"};
  LogRation of_problems_{agenda_, "problems"};
  LogRation of_recoveries_{agenda_, "recoveries"};
  std::map<std::string, Problem> problems_;
  std::map<std::string, std::map<std::string, Setback>> setbacks_;  ///< by display, then by property
};

}  // namespace d2m
