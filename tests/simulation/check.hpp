#pragma once

#include <stdexcept>
#include <string>

#include "model/time.hpp"

namespace d2m::test {

struct Member;

struct BrokenPromise : std::runtime_error {
  using std::runtime_error::runtime_error;
};

/// One property of one command, as one display gets it.
struct Wish {
  const Member* member;
  int number;
  std::string property;
  std::string value;  ///< as the display would spell it, or toggle, up or down, or empty for a read
  TimePoint sent;
};

enum class Cause { wire, wake, panel };

/// Watches a scenario, and throws BrokenPromise.
class Check {
 public:
  virtual ~Check() = default;

  /// Before the bridge gets it.
  virtual void sent(const Wish& /*wish*/) {}
  /// `outcome` is the result's error code, or else its status.
  virtual void answered(const Wish& /*wish*/, const std::string& /*outcome*/) {}
  /// A simulated display has a new value, or has run an action.
  virtual void changed(const Member& /*member*/, const std::string& /*property*/, const std::string& /*value*/,
                       Cause /*cause*/) {}
  /// A magic packet was sent.
  virtual void woken(const Member& /*member*/) {}
  virtual void time_passed() {}
  /// Once the faults have ended: what is not yet as it must become. Empty if all is well.
  virtual std::string unsettled() { return {}; }
};

}  // namespace d2m::test
