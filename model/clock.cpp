#include "model/clock.hpp"

#include <fmt/core.h>

#include <chrono>
#include <vector>

#include "model/text.hpp"

namespace d2m {
namespace {

constexpr int seconds_a_day = 24 * 3600;
constexpr int longest_until_read_back = 30;

std::optional<std::vector<int>> clock_fields(std::string_view text, char separator) {
  std::vector<int> fields;
  for (const auto part : split(text, separator)) {
    const auto value = parse_integer(part);
    if (!value || !is_digit(part.front()) || part.size() > 4) return std::nullopt;
    fields.push_back(static_cast<int>(*value));
  }
  return fields;
}

template <auto Parse>
std::optional<std::string> respelled(std::string_view text) {
  const auto parsed = Parse(text);
  return parsed ? std::optional{to_text(*parsed)} : std::nullopt;
}

int seconds_of(TimeOfDay time) { return (time.hour * 60 + time.minute) * 60 + time.second; }

}  // namespace

std::optional<MonthDay> parse_month_day(std::string_view text) {
  auto parts = clock_fields(text, '-');
  if (parts && parts->size() == 3 && parts->front() >= 1970) parts->erase(parts->begin());
  if (!parts || parts->size() != 2 || (*parts)[0] > 12 || (*parts)[1] > 31) return std::nullopt;
  const std::chrono::month_day date{std::chrono::month(static_cast<unsigned>((*parts)[0])),
                                    std::chrono::day(static_cast<unsigned>((*parts)[1]))};
  if (!date.ok()) return std::nullopt;
  return MonthDay{(*parts)[0], (*parts)[1]};
}

std::optional<TimeOfDay> parse_time_of_day(std::string_view text) {
  auto parts = clock_fields(text, ':');
  if (parts && parts->size() == 2) parts->push_back(0);
  if (!parts || parts->size() != 3 || (*parts)[0] > 23 || (*parts)[1] > 59 || (*parts)[2] > 59) return std::nullopt;
  return TimeOfDay{(*parts)[0], (*parts)[1], (*parts)[2]};
}

std::string to_text(MonthDay date) { return fmt::format("{:02}-{:02}", date.month, date.day); }

std::string to_text(TimeOfDay time) { return fmt::format("{:02}:{:02}:{:02}", time.hour, time.minute, time.second); }

bool clock_agrees(const Value& written, const Value& stated) {
  const auto from = parse_time_of_day(to_text(written));
  const auto until = parse_time_of_day(to_text(stated));
  if (!from || !until) return false;
  const int dropped = from->second;
  const int ahead = (seconds_of(*until) - seconds_of(*from) + dropped + seconds_a_day) % seconds_a_day;
  return ahead <= dropped + longest_until_read_back;
}

Property date_row() { return text("date").typed_as("MM-DD", respelled<parse_month_day>); }

Property time_row() {
  return text("time")
      .typed_as("HH:MM or HH:MM:SS", respelled<parse_time_of_day>)
      .drifting()
      .noted("The clock as last read; use `get` for a fresh value");
}

Property sync_clock_row() { return action("sync_clock").noted("Sets date and time from the bridge's local time"); }

}  // namespace d2m
