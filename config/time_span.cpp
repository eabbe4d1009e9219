#include "config/time_span.hpp"

#include <fmt/core.h>

#include "config/problem.hpp"
#include "config/values.hpp"
#include "model/text.hpp"

namespace d2m {
namespace {

using std::chrono::seconds;

/// A word counts only if no letter follows it.
bool take_suffix(std::string_view& text, std::initializer_list<std::string_view> words) {
  const auto rest = text.substr(std::min(text.find_first_not_of(' '), text.size()));
  for (const auto word : words) {
    if (!rest.starts_with(word)) continue;
    const auto after = rest.substr(word.size());
    if (!after.empty() && after[0] >= 'a' && after[0] <= 'z') continue;
    text = after;
    return true;
  }
  return false;
}

/// The groups of digits in "7:30:15", "7.30", "7h30" or "0730".
std::vector<std::string_view> take_digit_groups(std::string_view& text) {
  std::vector<std::string_view> groups;
  while (true) {
    groups.push_back(text.substr(0, text.find_first_not_of("0123456789")));
    text.remove_prefix(groups.back().size());
    if (text.size() < 2 || !lists(std::string_view{":.h"}, text[0]) || !is_digit(text[1])) break;
    text.remove_prefix(1);
  }
  const auto first = groups.front();
  if (groups.size() > 1 || first.size() < 3) return groups;
  return {first.substr(0, first.size() - 2), first.substr(first.size() - 2)};
}

std::string on_24_hour_clock(seconds time) { return fmt::format("{:02}:{:02}", time / 1h, time % 1h / 1min); }

std::string on_12_hour_clock(seconds time) {
  return fmt::format("{}:{:02}{}", (time / 1h + 11) % 12 + 1, time % 1h / 1min, time % 24h < 12h ? "am" : "pm");
}

/// The spelling that leaves no doubt.
std::string spelled_span(seconds from, seconds to) {
  const bool needs_am = from >= 10h && from < 13h && to >= 10h && to < from;
  const auto spell = needs_am ? on_12_hour_clock : on_24_hour_clock;
  return "\"" + spell(from) + "-" + spell(to == 0h ? seconds{24h} : to) + "\"" +
         (to < from && to > 0h ? " to end on the next day" : "");
}

seconds other_half(seconds time) { return (time + 12h) % 24h; }

}  // namespace

std::optional<TypedTime> take_time(std::string_view& text) {
  if (take_suffix(text, {"noon", "midday"})) return TypedTime{12h, true, true, false};
  if (take_suffix(text, {"midnight"})) return TypedTime{0h, true, true, false};
  if (text.empty() || !is_digit(text[0])) return std::nullopt;

  const auto start = text;
  const auto groups = take_digit_groups(text);
  const bool am = take_suffix(text, {"a.m.", "a.m", "am"});
  const bool pm = !am && take_suffix(text, {"p.m.", "p.m", "pm"});
  const bool on_24_hours = !am && !pm && take_suffix(text, {"hrs", "h"});

  bool valid = groups.size() <= 3 && groups[0].size() <= 2;
  seconds time{};
  seconds unit = 1h;
  for (std::size_t i = 0; valid && i < groups.size(); ++i, unit /= 60) {
    const auto amount = parse_integer(groups[i]).value_or(0);
    valid = i == 0 || (groups[i].size() == 2 && amount < 60);
    if (valid) time += amount * unit;
  }
  if (!valid || time > 24h || ((am || pm) && (time < 1h || time >= 13h))) {
    throw BadValue{in_quotes(start.substr(0, start.size() - text.size())) +
                   R"( is not a time such as "07:30", "7:30pm" or "24:00")"};
  }
  if (am || pm) return TypedTime{time % 12h + (pm ? 12h : 0h), true, true, true};
  return TypedTime{time, on_24_hours || time >= 13h || groups[0].starts_with('0'), groups.size() > 1, false};
}

DaySpan span_between(const TypedTime& from, const TypedTime& to, seconds earlier_end) {
  const auto begin = from.time;
  const auto end = to.time;
  const auto doubt = [&](seconds other_begin, seconds other_end) {
    return BadValue{"the hours may be before or after noon; write " + spelled_span(other_begin, other_end) + ", or " +
                    spelled_span(begin, end)};
  };
  if (begin == 24h) throw BadValue{"a span cannot begin at 24:00; write 00:00 of the next day"};
  if (begin == end && !(from.certain && to.certain) && begin < 12h) {
    throw BadValue{"the span ends when it begins; write " + spelled_span(begin, other_half(end)) +
                   R"(, or "00:00-24:00" for the whole day)"};
  }
  if (begin == end) throw BadValue{R"(the span ends when it begins; write "00:00-24:00" for the whole day)"};

  if (!from.certain && to.has_am_or_pm) {
    // "9-5pm" and "7-11am" have one sensible reading. "7-9pm" has two.
    const bool plain = end < 12h ? begin < end : begin >= end - 12h || begin >= 12h;
    if (!plain) throw doubt(other_half(begin), end);
  } else if (!to.certain && (from.has_am_or_pm || (begin < 13h && end < begin))) {
    throw doubt(begin, other_half(end));
  } else if (!from.certain && !to.certain && end < 12h) {
    // The second span of "8:00-12:00, 1:00-5:00" is hardly at night, and "7-11" is a shop's whole day.
    if (begin < earlier_end) throw doubt(other_half(begin), other_half(end));
    if (!from.has_minutes && !to.has_minutes) throw doubt(begin, other_half(end));
  }
  return {begin, end > begin ? end : end + 24h};
}

}  // namespace d2m
