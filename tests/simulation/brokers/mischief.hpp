#pragma once

#include "tests/simulation/brokers/orders.hpp"
#include "tests/simulation/brokers/truth.hpp"

namespace d2m::test::brokers {

/// What users, operators, the network and the broker do at random.
class Mischief {
 public:
  Mischief(Stage& stage, Orders& orders, Truth& truth) : stage_{stage}, orders_{orders}, truth_{truth} {}

  void act();
  /// A broker that leaves messages unanswered looks like one that denies them, and is tried again only after minutes.
  bool has_withheld_answers() const { return has_withheld_answers_; }

 private:
  void use(BridgePlan& bridge);
  void change_configuration(BridgePlan& bridge);
  void move_a_display(BridgePlan& from);
  void reload(BridgePlan& bridge);
  void restart(BridgePlan& bridge);
  void stop_cleanly(const BridgePlan& bridge);
  void restart_broker();
  void spoil_the_link(const BridgePlan& bridge);
  void cast_a_spell();
  void overwrite_a_topic(const BridgePlan& bridge);

  Stage& stage_;
  Orders& orders_;
  Truth& truth_;
  Dice& dice_ = stage_.dice;
  VirtualSite& site_ = stage_.site;
  std::map<std::string, std::string> saved_by_broker_;
  bool has_withheld_answers_ = false;
};

}  // namespace d2m::test::brokers
