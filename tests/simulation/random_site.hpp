#pragma once

#include "tests/harness/dice.hpp"
#include "tests/harness/virtual_site.hpp"

namespace d2m::test {

struct Member {
  std::string id;
  const Protocol* protocol;
  bool absent = false;
  bool has_mac = false;
  bool dark_in_standby = false;
  bool wake_switches_on = false;
};

struct SitePlan {
  std::string configuration;
  SiteOptions options;
  std::vector<Member> members;
  Duration stagger{};
  Duration command_timeout{};
  bool calm = false;  ///< its cables get no faults, so that the strictest checks apply
};

SitePlan make_up_site(Dice& dice, std::uint64_t seed);

}  // namespace d2m::test
