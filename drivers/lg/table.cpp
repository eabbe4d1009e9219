#include <fmt/core.h>

#include "drivers/lg/framing.hpp"
#include "drivers/lg/lg.hpp"
#include "model/text.hpp"

namespace d2m::lg {
namespace {

std::optional<std::string> parse_layout(std::string_view text) {
  const auto lowered = lower(text);
  const auto sizes = split(lowered, 'x');
  const auto columns = parse_integer(trim(sizes.front())).value_or(0);
  const auto rows = parse_integer(trim(sizes.back())).value_or(0);
  if (sizes.size() != 2 || std::min(columns, rows) < 1 || std::max(columns, rows) > 15) return std::nullopt;
  return fmt::format("{}x{}", columns, rows);
}

std::vector<Option> aspects() {
  std::vector<Option> options{{"16_9", "02"}, {"4_3", "01"}, {"zoom1", "04"}, {"real", "06"}, {"screen_fit", "09"}};
  for (int code = 0x10; code <= 0x1F; ++code) options.push_back({"cinema_zoom", fmt::format("{:x}", code)});
  return options;
}

PropertyTable properties() {
  // clang-format off
  return {
      on_off("power").also("ON", "09").read_write("ka"),
      // A connector's DTV code is sent, and its PC code is understood too.
      choice("input", {{"hdmi1", "90"}, {"hdmi2", "91"}, {"hdmi3", "92"}, {"hdmi4", "93"}, {"displayport1", "c0"},
                       {"usb_c1", "c1"}, {"dvi1", "80"}, {"ops1", "98"}, {"hdbaset", "c3"}, {"tv", "00"},
                       {"video1", "20"}, {"component1", "40"}, {"vga1", "60"}, {"supersign", "e0"}, {"app", "e1"},
                       {"multi_screen", "e2"}, {"url_launcher", "e3"}, {"hdmi1", "a0"}, {"hdmi2", "a1"},
                       {"hdmi3", "a2"}, {"hdmi3", "c2"}, {"hdmi3", "d2"}, {"dvi1", "70"}, {"ops1", "a8"},
                       {"displayport1", "d0"}, {"usb_c1", "d1"}, {"hdbaset", "d3"}}).read_write("xb").then_pausing(2s),
      level("volume").read_write("kf"),
      on_off("mute", "00", "01").read_write("ke"),
      choice("signal", {{"ok", "01"}, {"no_signal", "00"}}).read("sv 02"),
      level("brightness").read_write("kh"),
      level("backlight").read_write("mg"),
      level("contrast").read_write("kg"),
      level("saturation").read_write("ki"),
      level("tint").read_write("kj").noted("From red to green"),
      level("sharpness").range(0, 50).read_write("kk"),
      choice("aspect", aspects()).read_write("kc"),
      on_off("screen_blank").also("ON", "10").read_write("kd"),
      choice("energy_saving", {{"off", "00"}, {"minimum", "01"}, {"medium", "02"}, {"maximum", "03"}, {"auto", "04"},
                               {"screen_off", "05"}}).read_write("jq"),
      on_off("control_lock").read_write("km").noted("Locks the remote and the buttons, also against switching on"),
      choice("keypad_lock", {{"unlocked", "00"}, {"all_but_power", "01"}, {"locked", "02"}}).read_write("to"),
      on_off("wake_on_lan").read_write("fw").noted("Needed, with `mac`, to switch signage on over the network"),
      choice("power_save_mode", {{"power_off", "00"}, {"keep_aspect", "01"}, {"screen_off", "02"},
                                 {"screen_off_always", "03"}, {"screen_off_backlight", "04"}, {"network_ready", "05"}})
          .read_write("sn 0c"),
      on_off("tiling").read("dz").in_block(0),
      text("tile_layout").typed_as("COLUMNSxROWS such as 3x2, each from 1 to 15", parse_layout).write("dd")
          .noted("`1x1` switches tiling off"),
      level("tile_position").range(1, 225).read_write("di").noted("From 1, row by row"),
      on_off("bezel_compensation").read_write("dj"),
      action("restart", {{"", "02"}}).write("ka"),
      count("temperature", "°C").read("dn"),
      // Each code is the command that reports on that part.
      choice("fault", {{"ok", "ok"}, {"fan", "dw"}, {"lamp", "dp"}}).polled(Poll::diagnostics).read("dw")
          .handled_as(Handling::asked_by_part),
      choice("off_reason", {{"normal", "00"}, {"no_signal", "01"}, {"remote", "02"}, {"sleep_timer", "03"},
                            {"rs232", "04"}, {"mains_loss", "06"}, {"schedule", "08"}, {"auto_off", "09"}})
          .polled(Poll::diagnostics).read("kz").noted("On older models"),
      count("operating_hours", "h").read("dl").handled_as(Handling::wide_number),
      text("serial_number").read("fy"),
      text("firmware").read("fz").handled_as(Handling::dotted_version),
  };
  // clang-format on
}

}  // namespace

const Protocol& protocol() {
  static const Protocol description{
      .name = "lg",
      .summary = "LG signage, and LG televisions on RS-232",
      .tcp_port = 9761,
      .addressing = {.lowest = 1, .highest = 1000},
      .serial_reply_timeout = 2s,
      // A reply names only half of its command, so a doubled one must pass before the next request.
      .pacing = {.gap = 50ms},
      .other_dialects = {{.id_digits = 3}},
      .codes = Protocol::lower_case,
      .properties = properties(),
      .scan_reply = scan_reply,
      .scan_request = scan_request,
      .describe = describe,
      .make_driver = make_driver,
      .make_simulator = make_simulator,
  };
  return description;
}

}  // namespace d2m::lg
