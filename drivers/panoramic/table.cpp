#include "drivers/panoramic/framing.hpp"
#include "drivers/panoramic/panoramic.hpp"

namespace d2m::panoramic {
namespace {

PropertyTable properties() {
  // clang-format off
  return {
      on_off("power", "-ON", "OFF").read("PWS").write("PWR"),
      choice("input", {{"hdmi1", "HD1"}, {"hdmi2", "HD2"}, {"displayport1", "HD3"}, {"vga1", "-PC"}})
          .read("MIS").write("MIN"),
      choice("signal", {{"ok", "001"}, {"no_signal", "002"}, {"power_save", "003"}, {"off", "000"}}).read("SGS")
          .also_in_standby(),
      level("volume").read("VOS").write("VOL"),
      on_off("mute", "-ON", "OFF").write("MUT"),
      level("brightness").read("DIS").write("DIM").noted("Dimming, the only light control"),
      action("key", {{"menu", "MEN"}, {"up", "-UP"}, {"down", "DOW"}, {"ok", "EXI"}, {"source", "SOU"}}).write("RMT"),
      action("auto_adjust", {{"", "-PC"}}).write("AUT").noted("For the VGA input"),
      action("factory_reset", {{"", "000"}}).write("RST").handled_as(Handling::answered_by_any_id),
      level("set_id").range(1, 100).read_write("SID").on_command_line_only()
          .noted("The display's address. Connect one display only").handled_as(Handling::to_any_id),
  };
  // clang-format on
}

}  // namespace

const Protocol& protocol() {
  static const Protocol description{
      .name = "panoramic",
      .summary = "Panoramic (PA and POE) displays, GPO Display and Orion Images",
      .addressing = {.lowest = 1, .highest = 100},
      .properties = properties(),
      .scan_reply = scan_reply,
      .scan_request = scan_request,
      .describe = describe,
      .make_driver = make_driver,
      .make_simulator = make_simulator,
  };
  return description;
}

}  // namespace d2m::panoramic
