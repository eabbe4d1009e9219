#include "drivers/adnotam/adnotam.hpp"
#include "drivers/adnotam/framing.hpp"

namespace d2m::adnotam {
namespace {

Property flag(std::string name) { return on_off(std::move(name), "ON*", "OFF"); }

PropertyTable properties() {
  // clang-format off
  return {
      flag("power").read_write("PWR"),
      choice("input", {{"hdmi1", "HD1"}, {"hdmi2", "HD2"}, {"hdmi3", "HD3"}, {"component1", "RGB"}, {"usb1", "USB"}})
          .read_write("SRC"),
      level("volume").read_write("VOL"),
      flag("mute").read_write("MUT"),
      level("brightness").read_write("BRT"),
      level("backlight").read_write("BLT"),
      level("contrast").read_write("CON"),
      level("saturation").read_write("STR"),
      level("sharpness").read_write("SRP"),
      choice("aspect", {{"16_9", "169"}, {"4_3", "043"}, {"zoom1", "ZM1"}, {"zoom2", "ZM2"}}).read_write("ASP"),
      choice("picture_mode", {{"standard", "STD"}, {"user", "USR"}, {"dynamic", "DYN"}, {"mild", "MLD"}}).write("PCT"),
      choice("color_temperature", {{"cool", "COL"}, {"medium", "MED"}, {"warm", "WRM"}}).write("PCT"),
      choice("audio_mode", {{"standard", "STD"}, {"music", "MUS"}, {"movie", "MOV"}, {"sports", "SPR"},
                            {"user", "USR"}}).write("AUD"),
      level("bass").read_write("BAS"),
      level("treble").read_write("TRB"),
      level("balance").read_write("BAL").handled_as(Handling::left_or_right),
      level("startup_volume").read_write("BVL"),
      choice("power_restore", {{"on", "ON*"}, {"off", "SBY"}, {"last", "LST"}, {"instant", "INS"}}).read_write("BOT")
          .noted("What happens when mains power returns"),
      choice("signal_loss_timeout", {{"off", "OFF"}, {"5s", "05s"}, {"10s", "10s"}, {"30s", "30s"}, {"1min", "001"},
                                     {"2min", "002"}, {"1min", "01m"}, {"2min", "02m"}}).read_write("SLS")
          .handled_as(Handling::minutes_spelt_two_ways),
      choice("sleep_timer", {{"off", "OFF"}, {"15min", "015"}, {"30min", "030"}, {"45min", "045"}, {"60min", "060"},
                             {"90min", "090"}, {"120min", "120"}}).read_write("SLP"),
      on_off("menu_lock", "OFF", "ON*").read_write("OSA").noted("The opposite of OSD access"),
      flag("osd").read_write("OSD").noted("Opens and closes the on-screen menu"),
      // A key's code names its own identifier.
      action("key", {{"up", "CRS:UP*"}, {"down", "CRS:DN*"}, {"left", "CRS:LT*"}, {"right", "CRS:RT*"},
                     {"ok", "CRS:OK*"}, {"menu", "OSD:TOG"}, {"exit", "EXT:***"}, {"play", "FNC:PLY"},
                     {"pause", "FNC:PSE"}, {"stop", "FNC:STP"}, {"next", "FNC:NXT"}, {"previous", "FNC:PRV"},
                     {"fast_forward", "FNC:FWD"}, {"rewind", "FNC:RWD"}, {"digit_0", "NUM:000"},
                     {"digit_1", "NUM:001"}, {"digit_2", "NUM:002"}, {"digit_3", "NUM:003"}, {"digit_4", "NUM:004"},
                     {"digit_5", "NUM:005"}, {"digit_6", "NUM:006"}, {"digit_7", "NUM:007"}, {"digit_8", "NUM:008"},
                     {"digit_9", "NUM:009"}}).write("CRS"),
      flag("echo").write("ECO").on_command_line_only()
          .noted("Acknowledgements. The bridge needs them, and switches them back on"),
  };
  // clang-format on
}

}  // namespace

const Protocol& protocol() {
  static const Protocol description{
      .name = "adnotam",
      .summary = "ad notam mirror displays (Display Frame Unit)",
      .baud = 38400,
      .addressing = {.none = true},
      .pacing = {.gap = 500ms, .resend_delay = 2s, .burst = 20, .poll_burst = 8, .burst_pause = 5s},
      .properties = properties(),
      .scan_reply = scan_reply,
      .scan_request = scan_request,
      .describe = describe,
      .make_driver = make_driver,
      .make_simulator = make_simulator,
  };
  return description;
}

}  // namespace d2m::adnotam
