#pragma once

#include <array>
#include <vector>

#include "model/zone.hpp"

namespace d2m {

using Day = std::chrono::local_days;

/// Recurring holidays are known until the end of this year.
inline constexpr int last_year = 2100;

/// From `begin` up to, but without, `end`.
template <typename Point>
struct Interval {
  Point begin;
  Point end;

  bool operator==(const Interval&) const = default;
};

/// Counted from a day's midnight. It begins on that day, and may end on the next.
using DaySpan = Interval<std::chrono::seconds>;
/// Monday first.
using Week = std::array<std::vector<DaySpan>, 7>;

struct Holidays {
  std::vector<Interval<Day>> days;        ///< each loses the spans that begin on it
  std::vector<Interval<UnixTime>> times;  ///< cut out exactly
};

/// Weekly hours without the holidays.
class OpeningHours {
 public:
  /// The lists may overlap, and be in any order.
  explicit OpeningHours(Week week, Holidays holidays = {});

  struct State {
    bool open;
    std::optional<UnixTime> until;  ///< empty: for good
  };
  State at(UnixTime time, const Zone& zone) const;

 private:
  // These two heed whole holidays, but not the times that are cut out. Each may return `time` itself.
  std::optional<UnixTime> next_within_spans(UnixTime time, const Zone& zone) const;
  std::optional<UnixTime> next_outside_spans(UnixTime time, const Zone& zone) const;
  const std::vector<DaySpan>& spans_of(Day day) const;

  Week week_;
  Holidays holidays_;
  bool gapless_;
};

}  // namespace d2m
