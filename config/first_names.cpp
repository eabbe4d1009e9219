#include "config/first_names.hpp"

#include <map>

#include "model/text.hpp"

namespace d2m {

bool is_first_name(std::string_view protocol, std::string_view property) {
  // These lists are closed.
  static const std::map<std::string_view, std::string_view> names{
      {"adnotam",
       "power input volume mute brightness backlight contrast saturation sharpness aspect picture_mode "
       "color_temperature audio_mode bass treble balance startup_volume power_restore signal_loss_timeout sleep_timer "
       "menu_lock osd key echo"},
      {"benq",
       "power input volume mute volume_step screen_blank freeze color_temperature lamp_mode power_restore lamp_hours "
       "model"},
      {"iiyama-sicp",
       "power input volume line_out_volume mute brightness saturation contrast sharpness tint black_level gamma_curve "
       "aspect remote_lock keypad_lock power_restore operating_hours model serial_number firmware build_date "
       "protocol_version platform platform_version color_temperature red_gain green_gain blue_gain red_offset "
       "green_offset blue_offset treble bass volume_limits auto_adjust"},
      {"k-ascii",
       "power input volume mute brightness contrast sharpness saturation tint color_temperature aspect surround bass "
       "treble balance language power_lock keypad_lock menu_lock remote_lock setup_wizard key date time sync_clock "
       "factory_reset temperature operating_hours model mac_address protocol_version"},
      {"lg",
       "power input volume mute signal brightness backlight contrast saturation tint sharpness aspect screen_blank "
       "energy_saving control_lock keypad_lock wake_on_lan power_save_mode tiling tile_layout tile_position "
       "bezel_compensation restart temperature fault off_reason operating_hours serial_number firmware"},
      {"nec",
       "power input volume mute signal brightness backlight contrast sharpness saturation tint aspect screen_blank "
       "remote_lock keypad_lock control_lock network_standby eco_standby tiling bezel_compensation tile_columns "
       "tile_rows tile_position save_settings fault temperature fan operating_hours signal_timing model serial_number "
       "firmware"},
      {"panoramic", "power input signal volume mute brightness key auto_adjust factory_reset set_id"},
      {"philips-sicp",
       "power input volume line_out_volume mute brightness saturation contrast sharpness tint black_level gamma_curve "
       "aspect remote_lock keypad_lock power_restore operating_hours model serial_number firmware build_date "
       "protocol_version platform platform_version screen_blank signal temperature fan_mode tiling bezel_compensation "
       "tile_position tile_size power_save_mode apm restart android_build"},
      {"pjlink",
       "power input mute screen_blank av_mute signal freeze volume_step microphone_step fault warning lamp_hours "
       "filter_hours resolution input_name protocol_version device_name manufacturer model description serial_number "
       "firmware recommended_resolution lamp_part filter_part"},
      {"popai",
       "power input aspect brightness contrast tint sharpness volume mute auto_notification control_lock factory_reset "
       "treble bass balance horizontal_position horizontal_size vertical_position vertical_size clock_frequency "
       "clock_phase color_system saturation color_temperature red_offset green_offset blue_offset red_gain green_gain "
       "blue_gain gamma tile_columns tile_rows tile_column tile_row picture_in_picture orbiting power_save osd "
       "language diagnostic_count"},
      {"samsung-mdc",
       "power input volume mute signal brightness backlight contrast pc_brightness pc_contrast sharpness saturation "
       "tint aspect screen_blank remote_lock keypad_lock control_lock network_standby shutdown_temperature tiling "
       "bezel_compensation tile_position restart temperature fault operating_hours model serial_number firmware"},
      {"sharp-aquos", "power input volume mute picture_mode aspect surround sleep_timer power_on_command"},
  };
  const auto found = names.find(protocol);
  return found != names.end() && lists(split(found->second, ' '), property);
}

}  // namespace d2m
