#pragma once

#include "tests/simulation/brokers/stage.hpp"

namespace d2m::test::brokers {

/// Sends commands, and holds them against their results and what the displays did. Throws BrokenPromise.
class Orders {
 public:
  explicit Orders(Stage& stage);

  /// Each sets a volume that no other does.
  void send(const BridgePlan& bridge, const Screen& screen);
  /// Its commands may stay without a result, since the bridge or its connection has ended for good.
  void excuse(const BridgePlan& bridge);
  /// The first command that has reached its bridge and has no result. Empty if there is none.
  std::string unsettled() const;
  std::size_t count() const { return orders_.size(); }

 private:
  struct Record {
    int bridge;
    std::string id;
    TimePoint sent;
    bool promptly;  ///< nothing stood in its way when it was sent
    bool due = false;
    bool moved = false;  ///< its display did so between the arrivals at two bridges
    bool excused = false;
    bool ran = false;
    std::string result;
  };

  void delivered(const std::string& client_id, const Message& message);
  void ran(int volume);
  void take_results();
  void answered(int volume, Record& record, const std::string& result);

  Stage& stage_;
  std::map<int, Record> orders_;  ///< by volume
  int connections_ = 0;
  TimePoint connected_at_ = long_ago;
};

}  // namespace d2m::test::brokers
