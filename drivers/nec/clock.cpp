#include "drivers/nec/clock.hpp"

#include <memory>

#include "model/text.hpp"

namespace d2m::nec {
namespace {

constexpr int first_year = 2000;
constexpr int last_year = 2099;

Step read_block(const Requests& display, std::function<Step(const ClockBlock&)> take) {
  return display.command("C211", [take = std::move(take)](ByteView body) -> Step {
    const auto clock = clock_in(fields_in(body.substr(4)));
    if (clock.has_real_date() && clock.has_real_time()) return take(clock);
    return Outcome{Outcome::not_now, "the display's clock is not set: it answered " + printable(body.substr(4))};
  });
}

Step write_block(const Requests& display, const ClockBlock& clock) {
  if (auto objection = objection_to_day(clock, first_year, last_year)) return std::move(*objection);
  return display.command("C212" + spelled(fields_of(clock)));
}

}  // namespace

ClockBlock clock_in(const Fields& fields) {
  return {{first_year + fields.at(0), {fields.at(1), fields.at(2)}, {fields.at(4), fields.at(5)}}, fields.at(6)};
}

Fields fields_of(const ClockBlock& clock) {
  return {clock.year - first_year, clock.date.month,  clock.date.day,   clock.weekday(),
          clock.time.hour,         clock.time.minute, clock.summer_time};
}

Step read_clock(const Requests& display, TakeClock take) {
  return read_block(display, [take = std::move(take)](const ClockBlock& clock) {
    take(clock);
    return Outcome::ok;
  });
}

Step change_clock(const Requests& display, std::function<void(CivilTime&)> change) {
  return read_block(display, [display, change = std::move(change)](ClockBlock clock) {
    change(clock);
    return write_block(display, clock);
  });
}

Step sync_clock(const Requests& display, std::function<std::tm()> local_time, TakeClock take) {
  if (auto objection = objection_to_day(civil_time(local_time()), first_year, last_year)) return std::move(*objection);
  // The switch for summer time is the user's, so it is kept where the display states it.
  const auto summer_time = std::make_shared<int>(0);
  auto read = display.command("C211", [summer_time](ByteView body) {
    *summer_time = clock_in(fields_in(body.substr(4))).summer_time == 1 ? 1 : 0;
    return Outcome::ok;
  });
  return after(std::move(read), [=](const Outcome& outcome) -> Step {
    if (outcome.status != Outcome::ok && outcome.status != Outcome::refused) return outcome;
    const auto now = civil_time(local_time());
    return if_ok(write_block(display, {now, *summer_time}), [=] {
      return read_block(display, [=](const ClockBlock& stated) {
        take(stated);
        return judge_clock(now, stated);
      });
    });
  });
}

}  // namespace d2m::nec
