#include <fmt/core.h>

#include "drivers/nec/framing.hpp"
#include "drivers/nec/nec.hpp"
#include "model/clock.hpp"
#include "model/input_list.hpp"
#include "model/timers.hpp"

namespace d2m::nec {
namespace {

/// Each code of the self-diagnosis, the gravest first.
std::vector<Option> diagnoses() {
  std::vector<Option> options{{"ok", "00"}};
  const auto add = [&](const char* token, int first, int last) {
    for (int code = first; code <= last; ++code) options.push_back({token, fmt::format("{:02X}", code)});
  };
  add("temperature", 0xA0, 0xA2);
  add("fan", 0x80, 0x83);
  add("power_supply", 0x70, 0x78);
  add("lamp", 0x90, 0x91);
  add("other", 0xE0, 0xE0);
  add("other", 0xD0, 0xD0);
  return options;
}

std::vector<Option> inputs() {
  // clang-format off
  return {{"hdmi1", "0011"}, {"hdmi2", "0012"}, {"hdmi3", "0082"}, {"hdmi4", "0083"}, {"displayport1", "000F"},
          {"displayport2", "0010"}, {"dvi1", "0003"}, {"dvi2", "0004"}, {"vga1", "0001"}, {"rgb1", "0002"},
          {"video1", "0005"}, {"svideo1", "0007"}, {"component1", "000C"}, {"ops1", "000D"}, {"media_player", "0087"},
          {"compute_module", "0088"}, {"video2", "0006"}, {"tv", "000A"}, {"component2", "000E"}, {"usb1", "0014"},
          {"displayport3", "0080"}, {"usb_c1", "0089"}, {"preset1", "0084"}, {"preset2", "0085"}, {"preset3", "0086"},
          // The E series
          {"hdmi3", "0013"}, {"tv", "0009"}};
  // clang-format on
}

std::optional<std::string> parse_failover_inputs(std::string_view text) {
  return parse_input_list(text, failover_choices().options, 1, failover_parameters.size());
}

std::vector<Option> keys() {
  std::vector<Option> options{{"up", "15"},   {"down", "14"}, {"left", "21"}, {"right", "22"},  {"ok", "23"},
                              {"menu", "20"}, {"exit", "1F"}, {"info", "19"}, {"digit_0", "12"}};
  for (int digit = 1; digit <= 9; ++digit) options.push_back({fmt::format("digit_{}", digit), spelled({7 + digit})});
  return options;
}

std::vector<Option> sleep_times() {
  std::vector<Option> options{{"off", "0000"}, {"60min", "0001"}, {"120min", "0002"}};
  for (int hours = 3; hours <= 24; ++hours) options.push_back({fmt::format("{}h", hours), spelled({0, hours})});
  return options;
}

/// The row with further codes that mean the same as one of its tokens.
Property also_up_to(Property row, const char* token, int first, int last) {
  for (int code = first; code <= last; ++code) row.options.push_back({token, spelled({0, code})});
  return row;
}

Property power_on_delay() {
  auto row = level("power_on_delay").range(0, 50).polled(Poll::rare).read_write("02D8");
  row.unit = "s";
  return row;
}

PropertyTable properties() {
  // clang-format off
  return {
      // Power save and suspend are states of a monitor that is on and has no signal.
      on_off("power", "0001", "0004").also("ON", "0002").also("ON", "0003")
          .read("A:01D6").write("A:C203D6").then_pausing(15s),
      choice("input", inputs()).read_write("0060").noted("Confirmed after the vendor's pause of 10 s").then_pausing(10s),
      level("volume").read_write("0062"),
      on_off("mute", "0001", "0002").also("OFF", "0000").read_write("008D"),
      choice("signal", {{"ok", "00"}, {"no_signal", "B0"}, {"power_save", "0002"}}).read("A:B1"),
      level("brightness").read_write("0092").noted("The black level"),
      level("backlight").read_write("0010"),
      level("contrast").read_write("0012"),
      level("sharpness").range(0, 24).read_write("008C"),
      level("saturation").read_write("021F"),
      level("tint").read_write("0090"),
      choice("aspect", {{"full", "0002"}, {"normal", "0001"}, {"wide", "0003"}, {"zoom1", "0004"}, {"dynamic", "0006"},
                        {"real", "0007"}, {"auto", "000B"}}).read_write("0270"),
      on_off("screen_blank", "0001", "0002").read_write("10B6"),
      choice("remote_lock", {{"unlocked", "0001"}, {"locked", "0004"}}).read_write("023F"),
      choice("keypad_lock", {{"unlocked", "0000"}, {"locked", "0001"}}).read_write("00FB"),
      on_off("control_lock", "02", "00").also("ON", "01").read("A:CA32").write("A:CA33")
          .noted("M and ME series: locks the remote and the buttons").handled_as(Handling::lock_block),
      on_off("network_standby", "0002", "0001").read_write("10D3").noted("LAN Power"),
      on_off("eco_standby", "0002", "0001").read_write("029A"),
      on_off("tiling", "0002", "0001").also("OFF", "0003").read_write("02D3"),
      on_off("bezel_compensation", "0002", "0001").read_write("02D5"),
      level("tile_columns").range(1, 10).read_write("02D0"),
      level("tile_rows").range(1, 10).read_write("02D1"),
      level("tile_position").range(1, 100).read_write("02D2").noted("From 1, row by row"),
      action("save_settings").write("A:0C").noted("Makes changes outlast a loss of mains power"),
      choice("fault", diagnoses()).polled(Poll::diagnostics).read("A:B1"),
      count("temperature", "°C").read("0279").noted("The hottest sensor").handled_as(Handling::hottest_sensor),
      choice("fan", {{"ok", "0001"}, {"stopped", "0000"}, {"fault", "0002"}}).polled(Poll::diagnostics).read("027B")
          .noted("`fault` if any fan has one, else `ok` if any runs").handled_as(Handling::worst_fan),
      count("operating_hours", "h").read("00FF").handled_as(Handling::half_hours),
      text("signal_timing").polled(Poll::diagnostics).read("A:07").handled_as(Handling::timing_report),
      text("model").read("A:C217"),
      text("serial_number").read("A:C216"),
      text("firmware").read("A:CA0200").handled_as(Handling::plain_text),
      action("key", keys()).write("A:C21000").handled_as(Handling::remote_key),
      choice("auto_source", {{"off", "0002"}, {"auto", "0000"}, {"last", "0001"}, {"failover", "0004"}})
          .polled(Poll::rare).read_write("0240")
          .noted("Goes to the first signal, to the latest, or by `failover_inputs`"),
      text("failover_inputs")
          .typed_as("one to three of the inputs by priority, such as hdmi1,hdmi2", parse_failover_inputs)
          .polled(Poll::rare).read_write(failover_parameters[0]).handled_as(Handling::input_list),
      date_row().polled(Poll::rare).read("A:C211").write("A:C212").handled_as(Handling::date),
      time_row().polled(Poll::rare).read("A:C211").write("A:C212").handled_as(Handling::time)
          .noted("The clock as last read, without seconds; use `get` for a fresh value"),
      sync_clock_row().write("A:C212").handled_as(Handling::local_time),
      timers_row().read("A:C23D").handled_as(Handling::timers),
      disable_timers_row().write("A:C23F").noted("Disables the display's own timers, and keeps their times")
          .handled_as(Handling::timers),
      choice("sleep_timer", sleep_times()).polled(Poll::rare).read_write("022B"),
      on_off("power_save", "00", "02").also("ON", "01").polled(Poll::rare).read("A:CA0B00").write("A:CA0B01")
          .noted("Sleeps until a signal returns"),
      choice("power_save_delay", {{"5s", "01"}, {"10s", "02"}, {"15s", "03"}, {"20s", "04"}, {"30s", "06"},
                                  {"45s", "09"}, {"1min", "0C"}, {"90s", "12"}, {"2min", "18"}, {"3min", "24"},
                                  {"4min", "30"}, {"5min", "3C"}, {"10min", "78"}})
          .polled(Poll::rare).read("A:CA0B02").write("A:CA0B03"),
      power_on_delay(),
      also_up_to(on_off("osd_messages", "0001", "0000"), "ON", 3, 10).polled(Poll::rare).read_write("023D")
          .handled_as(Handling::on_or_seconds),
      on_off("auto_brightness", "0002", "0001").also("ON", "0003").polled(Poll::rare).read_write("10C8"),
      count("illuminance").read("02B4").noted("The light sensor, on the display's own scale"),
      also_up_to(choice("fan_mode", {{"auto", "0001"}, {"high", "0002"}}), "auto", 3, 7).polled(Poll::rare)
          .read_write("027D").noted("`high` is always on"),
  };
  // clang-format on
}

}  // namespace

const Property& failover_choices() {
  static const auto row = choice("input", inputs());
  return row;
}

const Protocol& protocol() {
  static const Protocol description{
      .name = "nec",
      .summary = "NEC and Sharp/NEC large-format displays",
      .tcp_port = 7142,
      .addressing = {.lowest = 1, .highest = 100},
      .serial_reply_timeout = 2s,
      .tcp_reply_timeout = 3s,
      .warmup = 25s,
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

}  // namespace d2m::nec
