#include "drivers/k_ascii/framing.hpp"
#include "drivers/k_ascii/k_ascii.hpp"
#include "model/clock.hpp"

namespace d2m::k_ascii {
namespace {

Property flag(std::string name) { return on_off(std::move(name), "001", "000"); }
Property lock(std::string name) { return choice(std::move(name), {{"unlocked", "000"}, {"locked", "001"}}); }

PropertyTable properties() {
  // clang-format off
  return {
      flag("power").read("i").write("A"),
      choice("input", {{"hdmi1", "014"}, {"hdmi2", "024"}, {"hdmi3", "034"}, {"hdmi4", "044"}, {"hdmi", "004"},
                       {"displayport1", "009"}, {"dvi1", "005"}, {"vga1", "006"}, {"usb1", "008"}, {"ops1", "007"},
                       {"ops2", "017"}, {"android", "00A"}, {"sdi1", "00B"}, {"sdi2", "01B"}, {"video1", "001"},
                       {"svideo1", "002"}, {"svideo2", "012"}, {"component1", "003"}, {"analog_tv", "000"},
                       {"digital_tv", "010"}}).read("h").write("B"),
      level("volume").read("f").write("P"),
      flag("mute").read("g").write("Q"),
      level("brightness").read("b").write("D"),
      level("contrast").read("a").write("C"),
      level("sharpness").read("c").write("E"),
      level("saturation").read("d").write("F"),
      level("tint").read("e").write("G"),
      choice("color_temperature", {{"medium", "000"}, {"warm", "001"}, {"cool", "002"}, {"user", "003"}}).write("H")
          .noted("`medium` is the display's Normal"),
      choice("aspect", {{"full", "000"}, {"normal", "001"}, {"custom", "002"}, {"dynamic", "003"}, {"real", "004"}})
          .write("M"),
      flag("surround").write("I").noted("SRS"),
      level("bass").write("J"),
      level("treble").write("K"),
      level("balance").write("L"),
      choice("language", {{"english", "000"}, {"french", "001"}, {"spanish", "002"}, {"traditional_chinese", "003"},
                          {"simplified_chinese", "004"}}).write("N"),
      flag("power_lock").read("k").write("O").noted("Locks the power key of the panel and the remote"),
      lock("keypad_lock").read("l").write("R").noted("Locks all keys of the panel and the remote but power"),
      flag("menu_lock").read("m").write("S"),
      choice("remote_lock", {{"unlocked", "001"}, {"locked", "000"}}).read("j").write("V"),
      flag("setup_wizard").write("W"),
      // A code of four characters names its own command.
      action("key", {{"up", "000"}, {"down", "001"}, {"left", "002"}, {"right", "003"}, {"ok", "004"},
                     {"source", "005"}, {"menu", "006"}, {"exit", "007"}, {"digit_0", "T000"}, {"digit_1", "T001"},
                     {"digit_2", "T002"}, {"digit_3", "T003"}, {"digit_4", "T004"}, {"digit_5", "T005"},
                     {"digit_6", "T006"}, {"digit_7", "T007"}, {"digit_8", "T008"}, {"digit_9", "T009"}}).write("U"),
      date_row().polled(Poll::settings).read("p").write("X").handled_as(Handling::date),
      time_row().read("q").write("Y").handled_as(Handling::time),
      sync_clock_row().write("XY").handled_as(Handling::local_time),
      action("factory_reset", {{"", "000"}}).write("Z"),
      count("temperature", "°C").read("n"),
      count("operating_hours", "h").read("o"),
      text("model").read("r").noted("The device name"),
      text("mac_address").read("s"),
      text("protocol_version").read("t"),
  };
  // clang-format on
}

}  // namespace

const Protocol& protocol() {
  static const Protocol description{
      .name = "k-ascii",
      .summary = "Avocor E-50, Lumien Basic G2 and other interactive boards",
      .baud = 38400,
      .addressing = {.lowest = 1, .highest = 98},
      // Standby is recognised by silence, so waiting is routine here and kept short.
      .serial_reply_timeout = 500ms,
      .tcp_reply_timeout = 1s,
      .silent_in_standby = true,
      .properties = properties(),
      .scan_reply = scan_reply,
      .scan_request = scan_request,
      .describe = describe,
      .make_driver = make_driver,
      .make_simulator = make_simulator,
  };
  return description;
}

}  // namespace d2m::k_ascii
