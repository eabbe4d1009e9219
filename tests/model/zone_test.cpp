#include "model/zone.hpp"

#include "model/time.hpp"
#include "tests/support/catch.hpp"

namespace d2m::test {

// The numbers are those of GNU date.
TEST_CASE("a stamp has its zone's offset, also after 2037") {
  const auto stamp = [](const char* zone, std::int64_t seconds) {
    return Zone::named(zone).value().stamp(UnixTime{std::chrono::seconds{seconds}});
  };
  CHECK(stamp("Europe/Berlin", 1743296399) == "2025-03-30T01:59:59+01:00");
  CHECK(stamp("Europe/Berlin", 1743296400) == "2025-03-30T03:00:00+02:00");
  CHECK(stamp("America/New_York", 1743296400) == "2025-03-29T21:00:00-04:00");
  CHECK(stamp("Asia/Kathmandu", 1743296400) == "2025-03-30T06:45:00+05:45");
  CHECK(stamp("UTC", 0) == "1970-01-01T00:00:00+00:00");
  CHECK(stamp("Europe/Berlin", 2855908800) == "2060-07-01T14:00:00+02:00");
}

TEST_CASE("only a zone of the database has a name") {
  for (const auto* name : {"", "Europe", "Europe/Atlantis", "libc:localtime", "zone.tab"}) {
    CAPTURE(name);
    CHECK(!Zone::named(name));
  }
}

TEST_CASE("a stamp is read with its offset, and nothing else is one") {
  for (const auto* text :
       {"2025-03-30T01:00:00Z", "2025-03-30t01:00:00z", "2025-03-30 03:00:00+02:00", "2025-03-29T21:00:00.999-04:00"}) {
    CAPTURE(text);
    CHECK(parse_stamp(text) == UnixTime{1743296400s});
  }
  for (const auto* text : {"", "2025-03-30", "2025-03-30T01:00:00", "2025-03-30T01:00Z", "2025-02-30T01:00:00Z",
                           "25-3-30T01:00:00+02:00", "2025-03-30T25:00:00Z", "2025-03-30T01:00:00Z and later"}) {
    CAPTURE(text);
    CHECK(!parse_stamp(text));
  }
  CHECK(!parse_stamp(std::string{"2025-03-30T01:00:00Z"} + '\0'));
}

}  // namespace d2m::test
