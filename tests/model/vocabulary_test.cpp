#include "model/vocabulary.hpp"

#include <fmt/core.h>

#include "config/library.hpp"
#include "config/text_file.hpp"
#include "model/labels.hpp"
#include "model/text.hpp"
#include "tests/support/catch.hpp"

namespace d2m::test {

TEST_CASE("no released choice number has changed") {
  const auto released = read_file(SOURCE_DIR "/tests/model/released_numbers.txt");
  for (const auto line : split(trim(released), '\n')) {
    const auto words = split(line, ' ');
    for (std::size_t i = 1; i < words.size(); ++i) {
      CHECK(fmt::format("{}={}", choice_number(words[0], split(words[i], '=').at(1)).value_or(0),
                        split(words[i], '=').at(1)) == words[i]);
    }
  }
}

TEST_CASE("inputs are only ever appended, since their places are BACnet's state numbers") {
  const auto released = read_file(SOURCE_DIR "/tests/model/released_inputs.txt");
  for (const auto line : split(trim(released), '\n')) {
    const auto name = line.substr(0, line.find(' '));
    const auto model = shipped_protocol(name) ? shipped_protocol(name) : shipped_profile(name);
    REQUIRE(model);
    const auto present = fmt::format("{} {} ", name, join(find_property(model->properties, "input")->tokens(), " "));
    CHECK(present.substr(0, line.size() + 1) == std::string{line} + " ");
  }
}

TEST_CASE("labels read as people write them") {
  const auto [token, expected] = GENERATE(table<std::string, std::string>({{"hdmi1", "HDMI 1"},
                                                                           {"displayport2", "DisplayPort 2"},
                                                                           {"16_9", "16:9"},
                                                                           {"2_2", "2.2"},
                                                                           {"6500k", "6500 K"},
                                                                           {"15min", "15 min"},
                                                                           {"mac_address", "MAC address"},
                                                                           {"all_but_power", "All but power"},
                                                                           {"diagnostic_0f01", "Diagnostic 0f01"}}));
  CHECK(label(token) == expected);
}

}  // namespace d2m::test
