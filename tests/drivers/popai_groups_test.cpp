#include "drivers/popai/popai.hpp"
#include "tests/bridge/sites.hpp"
#include "tests/support/dialogue.hpp"

namespace d2m::test::popai_groups {
namespace {

const Protocol& protocol = popai::protocol();
constexpr auto hex = from_hex;

const Bytes query_diagnostics = hex("02 00 01 01 FE 01 01 0F 03");
const Bytes query_power = hex("02 00 01 01 FE 00 02 00 01 03");
const Bytes fan_ok = hex("02 00 01 02 FE 00 08 0F 01 46 41 4E 20 4F 4B 03");

/// The answer to a query for 0F 01.
Bytes stating(const Bytes& value) {
  return hex("02 00 01 02 FE 00") + static_cast<char>(value.size() + 2) + hex("0F 01") + value + hex("03");
}

}  // namespace

TEST_CASE("popai: a diagnostic is a number or text") {
  const std::vector<std::pair<Bytes, std::string>> examples{
      {hex("29"), "41"},
      {hex("30 39"), "12345"},
      {hex("41 00"), "16640"},
      {hex("01 E2 40"), "123456"},
      {hex("00 00 41 42"), "16706"},
      {hex("00 00 00 00 00 01 E2 40"), "123456"},
      {hex("81 02 03 04 05 06 07 08"), "0x8102030405060708"},
      {"OK", "OK"},
      {"BAD", "BAD"},
      {"FAIL", "FAIL"},
      {hex("4F 4B 00 00"), "OK"},
      {"45 °C\r\n", "45 °C"},
      {"Fan 2 of the power supply has stopped turning", "Fan 2 of the power supply has stopped turning"},
  };
  for (const auto& [value, published] : examples) {
    Dialogue{protocol}.receives(stating(value)).reports("diagnostic_0f01", published);
  }
  Dialogue{protocol}.poll("diagnostic_count").receives(fan_ok).receives_nothing().reports("diagnostic_0f01", "FAN OK");
}

TEST_CASE("popai: a diagnostic keeps its type while its values allow") {
  Dialogue{protocol}.receives(stating(hex("4F 1F"))).receives(stating("OK")).reports("diagnostic_0f01", "20299");
  Dialogue{protocol}.receives(fan_ok).receives(stating("E4")).reports("diagnostic_0f01", "E4");
  Dialogue{protocol}.receives(fan_ok).receives(stating(Bytes(6, '\0'))).reports("diagnostic_0f01", "unknown");
  Dialogue{protocol}.receives(fan_ok).receives(stating(hex("01 F4"))).reports("diagnostic_0f01", "500");
}

TEST_CASE("popai: a diagnostic that turns into text is announced as text") {
  OneDisplay site{"popai"};
  const auto announced_as_number = [&site] {
    const auto document = Json::parse(site.retained_messages.at("homeassistant/device/display2mqtt_d/config"));
    return document.at("components").at("diagnostic_0f01").contains("state_class");
  };
  CHECK(announced_as_number());
  site.answer(query_diagnostics, fan_ok);
  site.run(2min);
  CHECK(site.retained("d/diagnostic_0f01/state") == "FAN OK");
  CHECK_FALSE(announced_as_number());
}

TEST_CASE("popai: a silent diagnostic group is asked for twice, and then known to be empty") {
  Dialogue dialogue{protocol};
  dialogue.poll("diagnostic_count").sends_once(query_diagnostics).receives_nothing().ends(Outcome::timeout);
  dialogue.reports_nothing().poll("diagnostic_count").sends_once(query_diagnostics).receives_nothing();
  dialogue.ends(Outcome::ok).reports("diagnostic_count", "0");
  dialogue.prepare().poll("diagnostic_count").ends(Outcome::ok).reports("diagnostic_count", "0");

  SECTION("until the display mentions a diagnostic") {
    dialogue.receives(hex("02 00 01 04 0F 01 01 29 03")).poll("diagnostic_count").sends(query_diagnostics);
  }
  SECTION("but a get always asks, and makes sure that the display is there") {
    dialogue.read("diagnostic_count").sends(query_diagnostics).receives_nothing().sends(query_power);
    dialogue.receives(hex("02 00 01 02 FE 00 03 00 01 01 03")).ends(Outcome::ok).reports("diagnostic_count", "0");
  }
}

TEST_CASE("popai: what a group gave is kept when the poll is dropped") {
  const auto query_bass = hex("02 00 01 01 FE 00 02 00 22 03");
  Dialogue dialogue{protocol};
  dialogue.poll("input").poll("bass").sends_once(hex("02 00 01 01 FE 01 01 02 03"));
  const auto answer = GENERATE(as<std::string>{}, "silence", "a refusal", "other properties");
  CAPTURE(answer);
  if (answer == "other properties") dialogue.receives(hex("02 00 01 02 FE 00 03 00 08 19 03"));
  answer == "a refusal" ? dialogue.receives(hex("02 00 01 03 01 02 FE 01 03")) : dialogue.receives_nothing();
  dialogue.sends(query_bass).poll("bass").sends(query_bass);
}

TEST_CASE("popai: an empty diagnostic group holds up neither commands nor polls") {
  const auto* const port = GENERATE(as<const char*>{}, serial, tcp);
  VirtualSite site{display_table("d", "popai", port), {.simulator = {.lacks = {"diagnostic_0f01"}}}};
  auto& cable = site.cable("d");
  site.run(1s);
  int slow = 0;
  for (int round = 0; round < 200; ++round) {
    const auto start = site.now();
    CHECK(outcome(site.command("d/volume/set", std::to_string(round % 100))) == "ok");
    if (site.now() - start > 500ms) ++slow;
    site.run(300ms);
  }
  CHECK(slow <= 2);
  CHECK(cable.times_sent(query_power) >= 12);

  site.command("d/power/set", "OFF");
  site.command("d/power/set", "ON");
  site.run(1h);
  CHECK(cable.times_sent(query_diagnostics) <= 4);
  CHECK(site.retained("d/diagnostic_count/state") == "0");
  CHECK(site.history("d/availability") == Texts{"online"});
}

TEST_CASE("popai: diagnostics that were lost for a while come back") {
  OneDisplay site{"popai"};
  site.answer(query_diagnostics, "");
  site.run(10min);
  CHECK_FALSE(site.offers("diagnostic_0f01"));
  CHECK(site.wire().times_sent(query_diagnostics) <= 5);
  site.wire().script = nullptr;
  site.run(15min);
  CHECK(site.retained("d/diagnostic_0f01/state") == "42");
}

}  // namespace d2m::test::popai_groups
