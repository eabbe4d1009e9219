#include "drivers/file_protocol/layout.hpp"

#include "drivers/file_protocol/template.hpp"
#include "tests/support/catch.hpp"

namespace d2m::test::layouts {

using file_protocol::Layout;
using file_protocol::Template;

TEST_CASE("layout: a frame is built and opened, and no damaged byte passes") {
  const auto [text, little, message, frame] = GENERATE(table<const char*, bool, const char*, const char*>({
      {"37 51 {length} [..] {xor}", true, "EB 01", "37 51 02 EB 01 8E"},
      {"DD FF {length:2+1} [?? ?? ?? ??] {id} [..] {xor from 3} BB CC", false, "C1 15 00 00 BB BB",
       "DD FF 00 08 C1 15 00 00 01 BB BB DD BB CC"},
      {"[0?] 14 00 {length:2} [..] {sum from 2}", true, "06 34 11 00 00", "06 14 00 04 00 34 11 00 00 5D"},
      {"08 22 [?? ?? ?? ??] {negated_sum}", false, "F0 00 00 00", "08 22 F0 00 00 00 E6"},
      {"08 22 [?? ?? ?? ??] {inverted_sum}", false, "F0 00 00 00", "08 22 F0 00 00 00 E5"},
      {"[8C 00 ??] {length+1} [..] {sum}", false, "8C 00 05 01 14", "8C 00 05 03 01 14 A9"},
  }));
  CAPTURE(text);
  const Layout layout{text, little};
  const auto bytes = from_hex(frame);
  CHECK(layout.build(from_hex(message), 1) == bytes);
  CHECK(layout.open(bytes).value().message == from_hex(message));
  for (std::size_t at = 0; at < bytes.size(); ++at) {
    CAPTURE(at);
    if (at > 0) CHECK(layout.scan(bytes.substr(0, at)).kind == Scan::incomplete);
    auto damaged = bytes;
    damaged[at] = static_cast<char>(~damaged[at]);
    CHECK_FALSE(layout.open(damaged));
  }
}

TEST_CASE("layout: data may hold the trailer's bytes, and a frame without a length ends at them") {
  const Layout counted{"AB {length} [..] CD", false};
  CHECK_FALSE(counted.build(Bytes(256, 'x'), 1));
  const Layout plain{"AB {length} [..] {sum} CD", false};
  CHECK(plain.open(from_hex("AB 02 CD CD 47 CD")).value().message == from_hex("CD CD"));
  const Layout open_ended{"[40] 89 01 [..] 0A", false};
  CHECK(open_ended.scan(from_hex("40 89 01 50 57 31 0A 0A")).length == 7);
  CHECK(open_ended.scan(from_hex("40 89 01") + Bytes(300, 'x')).kind == Scan::junk);
}

TEST_CASE("template: a gap ends where the text behind it first stands") {
  const Template hours{"SYST!{any:000 }'{value}:{any}' 'Hours'", 1};
  CHECK(hours.match("SYST!000 000 '3:14 (h:m)' 'Hours'") == "3");
  CHECK_FALSE(hours.match("SYST!001 000 '3:14' 'Other'"));
  CHECK(hours.with_number(7) == "SYST!000 '7:' 'Hours'");
  CHECK(Template{"LAMP={value}{any}", 1}.match("LAMP= 1633 12") == "1633");
  CHECK(Template{"A{value:#<6}", 1}.with_code("eth") == "Aeth###");
  CHECK(Template{"A{value:#<6}", 1}.match("Aeth###") == "eth");
  CHECK_FALSE(Template{"rb{value}", 1, file_protocol::Spelling::exact}.match("rB080"));
}

}  // namespace d2m::test::layouts
