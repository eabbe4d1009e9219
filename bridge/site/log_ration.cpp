#include "bridge/site/log_ration.hpp"

#include <spdlog/spdlog.h>

#include <utility>

namespace d2m {

bool LogRation::allows() {
  constexpr Duration cost_of_a_line = 10s;
  constexpr int burst = 20;
  const auto now = agenda_.now();
  const auto repaid_at = std::max(repaid_at_, now) + cost_of_a_line;
  if (repaid_at <= now + burst * cost_of_a_line) {
    repaid_at_ = repaid_at;
    return true;
  }
  if (left_out_++ == 0) {
    agenda_.after(1min, [this] {
      spdlog::log(is_trouble_ ? spdlog::level::warn : spdlog::level::info,
                  "{} more {} in the last minute are not in this log", std::exchange(left_out_, 0), subject_);
    });
  }
  return false;
}

}  // namespace d2m
