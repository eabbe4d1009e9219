#include "drivers/catalogue.hpp"

#include "config/library.hpp"
#include "drivers/file_protocol/rows.hpp"
#include "model/input.hpp"
#include "model/labels.hpp"
#include "model/text.hpp"
#include "model/vocabulary.hpp"
#include "tests/support/catch.hpp"

namespace d2m::test {
namespace {

bool is_token(std::string_view word) {
  return !word.empty() && word.find_first_not_of("abcdefghijklmnopqrstuvwxyz0123456789_") == std::string_view::npos;
}

}  // namespace

TEST_CASE("every table is well formed") {
  const auto& protocol = *GENERATE(from_range(shipped_protocols()));
  REQUIRE(protocol.properties.front().name == "power");
  REQUIRE(find_property(protocol.properties, "input") != nullptr);
  for (const auto& property : protocol.properties) {
    CAPTURE(protocol.name, property.name);
    CHECK(is_token(property.name));
    CHECK(find_property(protocol.properties, property.name) == &property);
    CHECK((property.readable() || property.writable() || !file_protocol::details_of(property).unasked.empty()));
    for (const auto* taken : {"id", "set", "state", "result", "info", "link", "problem", "up", "timestamp"}) {
      CHECK(property.name != taken);
    }
    if (property.type == Type::text && property.writable()) CHECK(property.parse != nullptr);
    if (property.type == Type::on_off) continue;
    for (const auto& token : property.tokens()) {
      CHECK(is_token(token));
      CHECK(token != "none");  // Home Assistant takes it for unknown
      CHECK(parse_input(property, token).value().value == Value{token});
      CHECK(parse_input(property, label(token)).value().value == Value{token});
      const auto number = std::to_string(choice_number(property.name, token).value());
      if (property.type == Type::choice) CHECK(parse_input(property, number).value().value == Value{token});
      CHECK(property.value_of(property.code_of(token)) == Value{token});
    }
  }
}

TEST_CASE("one name has one type and unit on every protocol") {
  std::map<std::string, const Property*> first;
  for (const auto& protocol : shipped_protocols()) {
    for (const auto& property : protocol->properties) {
      CAPTURE(protocol->name, property.name);
      const auto& other = *first.try_emplace(property.name, &property).first->second;
      CHECK(property.type == other.type);
      CHECK(property.unit == other.unit);
    }
  }
}

TEST_CASE("a protocol is found in any letter case") {
  CHECK(find_protocol("K_ASCII")->name == "k-ascii");
  CHECK(find_protocol("kascii2") == nullptr);
}

}  // namespace d2m::test
