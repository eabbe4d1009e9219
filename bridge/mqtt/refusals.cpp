#include "bridge/mqtt/refusals.hpp"

#include <spdlog/spdlog.h>

#include "bridge/mqtt/reasons.hpp"
#include "model/text.hpp"

namespace d2m {

void Refusals::note(std::string_view topic, bool subscription, int code) {
  constexpr std::size_t most_topics = 100;
  if (logged_.empty() && !reason::is_refusal(code)) return;
  const auto what = (subscription ? "the subscription to " : "a message on ") + printable(topic, 256);
  if (!reason::is_refusal(code)) {
    if (logged_.erase(what) > 0 && ration_.allows()) spdlog::info("the broker has now accepted {}", what);
  } else if (logged_.size() < most_topics && !logged_.contains(what) && ration_.allows()) {
    logged_.insert(what);
    spdlog::warn("the broker refused {}: {}; check its {}", what, reason::in_words(code),
                 code == reason::quota_exceeded ? "limits" : "access rules");
  }
}

}  // namespace d2m
