#include "config/dates.hpp"

#include <fmt/core.h>

#include "config/problem.hpp"
#include "config/typed_text.hpp"
#include "config/values.hpp"

namespace d2m {
namespace {

std::chrono::year_month_day date_of(int year, int month, int day) { return std::chrono::year{year} / month / day; }

/// For a date with its year last: how each order that it may have is written here.
BadValue year_is_last(std::string_view text, int first, int second, int year) {
  std::vector<std::string> readings;
  for (const auto& [month, day] : {std::pair{second, first}, std::pair{first, second}}) {
    const auto spelled = fmt::format("\"{}-{:02}-{:02}\"", year, month, day);
    if (date_of(year, month, day).ok() && !lists(readings, spelled)) readings.push_back(spelled);
  }
  if (readings.empty()) return {in_quotes(text) + " is no day of the calendar"};
  return {in_quotes(text) + (readings.size() > 1 ? " may have the day or the month first" : " has its year last") +
          "; write " + join(readings, " or ")};
}

}  // namespace

Day parse_date(std::string_view text) {
  std::string plain{trim(plainly_typed(text))};
  std::ranges::replace_if(
      plain, [](char c) { return c == '/' || c == '.'; }, '-');
  const auto parts = split(plain, '-');
  const auto has_digits = [&](std::size_t part, std::size_t fewest, std::size_t most) {
    return parts.size() == 3 && parts[part].size() >= fewest && parts[part].size() <= most &&
           std::ranges::all_of(parts[part], is_digit);
  };
  const auto number_at = [&](std::size_t part) { return static_cast<int>(*parse_integer(parts[part])); };
  if (has_digits(0, 1, 2) && has_digits(1, 1, 2) && has_digits(2, 4, 4))
    throw year_is_last(text, number_at(0), number_at(1), number_at(2));
  if (!has_digits(0, 4, 4) || !has_digits(1, 1, 2) || !has_digits(2, 1, 2))
    throw BadValue{in_quotes(text) + R"( is not a date such as "2026-12-25")"};
  const auto date = date_of(number_at(0), number_at(1), number_at(2));
  if (!date.ok()) throw BadValue{in_quotes(text) + " is no day of the calendar; the order is year, month, day"};
  if (number_at(0) < 1970 || number_at(0) > last_year)
    throw BadValue{fmt::format("{} is not in the years 1970 to {}", in_quotes(text), last_year)};
  return Day{date};
}

Interval<Day> parse_dates(std::string_view text) {
  const auto plain = plainly_typed(text);
  const std::string_view whole = plain;
  const auto range = [&](std::size_t at, std::size_t separator) {
    const auto first = parse_date(trim(whole.substr(0, at)));
    const auto last = parse_date(trim(whole.substr(at + separator)));
    if (last < first) throw BadValue{in_quotes(text) + " ends before it begins"};
    return Interval<Day>{first, last + std::chrono::days{1}};
  };
  for (const std::string_view separator : {"...", "..", " to ", " - ", "--"}) {
    if (const auto at = whole.find(separator); at != std::string::npos) return range(at, separator.size());
  }
  constexpr auto date_length = std::string_view{"2026-12-25"}.size();
  if (whole.size() == 2 * date_length + 1 && lists(std::string_view{"-/"}, whole[date_length]))
    return range(date_length, 1);
  if (whole.find(',') != std::string::npos && is_digit(whole.front()))
    throw BadValue{in_quotes(text) + R"( holds a comma; write a list such as ["2026-12-25", "2026-12-26"])"};
  const auto day = parse_date(text);
  return {day, day + std::chrono::days{1}};
}

}  // namespace d2m
