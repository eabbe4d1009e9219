#pragma once

#include <set>

#include "bridge/site/log_ration.hpp"

namespace d2m {

/// Logs what a broker refuses, once for each topic, and when it has stopped doing so.
class Refusals {
 public:
  explicit Refusals(Agenda& agenda) : ration_{agenda, "refusals by the broker"} {}

  /// Takes the reason code of every answer.
  void note(std::string_view topic, bool subscription, int code);

 private:
  LogRation ration_;
  std::set<std::string, std::less<>> logged_;
};

}  // namespace d2m
