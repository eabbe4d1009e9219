#include "config/hours.hpp"

#include <fmt/core.h>

#include <bitset>

#include "config/problem.hpp"
#include "config/time_span.hpp"
#include "config/typed_text.hpp"
#include "config/values.hpp"

namespace d2m {
namespace {

const std::vector<std::string>& weekday_names() {
  static const std::vector<std::string> names{"Monday", "Tuesday",  "Wednesday", "Thursday",
                                              "Friday", "Saturday", "Sunday"};
  return names;
}

/// From "mo" to "mondays".
std::optional<std::size_t> weekday_of(std::string_view word) {
  for (std::size_t day = 0; day < 7 && word.size() >= 2; ++day) {
    if ((lower(weekday_names()[day]) + "s").starts_with(word == "weds" ? "wed" : word)) return day;
  }
  return std::nullopt;
}

/// Reads days and then their spans, as often as the text has them.
class HoursReader {
 public:
  explicit HoursReader(std::string_view plain) : rest_{plain} {}

  void add_to(Week& week) {
    do {
      const auto days = take_days();
      const auto spans = take_spans();
      if (days.none() && !spans.empty())
        throw BadValue{R"(the days are missing; begin with "daily", or days such as "Mon-Fri")"};
      if (spans.empty()) throw unexpected(R"(times such as "07:00-19:00", or "00:00-24:00" for the whole day)");
      for (std::size_t day = 0; day < week.size(); ++day) {
        if (days[day]) week[day].insert(week[day].end(), spans.begin(), spans.end());
      }
    } while (!rest_.empty());
  }

 private:
  using Days = std::bitset<7>;

  void skip(std::string_view characters) {
    rest_.remove_prefix(std::min(rest_.find_first_not_of(characters), rest_.size()));
  }

  std::string_view word() const { return rest_.substr(0, rest_.find_first_not_of("abcdefghijklmnopqrstuvwxyz")); }

  bool take(std::initializer_list<std::string_view> phrases) {
    for (const auto phrase : phrases) {
      if (!rest_.starts_with(phrase) || word().size() > phrase.size()) continue;
      rest_.remove_prefix(phrase.size());
      skip(" ");
      return true;
    }
    return false;
  }

  bool take_dash() {
    skip(" ");
    return take({"--", "-", "..", "to", "until", "till", "through", "thru"});
  }

  void skip_separators() {
    skip(" ,;&+/");
    take({"and"});
  }

  std::optional<std::size_t> take_weekday() {
    const auto day = weekday_of(word());
    if (!day) return std::nullopt;
    rest_.remove_prefix(word().size());
    if (!rest_.starts_with("..")) skip(".");
    return day;
  }

  Days take_day_or_range() {
    if (take({"daily", "every day", "everyday"})) return 0b1111111;
    if (take({"weekdays"})) return 0b0011111;
    if (take({"weekends", "weekend"})) return 0b1100000;
    const auto first = take_weekday();
    if (!first) return {};
    const auto last = take_dash() ? take_weekday() : first;
    if (!last) throw unexpected("the last day of the range");
    Days days;
    for (auto day = *first; !days[*last]; day = (day + 1) % 7) days.set(day);
    return days;
  }

  Days take_days() {
    Days days;
    for (auto more = take_day_or_range(); more.any(); more = take_day_or_range()) {
      days |= more;
      skip_separators();
    }
    skip(": ");
    take({"from"});
    return days;
  }

  std::vector<DaySpan> take_spans() {
    std::vector<DaySpan> spans;
    for (; !rest_.empty(); skip_separators()) {
      if (take({"all day", "24 hours"})) {
        spans.push_back({0h, 24h});
        continue;
      }
      const auto from = take_time(rest_);
      if (!from) break;
      if (!take_dash()) throw unexpected(R"(a dash and an end, as in "07:00-19:00")");
      const auto to = take_time(rest_);
      if (!to && weekday_of(word())) {
        throw BadValue{
            R"(a span ends within a day; write "Fri 22:00-02:00", or each day by itself with "00:00-24:00")"};
      }
      if (!to) throw unexpected("the time at which the span ends");
      spans.push_back(span_between(*from, *to, spans.empty() ? 0h : spans.back().end));
    }
    return spans;
  }

  BadValue unexpected(std::string_view wanted) const {
    if (rest_.empty()) return {fmt::format("it ends too early; add {}", wanted)};
    if (is_one_of(word(), {"closed", "off", "except"})) return {"name only the days that have hours"};
    if (const auto near = word().size() < 3 ? std::nullopt : nearest(word(), near_words()); near && !weekday_of(word()))
      return {in_quotes(word()) + " is not a day; did you mean \"" + *near + "\"?"};
    return {"cannot read " + in_quotes(rest_) + R"(; hours are written as in "Mon-Fri 07:00-19:00")"};
  }

  static std::vector<std::string> near_words() {
    auto words = weekday_names();
    for (const auto& name : weekday_names()) words.push_back(name.substr(0, 3));
    words.insert(words.end(), {"daily", "weekdays", "weekends"});
    return words;
  }

  std::string_view rest_;
};

}  // namespace

void add_hours(Week& week, std::string_view text) {
  const auto plain = plainly_typed(text);
  try {
    if (trim(plain).empty()) throw BadValue{R"(write hours such as "Mon-Fri 07:00-19:00", or [] for none)"};
    HoursReader{is_one_of(trim(plain), {"24/7", "always"}) ? "daily all day" : trim(plain)}.add_to(week);
  } catch (const BadValue& bad) {
    throw BadValue{in_quotes(text) + ": " + bad.message};
  }
}

}  // namespace d2m
