#include "tests/bridge/sites.hpp"

namespace d2m::test {

TEST_CASE("benq: a blocked power-on behind its echo never shows as ON") {
  VirtualSite site{display_table("d", "benq")};
  site.run(first_poll);
  site.command("d/power/set", "OFF");
  site.run(first_poll);
  const auto before = site.history("d/power/state");
  site.cable("d").script = [](ByteView sent) {
    return sent == "\r*pow=on#\r" ? std::optional<Bytes>{">*pow=on#\r\r\n*Block item#\r\n"} : std::nullopt;
  };
  CHECK(outcome(site.command("d/power/set", "ON")) == "refused");
  site.run(first_poll);
  CHECK(site.history("d/power/state") == before);
  CHECK(site.retained("d/power/state") == "OFF");
}

TEST_CASE("benq: a refusal in place of power leaves the display online") {
  VirtualSite site{display_table("d", "benq")};
  site.run(first_poll);
  site.cable("d").script = [](ByteView sent) {
    return sent == "\r*pow=?#\r" ? std::optional<Bytes>{">*pow=?#\r\r\n*POW=Block item#\r\n"} : std::nullopt;
  };
  site.run(2min);
  CHECK(site.history("d/power/state") == Texts{"ON"});
  CHECK(site.history("d/availability") == Texts{"online"});
}

TEST_CASE("sharp-aquos: the tuner is selected though it cannot be read, and left again") {
  VirtualSite site{display_table("d", "sharp-aquos")};
  site.run(first_poll);
  CHECK(outcome(site.command("d/input/set", "tv")) == "ok");
  CHECK(site.cable("d").times_sent("ITVD0   \r") == 1);
  site.run(2min);
  CHECK(site.retained("d/input/state") == "tv");
  CHECK(outcome(site.command("d/channel/set", "7.2")) == "ok");
  CHECK(outcome(site.command("d/channel/set", "136")) == "invalid_value");
  CHECK(outcome(site.command("d/input/set", "hdmi2")) == "ok");
  CHECK(site.history("d/input/state") == Texts{"hdmi1", "tv", "hdmi2"});
}

TEST_CASE("benq, sharp-aquos and pjlink give the same states with bad manners as without") {
  const auto protocol = GENERATE(as<std::string>{}, "benq", "sharp-aquos", "pjlink");
  const auto states_with = [&](const std::vector<Fault>& faults) {
    VirtualSite site{display_table("d", protocol)};
    for (const auto fault : faults) site.cable("d").far_end.set_rate(fault, 1);
    site.run(first_poll);
    CHECK(outcome(site.command("d/mute/set", "ON")) == "ok");
    CHECK(outcome(site.command("d/input/set", protocol == "pjlink" ? "digital2" : "hdmi2")) == "ok");
    site.run(20min);
    auto states = site.retained_messages;
    std::erase_if(states, [](const auto& one) {
      return !one.first.starts_with("display2mqtt/d/") || !one.first.ends_with("/state");
    });
    return states;
  };
  CAPTURE(protocol);
  const auto usual = states_with({});
  CHECK(states_with({Fault::prompt, Fault::sloppy}) == usual);
  CHECK(states_with({Fault::echo, Fault::prompt, Fault::sloppy, Fault::split}) == usual);
}

}  // namespace d2m::test
