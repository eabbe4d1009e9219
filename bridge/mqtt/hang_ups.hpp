#pragma once

#include <map>
#include <set>
#include <vector>

#include "bridge/mqtt/parcel.hpp"
#include "bridge/site/log_ration.hpp"

namespace d2m {

/// Finds out what a broker hangs up on, as MQTT 3.1.1 lets it do with whatever it will not take. What a break left
/// unacknowledged is sent alone the next time. If that keeps ending the connection, it is left out for a while.
class HangUps {
 public:
  /// A publish or a subscription.
  struct Act {
    std::string_view topic;
    std::size_t size = 0;  ///< zero for a subscription
    bool accepted_before = false;
    bool vital = false;  ///< without it, commands or their results are lost
  };
  enum class Verdict { send, send_alone, withhold };

  /// `on_parole` is called when something that was left out may be tried again.
  HangUps(std::string base_topic, Agenda& agenda, std::function<void()> on_parole);

  Verdict judge(const Act& act) const;
  /// What the broker seems to take, although it has not said so.
  std::size_t largest_packet() const;

  void answered(const Act& act);
  void suspect(const Act& act);
  /// The connection ended while this alone was under way.
  void strike(const Act& act);
  /// For a broker that may have been restarted with other rules.
  void parole_all();

 private:
  struct Ban {
    std::string filter;
    std::size_t above = 0;  ///< not zero: it is on packets larger than this, whatever their topic
    Duration term;
    TimePoint until;
    bool paroled = false;

    bool covers(const Act& act) const;
  };

  std::vector<std::string> families_of(const Act& act) const;
  std::string family_to_ban(const Act& act) const;
  void ban(const Act& act, const std::string& family);
  void limit_size(const Act& act);
  void serve(Ban& ban);
  void parole_if(const std::function<bool(const Ban&)>& due);

  std::string base_topic_;
  Agenda& agenda_;
  std::function<void()> on_parole_;
  LogRation of_bans_{agenda_, "topics that are left out"};
  std::map<std::string, int, std::less<>> strikes_;  ///< by suspect
  std::vector<Ban> bans_;
  std::set<std::size_t> accepted_families_;  ///< as hashes
  std::size_t largest_accepted_ = 0;
};

}  // namespace d2m
