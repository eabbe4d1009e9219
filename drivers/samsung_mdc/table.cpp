#include "drivers/samsung_mdc/framing.hpp"
#include "drivers/samsung_mdc/samsung_mdc.hpp"
#include "drivers/samsung_mdc/values.hpp"
#include "model/clock.hpp"
#include "model/timers.hpp"

namespace d2m::samsung_mdc {
namespace {

Property rare(Property property, const std::string& code) {
  return std::move(property).read_write(code).polled(Poll::rare);
}

Property seconds(std::string name) {
  auto row = level(std::move(name));
  row.unit = "s";
  return row;
}

PropertyTable properties() {
  // clang-format off
  return {
      on_off("power").read_write("11"),
      choice("input", inputs()).read_write("14").noted("`rgb1` is BNC, and `ops1` the plug-in module"),
      level("volume").read_write("12").handled_as(Handling::needs_audio),
      on_off("mute").read_write("13").handled_as(Handling::needs_audio),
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
      action("key", {{"up", "60"}, {"down", "61"}, {"left", "65"}, {"right", "62"}, {"ok", "68"}, {"menu", "1A"},
                     {"exit", "2D"}, {"back", "58"}, {"home", "79"}, {"source", "01"}, {"info", "1F"},
                     {"digit_0", "11"}, {"digit_1", "04"}, {"digit_2", "05"}, {"digit_3", "06"}, {"digit_4", "08"},
                     {"digit_5", "09"}, {"digit_6", "0A"}, {"digit_7", "0C"}, {"digit_8", "0D"}, {"digit_9", "0E"}})
          .write("B0"),
      rare(text("tile_layout"), "89").in_block(0).handled_as(Handling::wall_size)
          .typed_as("a square wall, from 1x1 to 15x15", parse_wall_size).noted("Set other walls in the menu"),
      rare(choice("auto_source", {{"off", "00"}, {"failover", "01"}}), "CA81"),
      rare(text("failover_inputs"), "CA82").in_block(1).handled_as(Handling::input_pair)
          .typed_as("two inputs by priority, such as hdmi1,hdmi2; the first may be any", parse_input_pair),
      rare(date_row(), "C5").handled_as(Handling::date),
      rare(time_row(), "C5").handled_as(Handling::time),
      sync_clock_row().write("C5").handled_as(Handling::local_time),
      timers_row().read("A4").handled_as(Handling::timers),
      disable_timers_row().write("A4").handled_as(Handling::disable_timers),
      restart_schedule_row().read_write("1BA2").handled_as(Handling::weekly_time),
      rare(choice("signal_loss_timeout", {{"off", "00"}, {"10min", "04"}, {"15min", "01"}, {"30min", "02"},
                                          {"60min", "03"}}), "CAA1"),
      rare(choice("auto_power_off", {{"off", "00"}, {"4h", "01"}, {"6h", "02"}, {"8h", "03"}, {"16h", "04"}}), "C681"),
      rare(on_off("power_save").also("ON", "02"), "4A").noted("The menu's Auto reads as `ON`"),
      rare(choice("power_restore", {{"off", "00"}, {"on", "01"}}), "33").noted("The menu's Auto Power On"),
      rare(seconds("power_on_delay").range(0, 254), "CA83").noted("In seconds"),
      rare(on_off("osd_messages"), "70"),
      rare(on_off("auto_brightness"), "86"),
      count("illuminance").read("5000").handled_as(Handling::two_bytes).noted("In lux"),
      rare(choice("fan_mode", {{"auto", "01"}, {"high", "03"}}), "8F")
          .noted("Manual and off can stop the fan, so they are only read, as `unknown_00` and `unknown_02`"),
      count("fan_speed").read("44").noted("0–100"),
      rare(choice("launcher", {{"magicinfo", "00"}, {"url", "01"}, {"whiteboard", "02"}}), "C781")
          .noted("What the built-in player runs"),
      rare(text("url"), "C782").noted("For the `url` launcher")
          .typed_as("an http:// or https:// address of up to 200 ASCII characters, without spaces", parse_url),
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
