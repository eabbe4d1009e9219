#pragma once

#include "tests/harness/dice.hpp"
#include "tests/harness/virtual_site.hpp"

namespace d2m::test::targets {

using Values = std::map<std::string, std::string>;

/// A site with schedules and desired states, and what its displays should be like, worked out without the bridge's
/// code.
class Building {
 public:
  struct Hours {
    int days = 0;  ///< a bit for each, from Monday
    int opens = 0;
    int length = 0;  ///< in hours, like `opens`
    Values during;
    Values otherwise;
    std::optional<Duration> restore_after;
  };
  struct Desire {
    Values values;
    std::optional<UnixTime> until;
    std::optional<Duration> restore_after;
    bool locked = false;
  };
  struct Screen {
    std::string id;
    std::string protocol;
    std::vector<std::string> groups;
    std::optional<std::size_t> schedule;
    int renamed = 0;
  };
  struct Want {
    std::string value;
    std::string spell;  ///< differs for another source, and after an edge
    std::optional<Duration> restore_after;
    bool locked = false;

    bool operator==(const Want& other) const {
      return value == other.value && spell == other.spell && locked == other.locked;
    }
  };
  using Wants = std::map<std::string, Want>;

  /// A `quiet` one polls seldom, so that weeks pass quickly.
  Building(Dice& dice, bool quiet);

  std::string configuration() const;
  Values random_values(bool with_power);
  static std::string payload_of(const Desire& desire);
  Wants wants(const Screen& screen, UnixTime time) const;

  std::vector<Screen> screens;
  std::map<std::string, Desire> desires;
  Duration poll;

 private:
  Dice& dice_;
  std::vector<Hours> schedules_;
  bool staggered_;
};

}  // namespace d2m::test::targets
