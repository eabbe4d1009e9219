#include "model/vocabulary.hpp"

#include <algorithm>
#include <cstdint>
#include <map>

#include "model/text.hpp"

namespace d2m {
namespace {

using Vocabulary = std::map<std::string_view, std::vector<std::string_view>>;

/// A token's number is its place, from 1. Users have these numbers in their controllers, so the lists are closed:
/// even appending a token would renumber it for whoever has it in a profile.
Vocabulary make_vocabulary() {
  constexpr const char* locks =
      "unlocked locked all_but_power all_but_volume all_but_power_and_volume primary secondary";
  constexpr const char* faults = "ok temperature fan lamp power_supply cover filter light_sensor other";
  const std::map<std::string_view, std::string_view> lists{
      {"aspect",
       "normal full 16_9 4_3 21_9 zoom1 zoom2 custom dynamic real auto wide wide_zoom screen_fit cinema_zoom"},
      {"audio_mode", "standard music movie sports user"},
      {"color_system", "auto ntsc ntsc3 ntsc4 pal pal60 secam"},
      {"color_temperature",
       "warm medium cool user user2 native 3000k 4000k 5000k 6500k 7500k 9300k 10000k warmer cooler"},
      {"gamma_curve", "native s_curve 2_2 2_4 dicom"},
      {"input",
       "hdmi1 hdmi2 hdmi3 hdmi4 displayport1 displayport2 dvi1 vga1 usb1 usb2 ops1 ops2 hdmi dvi_card vga2 vga3 vga4 "
       "vga5 video1 video2 video3 video4 video5 svideo1 svideo2 component1 hdtv1 hdtv2 hdtv3 hdtv4 hdtv5 sdi1 sdi2 "
       "analog_tv digital_tv android browser smartcms media_server internal_storage media_player pdf_player custom "
       "displayport3 dvi2 usb_c1 usb_c2 hdbaset rgb1 rgb2 rgb3 rgb4 digital1 digital2 digital3 digital4 storage1 "
       "storage2 network1 network2 internal1 internal2 tv home magicinfo magicinfo_s mirroring url_launcher supersign "
       "app multi_screen compute_module"},
      {"apm", "off on wake_on_lan tcp"},
      {"energy_saving", "off minimum medium maximum auto screen_off"},
      {"fan", "ok stopped fault"},
      {"fan_mode", "off auto low medium high"},
      {"fault", faults},
      {"warning", faults},
      {"lamp_mode", "normal eco smart_eco"},
      {"off_reason", "normal no_signal remote sleep_timer rs232 mains_loss schedule auto_off"},
      {"power_on_command", "off rs232 network"},
      {"power_save_mode",
       "mode1 mode2 mode3 mode4 power_off keep_aspect screen_off screen_off_always screen_off_backlight network_ready"},
      {"keypad_lock", locks},
      {"language", "english french german spanish italian japanese chinese traditional_chinese simplified_chinese"},
      {"link", "ok silent no_reply port_missing port_busy connect_failed auth_failed"},
      {"picture_mode", "standard user dynamic mild movie game"},
      {"power_restore", "off on last instant"},
      {"power_status", "off on warming cooling"},
      {"problem_cause", "ok unreachable too_hot fault no_signal off_target"},
      {"remote_lock", locks},
      {"signal", "ok no_signal power_save off"},
      {"signal_loss_timeout", "off 5s 10s 30s 1min 2min"},
      {"sleep_timer", "off 15min 30min 45min 60min 90min 120min"},
  };
  Vocabulary vocabulary;
  for (const auto& [name, tokens] : lists) vocabulary[name] = split(tokens, ' ');
  return vocabulary;
}

}  // namespace

const std::vector<std::string_view>& numbered_tokens(std::string_view property) {
  static const auto vocabulary = make_vocabulary();
  static const std::vector<std::string_view> none;
  const auto entry = vocabulary.find(property);
  return entry != vocabulary.end() ? entry->second : none;
}

std::optional<int> choice_number(std::string_view property, std::string_view token) {
  if (token.starts_with("unknown_")) return std::nullopt;
  const auto& tokens = numbered_tokens(property);
  if (const auto found = std::ranges::find(tokens, token); found != tokens.end())
    return static_cast<int>(found - tokens.begin()) + 1;
  // It fits a signed 16-bit register.
  return first_derived_number + static_cast<int>(stable_hash(token) % 30000);
}

}  // namespace d2m
