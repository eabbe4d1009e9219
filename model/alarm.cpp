#include "model/alarm.hpp"

namespace d2m {

std::string_view problem_cause(const DisplayState& display) {
  if (display.online() == false || display.wake_failed()) return "unreachable";
  // Readings are not taken in standby, so those at hand may be days old.
  if (display.value("power_status") != Value{"on"}) return display.off_target() ? "off_target" : "ok";

  const auto temperature = display.value("temperature").value_or(false);
  const auto* degrees = std::get_if<std::int64_t>(&temperature);
  if (degrees != nullptr && *degrees > display.identity().max_temperature) return "too_hot";
  const auto fault = display.value("fault").value_or("ok");
  if (fault != Value{"ok"}) return fault == Value{"temperature"} ? "too_hot" : "fault";
  // The wrong input may be why there is no signal.
  if (display.off_target()) return "off_target";
  const auto signal = display.value("signal");
  return signal == Value{"no_signal"} || signal == Value{"power_save"} ? "no_signal" : "ok";
}

}  // namespace d2m
