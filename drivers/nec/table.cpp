#include <fmt/core.h>

#include "drivers/nec/framing.hpp"
#include "drivers/nec/nec.hpp"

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

PropertyTable properties() {
  // clang-format off
  return {
      // Power save and suspend are states of a monitor that is on and has no signal.
      on_off("power", "0001", "0004").also("ON", "0002").also("ON", "0003")
          .read("A:01D6").write("A:C203D6").then_pausing(15s),
      choice("input", {{"hdmi1", "0011"}, {"hdmi2", "0012"}, {"hdmi3", "0082"}, {"hdmi4", "0083"},
                       {"displayport1", "000F"}, {"displayport2", "0010"}, {"dvi1", "0003"}, {"dvi2", "0004"},
                       {"vga1", "0001"}, {"rgb1", "0002"}, {"video1", "0005"}, {"svideo1", "0007"},
                       {"component1", "000C"}, {"ops1", "000D"}, {"media_player", "0087"}, {"compute_module", "0088"},
                       {"hdmi3", "0013"}}).read_write("0060").noted("Confirmed after the vendor's pause of 10 s")
          .then_pausing(10s),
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
  };
  // clang-format on
}

}  // namespace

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
