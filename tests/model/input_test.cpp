#include "model/input.hpp"

#include "model/text.hpp"
#include "tests/support/catch.hpp"

namespace d2m::test {
namespace {

std::string understood(const Property& property, std::string_view text, const InputNames& names = {}) {
  const auto input = parse_input(property, text, names);
  if (!input) return "refused";
  if (input->verb == Verb::set) return to_text(input->value);
  return input->verb == Verb::toggle ? "toggle" : input->verb == Verb::up ? "up" : "down";
}

}  // namespace

TEST_CASE("a switch takes the usual spellings") {
  const auto power = on_off("power", "1", "0");
  for (const auto* text : {"ON", "on", " On\n", "\"ON\"", "true", "TRUE", "1"}) CHECK(understood(power, text) == "ON");
  for (const auto* text : {"OFF", "off", "false", "0", "\"0\""}) CHECK(understood(power, text) == "OFF");
  CHECK(understood(power, "Toggle") == "toggle");
  for (const auto* text : {"", "2", "yes please", "up", "o n"}) CHECK(understood(power, text) == "refused");
}

TEST_CASE("a level takes the usual spellings of a number, and clamps nothing") {
  const auto volume = level("volume");
  for (const auto* text : {"50", "50.0", "\"50\"", "49.6", "50%", " 50 % ", "5e1", "050"}) {
    CHECK(understood(volume, text) == "50");
  }
  CHECK(understood(volume, "UP") == "up");
  CHECK(understood(volume, "down") == "down");
  for (const auto* text :
       {"nan", "inf", "50abc", "101", "100.4", "-1", "+50", "-0", "0x10", "", "1e999", "50,5", "toggle"}) {
    CAPTURE(text);
    CHECK(understood(volume, text) == "refused");
  }
}

TEST_CASE("a percentage is refused on a scale that is not 0 to 100") {
  const auto gain = level("red_gain").range(0, 255);
  CHECK(understood(gain, "200") == "200");
  CHECK(understood(gain, "50%") == "refused");
  CHECK(accepted_input(gain) == R"(a number from 0 to 255, up or down, or a step such as "up 5" or "down 5")");
}

TEST_CASE("a choice takes its token in any style, or the user's name for an input") {
  const auto input = choice("input", {{"hdmi1", "A"}, {"hdmi2", "B"}});
  for (const auto* text : {"hdmi1", "HDMI 1", "hdmi-1", "\"Hdmi_1\""}) CHECK(understood(input, text) == "hdmi1");
  CHECK(understood(input, "signage PLAYER", {{"hdmi2", "Signage player"}}) == "hdmi2");
  for (const auto* text : {"hdmi3", "A", "", "hdmi1\rk01sA000"}) CHECK(understood(input, text) == "refused");
  CHECK(accepted_input(input) == "one of hdmi1, hdmi2");
}

TEST_CASE("a code that the table lacks becomes a token that is safe in a topic") {
  const auto input = choice("input", {{"hdmi1", "HD1"}});
  CHECK(to_text(input.value_of("COM")) == "unknown_com");
  CHECK(to_text(input.value_of("#\r\xFF")) == "unknown_x23x0dxff");
}

TEST_CASE("printable text holds neither control characters nor invalid UTF-8") {
  CHECK(printable("Büro 1") == "Büro 1");
  CHECK(printable("a\nb\x1B[2J") == "a\uFFFDb\uFFFD[2J");
  CHECK(printable("\xC0\xAF") == "\uFFFD\uFFFD");
  CHECK(printable("\xED\xA0\x80") == "\uFFFD\uFFFD\uFFFD");
  CHECK(printable("abcdef", 3) == "abc…");
}

TEST_CASE("a suggestion is made only for a near word") {
  CHECK(nearest("volmue", {"volume", "mute"}) == "volume");
  CHECK(nearest("sicp", {"iiyama-sicp", "popai"}) == "iiyama-sicp");
  CHECK_FALSE(nearest("weather", {"volume", "mute"}));
}

}  // namespace d2m::test
