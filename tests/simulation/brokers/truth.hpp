#pragma once

#include "tests/simulation/brokers/stage.hpp"

namespace d2m::test::brokers {

/// What the broker must hold in the end, worked out from the configurations and the displays alone.
class Truth {
 public:
  explicit Truth(Stage& stage) : stage_{stage} {}

  /// For when a bridge loses its memory or the broker goes back in time. What no stored `info` tells of cannot be
  /// found again, and a value that cannot be read stays as the broker has it.
  void excuse_what_cannot_be_known();
  /// The first topic that is wrong. Empty if there is none.
  std::string unsettled();

 private:
  /// By topic: a part of the payload.
  using Wanted = std::map<std::string, std::string>;

  void want_display(Wanted& wanted, const BridgePlan& bridge, const Screen& screen);
  void want_group(Wanted& wanted, const BridgePlan& bridge, const std::string& id);
  std::string compare(const Wanted& wanted);
  std::string compare_discovery();
  bool has_whole(const BridgePlan& bridge, const std::string& group) const;

  Stage& stage_;
  std::set<std::pair<std::string, std::string>> excused_;  ///< topics with their payloads
  std::set<std::string> optional_;
  std::set<std::string> devices_;
};

}  // namespace d2m::test::brokers
