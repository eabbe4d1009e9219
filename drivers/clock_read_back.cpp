#include "drivers/clock_read_back.hpp"

#include <memory>

namespace d2m {

Step confirm_clock(const CivilTime& written, const std::function<Step(WithClock)>& get) {
  const auto stated = std::make_shared<CivilTime>();
  const auto keep = [stated](const CivilTime& clock) {
    *stated = clock;
    return Outcome::ok;
  };
  return after(get(keep), [written, stated](const Outcome& read) {
    if (read.status == Outcome::ok) return judge_clock(written, *stated);
    if (read.status == Outcome::timeout) return read;
    return Outcome{Outcome::refused, "the clock was acknowledged, but on reading it back " + read.message};
  });
}

}  // namespace d2m
