#include "tests/simulation/random_site.hpp"

#include <spdlog/spdlog.h>

#include "config/library.hpp"

namespace d2m::test {
namespace {

void add_line(SitePlan& plan, Dice& dice, int line) {
  const auto* protocol = dice.pick(shipped_protocols()).get();
  const bool tcp = protocol->network_only || dice.one_in(2);
  const bool has_mac = tcp && dice.one_in(2);
  const auto port = tcp ? fmt::format("tcp://192.0.2.{}:1", line) : fmt::format("/dev/line{}", line);
  const bool lan = tcp && protocol->on_lan && dice.one_in(2);
  const bool broadcast = !protocol->addressing.none && !has_mac && dice.one_in(3);
  // Replies without an id cannot tell a late one of a neighbour from the display's own.
  const bool alone = protocol->addressing.none || protocol->addressing.usual == 0 || has_mac;
  for (int address = alone ? 1 : dice.between(1, 3); address > 0; --address) {
    Member member{fmt::format("d{}{}", line, address), protocol, dice.one_in(8), has_mac};
    member.dark_in_standby = has_mac && !dice.one_in(4);
    member.wake_switches_on = member.dark_in_standby && dice.one_in(2);
    if (member.absent) plan.options.absent.insert(member.id);
    plan.configuration += fmt::format("[displays.{}]\nprotocol = '{}'\nport = '{}'\naddress = {}\n", member.id,
                                      protocol->name, port, address);
    if (lan) plan.configuration += "wiring = 'lan'\n";
    if (broadcast) plan.configuration += "broadcast = true\n";
    if (has_mac) plan.configuration += fmt::format("mac = '00:11:22:33:44:0{}'\n", line);
    plan.configuration += fmt::format("# absent {}, dark in standby {}, a wake switches it on {}\n", member.absent,
                                      member.dark_in_standby, member.wake_switches_on);
    plan.members.push_back(std::move(member));
  }
}

}  // namespace

SitePlan make_up_site(Dice& dice, std::uint64_t seed) {
  SitePlan plan;
  plan.options.seed = seed;
  auto& simulator = plan.options.simulator;
  simulator.warmup = dice.one_in(3) ? 0s : dice.between(1, 15) * 1s;
  simulator.password = dice.one_in(2) ? "secret" : "";
  simulator.later_firmware = dice.one_in(2);
  if (dice.one_in(3)) simulator.lacks = {dice.pick(std::array{"aspect", "bass", "model", "sharpness"})};
  plan.stagger = dice.one_in(3) ? 3s : 0s;
  plan.command_timeout = dice.pick(std::array{2s, 10s, 30s});
  plan.calm = dice.one_in(4);

  // Discovery takes no part in the promises, and would take most of the time.
  plan.configuration = fmt::format(
      "homeassistant.enabled = false\nbridge.power_stagger = '{}'\n"
      "[defaults]\ncommand_timeout = '{}'\npoll_status = {}\npoll_settings = 30\npassword = 'secret'\nusername = "
      "'admin1'\n",
      to_text(plan.stagger), to_text(plan.command_timeout), dice.one_in(4) ? 14 : 5);
  for (int line = dice.between(1, 2) + (plan.stagger > 0s ? 1 : 0); line > 0; --line) add_line(plan, dice, line);
  spdlog::debug("{}# warm-up {}, calm {}", plan.configuration, to_text(simulator.warmup), plan.calm);
  return plan;
}

}  // namespace d2m::test
