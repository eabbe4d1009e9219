#pragma once

#include <array>
#include <string_view>

#include "bridge/bacnet/codes.hpp"

namespace d2m::bacnet {

enum class Form : std::uint8_t { binary, analog, multi_state };

/// What a display can have an Input for, and perhaps an Output.
struct Point {
  std::uint32_t number;  ///< users have it in their controllers, so it never changes
  std::string_view name;
  Form form;
  bool commanded = false;
  bool on_groups = false;
  bool outlasts_outage = false;  ///< it is the bridge's own verdict, and so no less true while the display is offline
  std::array<std::string_view, 2> texts{"off", "on"};
  std::uint32_t unit = 0;  ///< zero: a level
};

inline constexpr std::uint32_t instances_per_number = 100;
inline constexpr std::string_view device_description = "Commercial displays and projectors";

// clang-format off
inline constexpr std::array<Point, 14> points{{
    {.number = 1, .name = "power", .form = Form::binary, .commanded = true, .on_groups = true},
    {.number = 2, .name = "input", .form = Form::multi_state, .commanded = true, .on_groups = true},
    {.number = 3, .name = "volume", .form = Form::analog, .commanded = true, .on_groups = true},
    {.number = 4, .name = "mute", .form = Form::binary, .commanded = true, .on_groups = true,
     .texts = {"unmuted", "muted"}},
    {.number = 5, .name = "brightness", .form = Form::analog, .commanded = true, .on_groups = true},
    {.number = 6, .name = "backlight", .form = Form::analog, .commanded = true},
    {.number = 7, .name = "screen_blank", .form = Form::binary, .commanded = true, .texts = {"picture", "blank"}},
    {.number = 20, .name = "online", .form = Form::binary, .on_groups = true, .outlasts_outage = true,
     .texts = {"offline", "online"}},
    {.number = 21, .name = "problem", .form = Form::binary, .on_groups = true, .outlasts_outage = true,
     .texts = {"normal", "alarm"}},
    {.number = 22, .name = "problem_cause", .form = Form::multi_state, .outlasts_outage = true},
    {.number = 23, .name = "power_status", .form = Form::multi_state},
    {.number = 24, .name = "signal", .form = Form::multi_state},
    {.number = 25, .name = "temperature", .form = Form::analog, .unit = 62},
    {.number = 26, .name = "operating_hours", .form = Form::analog, .unit = 71},
}};
// clang-format on

/// A point's place in the table, or the table's size.
constexpr std::size_t place_of(std::string_view name) {
  std::size_t place = 0;
  while (place < points.size() && points.at(place).name != name) ++place;
  return place;
}

constexpr ObjectType type_of(Form form, bool output) {
  using enum ObjectType;
  if (form == Form::analog) return output ? analog_output : analog_input;
  if (form == Form::binary) return output ? binary_output : binary_input;
  return output ? multi_state_output : multi_state_input;
}

}  // namespace d2m::bacnet
