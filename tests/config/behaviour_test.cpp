#include "tests/bridge/sites.hpp"
#include "tests/support/scratch.hpp"
#include "tests/support/settings.hpp"

namespace d2m::test {
namespace {

std::string display_with(const Scratch& folder, const std::string& key, const std::string& file) {
  return fmt::format("[displays.d]\n{} = '{}'\nport = '/dev/ttyUSB0'\n", key, folder.write("model.toml", file));
}

const std::string small_text_protocol = R"([text]
accepted = "OK"
refused = ["NO"]
[properties]
power = { read = "PW?", write = "PW{value}", reply = "PW={value}", codes = { on = "1", off = "0" } }
)";

Json discovered(const VirtualSite& site, const std::string& entity) {
  return Json::parse(site.retained_messages.at("homeassistant/device/display2mqtt_d/config"))["components"][entity];
}

}  // namespace

TEST_CASE("behaviour: a profile can have a property polled in standby") {
  const bool polled = GENERATE(true, false);
  const Scratch folder;
  VirtualSite site{display_with(folder, "profile",
                                fmt::format("protocol = 'panoramic'\nproperties.signal.poll_in_standby = {}", polled))};
  site.run(first_poll);
  site.command("d/power/set", "OFF");
  site.cable("d").sent.clear();
  site.run(2min);
  CHECK(site.retained("d/signal/state") == (polled ? "off" : ""));
  CHECK(site.cable("d").sent.size() <= (polled ? 50 : 25));
  CHECK(outcome(site.command("d/signal/get", "")) == (polled ? "ok" : "standby"));
}

TEST_CASE("behaviour: a profile can keep a value present in standby") {
  const Scratch folder;
  VirtualSite site{display_with(folder, "profile", "protocol = 'lg'\nproperties.temperature.stale_in_standby = false")};
  site.run(first_poll);
  site.command("d/power/set", "OFF");
  const auto& state = site.cable("d").line.displays().front().state();
  CHECK(present_value(state, "temperature") == number(42));
  CHECK(state.value("volume"));
  CHECK(!present_value(state, "volume"));
}

TEST_CASE("behaviour: a profile can guard an action") {
  const Scratch folder;
  const auto display = display_with(folder, "profile", "protocol = 'lg'\nproperties.restart.needs_allow = true");
  CHECK(outcome(VirtualSite{display}.command("d/restart/set", "1")) == "not_allowed");
  CHECK(outcome(VirtualSite{display + "allow = ['restart']"}.command("d/restart/set", "1")) == "ok");
}

TEST_CASE("behaviour: a profile says how a property is shown") {
  const Scratch folder;
  VirtualSite site{display_with(folder, "profile", R"(protocol = 'lg'
[properties]
tint = { prominence = "main", icon = "mdi:palette-outline" }
volume.prominence = "obscure")")};
  site.run(first_poll);
  CHECK(discovered(site, "tint")["icon"] == "mdi:palette-outline");
  CHECK(!discovered(site, "tint").contains("entity_category"));
  CHECK(!discovered(site, "tint").contains("enabled_by_default"));
  CHECK(discovered(site, "volume")["entity_category"] == "config");
  CHECK(discovered(site, "volume")["enabled_by_default"] == false);
}

TEST_CASE("behaviour: a text protocol says what an action changes") {
  const auto [reach, reads, forgets] = GENERATE(
      table<std::string, std::size_t, bool>({{"status", 0, false}, {"settings", 1, false}, {"everything", 1, true}}));
  const Scratch folder;
  VirtualSite site{display_with(folder, "protocol",
                                small_text_protocol + R"(
tint = { read = "TI?", write = "TI{value}", reply = "TI={value}" }
bass = { write = "BA{value}" }
preset = { type = "action", write = "PRESET", changes = ")" +
                                    reach + "\" }") +
                   "poll_settings = '0s'"};
  site.run(first_poll);
  site.command("d/bass/set", "7");
  site.cable("d").sent.clear();
  CHECK(outcome(site.command("d/preset/set", "1")) == "ok");
  site.run(10s);
  CHECK(site.cable("d").times_sent("TI?\r") == reads);
  CHECK(site.retained("d/bass/state") == (forgets ? "" : "7"));
}

TEST_CASE("behaviour: a text protocol can ask for a pause after a write") {
  const Scratch folder;
  VirtualSite site{display_with(folder, "protocol",
                                small_text_protocol + R"(bass = { write = "BA{value}", pause_after_write = "8s" })")};
  site.run(first_poll);
  site.command("d/bass/set", "7");
  site.cable("d").sent.clear();
  site.run(7900ms);
  CHECK(site.cable("d").sent.empty());
  site.run(200ms);
  CHECK(!site.cable("d").sent.empty());
}

TEST_CASE("behaviour: a column that makes no sense is refused, with its place") {
  const auto [key, value, cause] = GENERATE(table<std::string, std::string, std::string>({
      {"power.poll_in_standby", "false", "always polled in standby"},
      {"power.stale_in_standby", "true", "never stale"},
      {"bass.poll_in_standby", "true", "needs a read"},
      {"factory_reset.needs_allow", "false", "cannot lift a guard"},
      {"power.needs_allow", "true", "only an action"},
      {"volume.changes", "'status'", "only for an action"},
      {"volume.pause_after_write", "'1s'", "only for protocols from a file"},
      {"volume.prominence", "'mian'", "main"},
      {"volume.icon", "'speaker'", "mdi:"},
  }));
  const Scratch folder;
  const auto found =
      problems_in(display_with(folder, "profile", fmt::format("protocol = 'k-ascii'\nproperties.{} = {}", key, value)));
  CAPTURE(found);
  CHECK(found.find("model.toml:2") != std::string::npos);
  CHECK(found.find(key) != std::string::npos);
  CHECK(found.find(cause) != std::string::npos);
}

TEST_CASE("behaviour: the same four names describe the device on every protocol") {
  FOR_EVERY_PROTOCOL;
  for (const auto& row : shipped(protocol).properties) {
    CAPTURE(row.name);
    const Texts names{"manufacturer", "model", "serial_number", "firmware"};
    CHECK(row.describes_device == (std::ranges::count(names, row.name) == 1));
  }
}

}  // namespace d2m::test
