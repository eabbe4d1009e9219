#include "drivers/lg/clock.hpp"

#include <memory>

namespace d2m::lg {
namespace {

constexpr int last_year = 2099;

Step read_three_fields(const Requests& display, const std::string& code, std::function<Step(const Fields&)> take) {
  return display.get(code, {[](ByteView data) { return fields_in(data).size() == 3; },
                            [take = std::move(take)](ByteView data) { return take(fields_in(data)); }});
}

Outcome not_set(const Fields& fields) {
  return {Outcome::not_now, "the display's clock is not set: it answered " + spelled(fields)};
}

Step write_day(const Requests& display, const CivilTime& day) {
  if (auto objection = objection_to_day(day, first_year, last_year)) return std::move(*objection);
  return display.set({"fa", spelled({day.year - first_year, day.date.month, day.date.day})});
}

Step confirm_clock(const Requests& display, const CivilTime& written, std::function<void(const CivilTime&)> stated) {
  return read_date(display, [=](const CivilTime& day) {
    return read_time(display, [=](const CivilTime& hour) {
      const CivilTime clock{day.year, day.date, hour.time};
      stated(clock);
      return judge_clock(written, clock);
    });
  });
}

}  // namespace

Step read_date(const Requests& display, TakeClock take) {
  return read_three_fields(display, "fa", [take = std::move(take)](const Fields& fields) {
    const CivilTime clock{.year = first_year + fields[0], .date = {fields[1], fields[2]}};
    return clock.has_real_date() ? take(clock) : Step{not_set(fields)};
  });
}

Step read_time(const Requests& display, TakeClock take) {
  return read_three_fields(display, "fx", [take = std::move(take)](const Fields& fields) {
    const CivilTime clock{.time = {fields[0], fields[1], fields[2]}};
    return clock.has_real_time() ? take(clock) : Step{not_set(fields)};
  });
}

Step write_date(const Requests& display, MonthDay date, const CivilTime& today) {
  const auto year = std::make_shared<int>(today.year);
  auto read = read_three_fields(display, "fa", [year](const Fields& fields) {
    if (first_year + fields[0] <= last_year) *year = first_year + fields[0];
    return Outcome::ok;
  });
  return after(std::move(read), [display, date, year](const Outcome& outcome) {
    return outcome.status == Outcome::ok || is_declined(outcome) ? write_day(display, {*year, date}) : Step{outcome};
  });
}

Step write_time(const Requests& display, TimeOfDay time) {
  return display.set({"fx", spelled({time.hour, time.minute, time.second})});
}

Step sync_clock(const Requests& display, std::function<std::tm()> local_time,
                std::function<void(const CivilTime&)> stated) {
  const auto today = civil_time(local_time());
  // The display takes no time before it has a date.
  return if_ok(write_day(display, today), [=] {
    const auto now = civil_time(local_time());
    if (!now.is_same_day(today)) return sync_clock(display, local_time, stated);
    return if_ok(write_time(display, now.time), [=] { return confirm_clock(display, now, stated); });
  });
}

}  // namespace d2m::lg
