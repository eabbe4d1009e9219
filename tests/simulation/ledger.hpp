#pragma once

#include <list>
#include <map>

#include "model/property.hpp"
#include "tests/simulation/check.hpp"

namespace d2m::test {

/// Holds the commands sent to one display against its results and against what really happened to it.
/// Every method throws BrokenPromise.
class Ledger {
 public:
  /// Once `replies_trusted` is false, a reply may pass for that of another request, so an `ok` may rest on one.
  Ledger(std::string id, const PropertyTable& table, const bool& replies_trusted)
      : id_{std::move(id)}, table_{table}, replies_trusted_{replies_trusted} {}

  /// `value` is as the display would spell it, or toggle, up or down, or empty for a read.
  void sent(int number, const std::string& property, const std::string& value);
  /// `outcome` is the result's error code, or else its status.
  void answered(int number, const std::string& property, const std::string& outcome);
  void changed_by_wire(const std::string& property, const std::string& value);
  /// What the display holds now, whoever changed it.
  void holds(const std::string& property, const std::string& value);

 private:
  struct Open {
    int number;
    std::string property;
    std::string value;
    bool reached_display = false;
    bool value_seen = false;

    bool relative() const { return value == "toggle" || value == "up" || value == "down"; }
  };

  bool could_cause(const Open& command, const Property& property, const std::string& value) const;
  [[noreturn]] void fail(const std::string& what) const { throw BrokenPromise{id_ + ": " + what}; }

  std::string id_;
  const PropertyTable& table_;
  std::list<Open> open_;
  std::map<std::string, std::string> values_;
  std::map<std::string, int> unspent_;  ///< by key or stepped property: commands that may still have their one effect
  const bool& replies_trusted_;
};

/// The simulation changes this level by `up` and `down` alone, so that its steps can be counted.
inline constexpr std::string_view stepped_level = "brightness";

}  // namespace d2m::test
