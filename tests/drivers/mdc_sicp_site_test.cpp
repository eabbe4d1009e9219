#include "tests/bridge/sites.hpp"
#include "tests/support/scratch.hpp"

// The Samsung and SICP drivers behind a whole bridge.
namespace d2m::test::mdc_sicp_site {
namespace {

std::string with_profile(const std::string& profile) {
  return fmt::format("[displays.d]\nprofile = '{}'\nport = '{}'", profile, serial);
}

}  // namespace

TEST_CASE("iiyama-sicp: the philips-a6 profile selects and reads in its own numbering") {
  VirtualSite site{with_profile("philips-a6")};
  site.run(first_poll);
  CHECK(outcome(site.command("d/input/set", "vga1")) == "ok");
  CHECK(site.cable("d").times_sent(from_hex("A6 01 00 00 00 07 01 AC 05 00 01 00 09")) == 1);
  site.cable("d").script = [](ByteView request) {
    return request == from_hex("A6 01 00 00 00 03 01 AD 08") ? std::optional{from_hex("21 01 00 00 05 01 AD FD 02 76")}
                                                             : std::nullopt;
  };
  CHECK(outcome(site.command("d/input/set", "hdmi1")) == "ok");
  // Captured from a real display.
  CHECK(site.cable("d").times_sent(from_hex("A6 01 00 00 00 07 01 AC 06 02 01 00 08")) == 1);
  CHECK(site.retained("d/input/state") == "hdmi1");
}

TEST_CASE("samsung-mdc and philips-sicp: a profile may have a row of its own for a command of the table") {
  const auto [protocol, row] = GENERATE(table<const char*, const char*>({
      {"samsung-mdc", "{ type = 'choice', read = '4A', write = '4A', codes = { 0 = '00', 1 = '01', 2 = '02' } }"},
      {"samsung-mdc", "{ type = 'level', read = '44', write = '44' }"},
      {"philips-sicp", "{ type = 'level', read = '2D', write = '2C', range = [0, 60] }"},
  }));
  const Scratch folder;
  VirtualSite site{
      with_profile(folder.write("mine.toml", fmt::format("protocol = '{}'\nproperties.mine = {}", protocol, row)))};
  site.run(first_poll);
  CHECK(outcome(site.command("d/mine/set", "2")) == "ok");
  CHECK(site.retained("d/mine/state") == "2");
}

TEST_CASE("samsung-mdc and sicp: every value is read and set through echoes, prompts and loose wording") {
  const auto protocol = GENERATE(as<std::string>{}, "samsung-mdc", "philips-sicp", "iiyama-sicp");
  const auto fault = GENERATE(Fault::echo, Fault::prompt, Fault::sloppy);
  const std::map<std::string, std::string> texts{
      {"date", "07-04"},      {"time", "00:15:00"},           {"failover_inputs", "hdmi2,vga1"},
      {"tile_layout", "4x4"}, {"url", "https://example.org"}, {"restart_schedule", "daily 03:00"}};
  OneDisplay site{protocol};
  site.wire().far_end.set_rate(fault, 1);
  for (const auto& property : site.protocol.properties) {
    CAPTURE(protocol, fault, property.name);
    if (!property.readable()) continue;
    CHECK(outcome(site.command("d/" + property.name + "/get", "")) == "ok");
    CHECK(site.retained("d/" + property.name + "/state") == site.holds(property.name));
    if (!property.writable() || property.switches_power) continue;
    const auto value = property.type == Type::text     ? texts.at(property.name)
                       : property.type == Type::level  ? std::to_string(property.max)
                       : property.type == Type::choice ? property.tokens().back()
                                                       : "ON";
    CHECK(outcome(site.command("d/" + property.name + "/set", value)) == "ok");
    CHECK(site.holds(property.name) == value);
  }
  if (protocol == "iiyama-sicp") return;
  CHECK(outcome(site.command("d/disable_timers/set", "1")) == "ok");
  CHECK(site.holds("timers") == "none");
  CHECK(site.retained("d/timers/state") == "none");
  if (protocol == "philips-sicp") site.change_at_panel("d", "auto_time", false);
  CHECK(outcome(site.command("d/sync_clock/set", "1")) == "ok");
  CHECK(site.holds("date") == "07-15");
}

TEST_CASE("samsung-mdc and sicp: a busy display's refusals are never final") {
  OneDisplay site{GENERATE(as<std::string>{}, "samsung-mdc", "philips-sicp", "iiyama-sicp")};
  site.wire().far_end.set_rate(Fault::busy, 1);
  CHECK(outcome(site.command("d/input/set", site.input(1))) == "refused");
  CHECK(outcome(site.command("d/volume/set", "7")) == "refused");
  site.run(5min);
  CHECK(site.offers("volume"));
  site.wire().far_end.clear_faults();
  site.check_it_obeys();
}

}  // namespace d2m::test::mdc_sicp_site
