#include "config/hours.hpp"

#include <fmt/core.h>

#include <map>

#include "config/problem.hpp"
#include "model/text.hpp"
#include "model/time.hpp"
#include "tests/support/catch.hpp"

namespace d2m::test {
namespace {

/// Each span with its days, Monday being 1, such as "67 2200-2600". Or else the message.
std::string hours_read_from(std::string_view text) {
  Week week;
  try {
    add_hours(week, text);
  } catch (const BadValue& bad) {
    return bad.message;
  }
  const auto digits = [](std::chrono::seconds time) { return fmt::format("{:02}{:02}", time / 1h, time % 1h / 1min); };
  std::map<std::string, std::string> days_by_span;
  for (std::size_t day = 0; day < week.size(); ++day) {
    for (const auto& span : week[day])
      days_by_span[digits(span.begin) + "-" + digits(span.end)] += std::to_string(day + 1);
  }
  std::vector<std::string> spans;
  spans.reserve(days_by_span.size());
  for (const auto& [span, days] : days_by_span) spans.push_back(fmt::format("{} {}", days, span));
  return join(spans);
}

}  // namespace

TEST_CASE("the same hours may be typed in many ways") {
  for (const auto* text :
       {"Mon-Fri 07:00-19:00", "mon-fri 7:00-19:00", "Mon–Fri 07:00–19:00", " MON - FRI  07:00 — 19:00 ",
        "Monday to Friday 7am to 7pm", "Mo-Fr 7-19", "Mon.-Fri.: 7.00-19.00", "weekdays 0700-1900", "Mon..Fri 7h-19h",
        "Mon,Tues,Weds,Thurs and Fri 7 a.m. - 7 p.m.", "Mondays-Fridays, from 7:00\u202FAM until 7:00\u202FPM",
        "Mon-Fri\u00A007:00:00-19:00:00", "Mon-Wed, Thu/Fri 7-7pm", "Mon-Fri 7h00-19h00;"}) {
    CAPTURE(text);
    CHECK(hours_read_from(text) == "12345 0700-1900");
  }
}

TEST_CASE("hours may wrap round the week and the night, and have several spans") {
  CHECK(hours_read_from("Fri-Mon 7.30-12") == "1567 0730-1200");
  CHECK(hours_read_from("Sat, Sun 22:00-02:00") == "67 2200-2600");
  CHECK(hours_read_from("Sat 10pm-2am") == "6 2200-2600");
  CHECK(hours_read_from("Sat 22-2") == "6 2200-2600");
  CHECK(hours_read_from("Sat 09:00-05:00") == "6 0900-2900");
  CHECK(hours_read_from("daily 00:00-24:00") == "1234567 0000-2400");
  CHECK(hours_read_from("24/7") == "1234567 0000-2400");
  CHECK(hours_read_from("Sun 18:00-00:00") == "7 1800-2400");
  CHECK(hours_read_from("Sun noon-midnight") == "7 1200-2400");
  CHECK(hours_read_from("Sun 12am-12pm") == "7 0000-1200");
  CHECK(hours_read_from("Sun 12:30pm-12am") == "7 1230-2400");
  CHECK(hours_read_from("Mon,Wed 8:00-12:00, 13:00-17:00; Sat 9:00-11:00") ==
        "13 0800-1200, 6 0900-1100, 13 1300-1700");
}

TEST_CASE("hours that may mean two things are refused with spellings that work") {
  const std::vector<std::array<std::string, 3>> cases{{"9-5", "09:00-17:00", "09:00-05:00"},
                                                      {"9:00-5:00", "09:00-17:00", "09:00-05:00"},
                                                      {"09:00-5:30", "09:00-17:30", "09:00-05:30"},
                                                      {"9am-5", "09:00-17:00", "09:00-05:00"},
                                                      {"11:00-10:00", "11:00-22:00", "11:00am-10:00am"},
                                                      {"7-11", "07:00-23:00", "07:00-11:00"},
                                                      {"7-9pm", "19:00-21:00", "07:00-21:00"},
                                                      {"8:00-12:00, 1:00-5:00", "13:00-17:00", "01:00-05:00"},
                                                      {"7:00-7:00", "07:00-19:00", "00:00-24:00"}};
  for (const auto& [typed, one, other] : cases) {
    const auto message = hours_read_from("Mon " + typed);
    CHECK_CONTAINS(message, fmt::format("\"Mon {}\": ", typed));
    for (const auto& spelling : {one, other}) {
      CHECK_CONTAINS(message, fmt::format("\"{}\"", spelling));
      CHECK(hours_read_from("Mon " + spelling).starts_with("1 "));
    }
  }
}

TEST_CASE("hours that cannot be read say why") {
  CHECK_CONTAINS(hours_read_from("07:00-19:00"), "the days are missing");
  CHECK_CONTAINS(hours_read_from("Sat"), "00:00-24:00");
  CHECK_CONTAINS(hours_read_from("Mon-Fir 07:00-19:00"), R"("fir" is not a day; did you mean "Fri"?)");
  CHECK_CONTAINS(hours_read_from("Mon 07:00"), "a dash and an end");
  CHECK_CONTAINS(hours_read_from("Mon 07:00-19:00, Sun closed"), "only the days that have hours");
  CHECK_CONTAINS(hours_read_from("Fri 18:00 - Mon 06:00"), "a span ends within a day");
  CHECK_CONTAINS(hours_read_from("Mon 24:00-02:00"), "00:00 of the next day");
  CHECK_CONTAINS(hours_read_from("Mon 00:00-00:00"), "00:00-24:00");
  CHECK_CONTAINS(hours_read_from("Mon 07:00-19:00 CET"), R"(cannot read "cet")");
  for (const std::string time : {"25:00", "24:01", "7:60", "7.5", "13pm", "123456"})
    CHECK_CONTAINS(hours_read_from("Mon 06:00-" + time), "\"" + time + "\" is not a time");
}

}  // namespace d2m::test
