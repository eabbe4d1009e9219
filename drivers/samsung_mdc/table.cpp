#include "drivers/samsung_mdc/framing.hpp"
#include "drivers/samsung_mdc/samsung_mdc.hpp"

namespace d2m::samsung_mdc {
namespace {

PropertyTable properties() {
  // clang-format off
  return {
      on_off("power").read_write("11"),
      choice("input", {{"hdmi1", "21"}, {"hdmi2", "23"}, {"hdmi3", "31"}, {"hdmi4", "33"}, {"displayport1", "25"},
                       {"displayport2", "26"}, {"displayport3", "27"}, {"dvi1", "18"}, {"vga1", "14"}, {"rgb1", "1E"},
                       {"svideo1", "04"}, {"component1", "08"}, {"video1", "0C"}, {"video2", "0D"}, {"tv", "40"},
                       {"ops1", "50"}, {"hdbaset", "55"}, {"magicinfo", "20"}, {"magicinfo_s", "60"},
                       {"mirroring", "61"}, {"internal_storage", "62"}, {"url_launcher", "63"}, {"browser", "65"},
                       {"hdmi1", "22"}, {"hdmi2", "24"}, {"hdmi3", "32"}, {"hdmi4", "34"}, {"dvi1", "1F"}})
          .read_write("14").noted("`rgb1` is BNC, and `ops1` the plug-in module"),
      level("volume").read_write("12"),
      on_off("mute").read_write("13"),
      choice("signal", {{"ok", "00"}, {"no_signal", "01"}, {"ok", "02"}}).read("0D").in_block(3),
      level("brightness").read_write("25"),
      level("backlight").read_write("58").noted("Unknown while its schedule runs; setting it ends the schedule")
          .handled_as(Handling::unknown_at_times),
      level("contrast").read_write("24"),
      level("pc_brightness").read_write("38").noted("For the VGA, BNC and DVI inputs"),
      level("pc_contrast").read_write("37").noted("Likewise"),
      level("sharpness").read_write("26"),
      level("saturation").read_write("27"),
      level("tint").in_steps_of(2).read_write("28").noted("The share of red; even values only"),
      // PC and video signals have codes of their own for the same shape.
      choice("aspect", {{"16_9", "01"}, {"4_3", "0B"}, {"21_9", "32"}, {"real", "20"}, {"auto", "00"}, {"zoom1", "04"},
                        {"wide_zoom", "31"}, {"screen_fit", "09"}, {"custom", "0D"}, {"16_9", "10"}, {"4_3", "18"},
                        {"21_9", "21"}}).read_write("15").handled_as(Handling::code_by_signal),
      on_off("screen_blank").read_write("F9"),
      choice("remote_lock", {{"unlocked", "01"}, {"locked", "00"}}).read_write("36"),
      choice("keypad_lock", {{"unlocked", "00"}, {"locked", "01"}}).read_write("5F"),
      on_off("control_lock").read_write("77").noted("Locks the remote and the buttons"),
      on_off("network_standby").read_write("B5").noted("Keeps the network alive in standby"),
      level("shutdown_temperature").range(75, 124).read_write("85").noted("In °C"),
      on_off("tiling").read_write("84"),
      on_off("bezel_compensation", "00", "01").read_write("5C").noted("`ON` is the wall mode Natural"),
      level("tile_position").range(1, 225).read_write("89").in_block(1).noted("From 1, row by row"),
      action("restart", {{"", "02"}}).write("11"),
      count("temperature", "°C").read("0D").in_block(4).handled_as(Handling::signed_byte),
      choice("fault", {{"ok", "ok"}, {"temperature", "temperature"}, {"fan", "fan"}, {"lamp", "lamp"},
                       {"light_sensor", "light_sensor"}}).polled(Poll::diagnostics).read("0D")
          .handled_as(Handling::gravest_fault),
      count("operating_hours", "h").read("83").handled_as(Handling::ten_minute_ticks),
      text("model").read("8A"),
      text("serial_number").read("0B"),
      text("firmware").read("0E"),
  };
  // clang-format on
}

}  // namespace

const Protocol& protocol() {
  static const Protocol description{
      .name = "samsung-mdc",
      .summary = "Samsung signage (Multiple Display Control)",
      .tcp_port = 1515,
      .addressing = {.lowest = 0, .highest = 253},
      .tcp_reply_timeout = 3s,
      .pacing = {.resend_delay = 2s},
      .warmup = 40s,
      .has_secured_mode = true,
      .codes = Protocol::upper_case,
      .properties = properties(),
      .scan_reply = scan_reply,
      .scan_request = scan_request,
      .describe = describe,
      .make_driver = make_driver,
      .make_simulator = make_simulator,
  };
  return description;
}

}  // namespace d2m::samsung_mdc
