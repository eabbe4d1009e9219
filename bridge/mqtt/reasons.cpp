#include "bridge/mqtt/reasons.hpp"

#include <MQTTAsync.h>
#include <fmt/core.h>

#include "model/text.hpp"

namespace d2m::reason {

std::string in_words(int code) {
  const char* text = is_refusal(code) ? MQTTReasonCode_toString(static_cast<MQTTReasonCodes>(code)) : nullptr;
  return text != nullptr ? lower(text) : fmt::format("code {}", code);
}

}  // namespace d2m::reason
