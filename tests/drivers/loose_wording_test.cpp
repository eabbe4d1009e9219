#include "tests/bridge/sites.hpp"

namespace d2m::test {

TEST_CASE("k-ascii, adnotam, popai and panoramic read and set every value despite loose wording and prompts") {
  const auto protocol = GENERATE(as<std::string>{}, "k-ascii", "adnotam", "popai", "panoramic");
  const auto fault = GENERATE(Fault::sloppy, Fault::prompt);
  CAPTURE(protocol, fault_names().at(static_cast<std::size_t>(fault)));
  const OneDisplay clean{protocol};

  VirtualSite site{display_table("d", protocol)};
  site.cable("d").far_end.set_rate(fault, 1);
  site.run(first_poll);
  CHECK(timeless(site.retained("d/state")) == timeless(clean.retained("d/state")));

  for (const auto& property : clean.protocol.properties) {
    const bool listed = property.type == Type::choice || property.name == "key";
    const bool simple = listed || property.type == Type::level || property.type == Type::on_off;
    if (!simple || !property.writable() || property.switches_power || property.command_line_only) continue;
    const auto values = listed ? property.tokens() : Texts{property.type == Type::level ? "48" : "ON"};
    for (const auto& value : values) {
      CAPTURE(property.name, value);
      CHECK(outcome(site.command("d/" + property.name + "/set", value)) == "ok");
      if (property.type != Type::action) CHECK(to_text(site.display("d").value(property.name)) == value);
    }
  }
  CHECK(outcome(site.command("d/power/set", "OFF")) == "ok");
  CHECK(outcome(site.command("d/power/set", "ON")) == "ok");
}

}  // namespace d2m::test
