#include "model/meanings.hpp"

#include <algorithm>

namespace d2m {
namespace {

const PropertyTable& meanings() {
  constexpr auto main = Prominence::main;
  constexpr auto common = Prominence::common;
  // clang-format off
  static const PropertyTable table{
      {.name = "power", .poll = Poll::status, .switches_power = true, .polled_in_standby = true,
       .stale_in_standby = false, .prominence = main, .icon = "mdi:power"},
      {.name = "input", .poll = Poll::status, .takes_input_names = true, .prominence = main,
       .icon = "mdi:video-input-hdmi"},
      {.name = "volume", .poll = Poll::status, .prominence = main, .icon = "mdi:volume-high"},
      {.name = "mute", .poll = Poll::status, .prominence = main, .icon = "mdi:volume-off"},
      {.name = "brightness", .prominence = main, .icon = "mdi:brightness-6"},

      {.name = "signal", .poll = Poll::status, .cleared_in_standby = true, .prominence = common},
      {.name = "backlight", .prominence = common, .icon = "mdi:brightness-5"},
      {.name = "contrast", .prominence = common, .icon = "mdi:contrast-box"},
      {.name = "aspect", .prominence = common, .icon = "mdi:aspect-ratio"},
      {.name = "picture_mode", .prominence = common},
      {.name = "color_temperature", .prominence = common},
      {.name = "screen_blank", .prominence = common},
      {.name = "remote_lock", .prominence = common},
      {.name = "keypad_lock", .prominence = common},
      {.name = "control_lock", .prominence = common},
      {.name = "temperature", .cleared_in_standby = true, .prominence = common},
      {.name = "operating_hours", .prominence = common},
      {.name = "lamp_hours", .prominence = common},
      {.name = "fault", .prominence = common},

      {.name = "resolution", .cleared_in_standby = true},
      {.name = "signal_timing", .cleared_in_standby = true},
      {.name = "fan", .cleared_in_standby = true},
      {.name = "fan_speed", .cleared_in_standby = true},
      {.name = "illuminance", .cleared_in_standby = true},

      {.name = "key", .changes = Reach::status, .icon = "mdi:remote"},
      {.name = "factory_reset", .needs_allow = true, .changes = Reach::everything, .prominence = common},

      {.name = "manufacturer", .describes_device = true},
      {.name = "model", .describes_device = true},
      {.name = "serial_number", .describes_device = true},
      {.name = "firmware", .describes_device = true},

      {.name = "power_status", .stale_in_standby = false, .prominence = common},
      {.name = "link", .prominence = common},
      {.name = "problem", .prominence = common, .device_class = "problem"},
      {.name = "problem_cause", .prominence = common},
      {.name = "on_hours", .prominence = common},
      {.name = "estimated_energy", .prominence = common},
      {.name = "next_edge", .prominence = common, .device_class = "timestamp"},
  };
  // clang-format on
  return table;
}

}  // namespace

Property usual_row(std::string name, Type type) {
  const auto* meaning = find_property(meanings(), name);
  auto row = meaning != nullptr ? *meaning : Property{.name = std::move(name)};
  row.type = type;
  if (row.poll != Poll::status && type == Type::count) row.poll = Poll::diagnostics;
  if (row.poll != Poll::status && type == Type::text) row.poll = Poll::identity;
  return row;
}

std::vector<std::string_view> main_control_names() {
  std::vector<std::string_view> names;
  for (const auto& meaning : meanings()) {
    if (meaning.prominence == Prominence::main) names.emplace_back(meaning.name);
  }
  return names;
}

}  // namespace d2m
