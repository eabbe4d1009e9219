#include <fmt/core.h>

#include "drivers/lg/framing.hpp"
#include "drivers/lg/lg.hpp"
#include "model/clock.hpp"
#include "model/input_list.hpp"
#include "model/text.hpp"
#include "model/timers.hpp"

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

std::optional<std::string> parse_failover_inputs(std::string_view text) {
  return parse_input_list(text, failover_choices().options, 1, failover_choices().tokens().size());
}

Property in_seconds(Property row) {
  row.unit = "s";
  return row;
}

std::vector<Option> keys() {
  std::vector<Option> options{{"up", "40"},   {"down", "41"},   {"left", "07"}, {"right", "06"},
                              {"ok", "44"},   {"menu", "43"},   {"exit", "5b"}, {"back", "28"},
                              {"home", "7c"}, {"source", "0b"}, {"info", "aa"}};
  for (int digit = 0; digit <= 9; ++digit)
    options.push_back({fmt::format("digit_{}", digit), fmt::format("1{}", digit)});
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
                       {"displayport1", "d0"}, {"usb_c1", "d1"}, {"hdbaset", "d3"},
                       // Which socket these are depends on the model.
                       {"ops_or_dvi", "95"}, {"hdmi3_or_dvi", "96"}, {"hdmi2_hdmi3_or_dvi", "97"},
                       {"hdmi2_or_ops", "99"}, {"ops_or_dvi", "a5"}, {"hdmi3_or_dvi", "a6"},
                       {"hdmi2_hdmi3_or_dvi", "a7"}, {"hdmi2_or_ops", "a9"}}).read_write("xb").then_pausing(2s),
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
      on_off("tiling").read("dz").in_block(0).handled_as(Handling::tile_state),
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
          .polled(Poll::diagnostics).read("kz").also_in_standby().noted("On older models"),
      count("operating_hours", "h").read("dl").handled_as(Handling::wide_number),
      text("serial_number").read("fy"),
      text("firmware").read("fz").handled_as(Handling::dotted_version),
      action("key", keys()).write("mc"),
      choice("auto_source", {{"off", "00"}, {"auto", "01"}, {"failover", "02"}}).polled(Poll::rare).read_write("mi")
          .noted("What it does without a signal; `failover` follows `failover_inputs`"),
      text("failover_inputs")
          .typed_as("inputs by priority such as hdmi1,hdmi2, each once, out of " + join(failover_choices().tokens()),
                    parse_failover_inputs).polled(Poll::rare).read_write("mj").handled_as(Handling::input_list),
      date_row().polled(Poll::rare).read_write("fa").handled_as(Handling::date),
      time_row().polled(Poll::rare).read_write("fx").handled_as(Handling::time),
      sync_clock_row().write("fa").handled_as(Handling::local_time),
      on_off("auto_time", "00", "01").polled(Poll::rare).read_write("fa 00").noted("The display sets its own clock"),
      timers_row().read("fd").handled_as(Handling::timers),
      disable_timers_row().write("fb").handled_as(Handling::timers)
          .noted("Switches the display's own timers off. On a model without that switch, it **erases** them."),
      choice("signal_loss_timeout", {{"off", "00"}, {"15min", "01"}}).polled(Poll::rare).read_write("fg")
          .noted("Switches off after this long without a signal"),
      choice("auto_power_off", {{"off", "00"}, {"4h", "01"}, {"6h", "02"}, {"8h", "03"}}).polled(Poll::rare)
          .read_write("mn").noted("Switches off when left untouched; some models have only `4h`"),
      choice("power_save_delay", {{"off", "00"}, {"10s", "02"}, {"1min", "04"}, {"3min", "05"}, {"5min", "06"},
                                  {"10min", "07"}}).polled(Poll::rare).read_write("fj")
          .noted("Sleeps after this long without a signal"),
      choice("power_restore", {{"last", "00"}, {"off", "01"}, {"on", "02"}}).polled(Poll::rare).read_write("tr")
          .noted("What happens when mains power returns"),
      in_seconds(level("power_on_delay")).range(0, 250).polled(Poll::rare).read_write("fh"),
      on_off("osd_messages").polled(Poll::rare).read_write("kl").noted("`OFF` may also hide the menu"),
      count("illuminance").read("sv 17").noted("In lux").handled_as(Handling::wide_number),
      count("fan_speed").read("sv 09").noted("The fastest fan, from 0 to about 8400").handled_as(Handling::fastest_fan),
  };
  // clang-format on
}

}  // namespace

const Property& failover_choices() {
  // clang-format off
  static const auto inputs = choice("input", {
      {"hdmi1", "90"}, {"hdmi2", "91"}, {"hdmi3", "92"}, {"displayport1", "c0"}, {"usb_c1", "c1"}, {"dvi1", "70"},
      {"ops1", "98"}, {"hdbaset", "c3"}, {"vga1", "60"}, {"ops_or_dvi", "95"}, {"hdmi3_or_dvi", "96"},
      {"hdmi2_hdmi3_or_dvi", "97"}, {"hdmi2_or_ops", "99"}, {"hdmi3", "c2"}});
  // clang-format on
  return inputs;
}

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
