#include "drivers/popai/framing.hpp"
#include "drivers/popai/popai.hpp"

namespace d2m::popai {
namespace {

PropertyTable properties() {
  // clang-format off
  return {
      // Tier 1
      on_off("power").read_write("0001"),
      choice("input", {{"video1", "01"}, {"video2", "02"}, {"video3", "03"}, {"video4", "04"}, {"video5", "05"},
                       {"vga1", "11"}, {"vga2", "12"}, {"vga3", "13"}, {"vga4", "14"}, {"vga5", "15"},
                       {"hdtv1", "21"}, {"hdtv2", "22"}, {"hdtv3", "23"}, {"hdtv4", "24"}, {"hdtv5", "25"}})
          .read_write("0002"),
      choice("aspect", {{"normal", "01"}, {"full", "02"}}).read_write("0003"),
      level("brightness").read_write("0004"),
      level("contrast").read_write("0005"),
      level("tint").read_write("0006"),
      level("sharpness").read_write("0007"),
      level("volume").read_write("0008"),
      on_off("mute").read_write("0009"),
      on_off("auto_notification").read_write("000A").handled_as(Handling::renewed_at_start),
      on_off("control_lock").read_write("000B").noted("Serial exclusive mode: locks the panel and the remote"),
      action("factory_reset").write("FF00"),
      // Tier 2
      level("treble").read_write("0021"),
      level("bass").read_write("0022"),
      level("balance").read_write("0023"),
      level("horizontal_position").read_write("0024"),
      level("horizontal_size").read_write("0025"),
      level("vertical_position").read_write("0026"),
      level("vertical_size").read_write("0027"),
      level("clock_frequency").read_write("0028"),
      level("clock_phase").read_write("0029"),
      choice("color_system", {{"auto", "00"}, {"ntsc", "01"}, {"ntsc3", "02"}, {"ntsc4", "03"}, {"pal", "04"},
                              {"pal60", "05"}, {"secam", "06"}}).read_write("002A"),
      level("saturation").read_write("002B"),
      choice("color_temperature", {{"cool", "00"}, {"medium", "01"}, {"warm", "02"}}).read_write("002C"),
      level("red_offset").read_write("002D").noted("Red bias"),
      level("green_offset").read_write("002E").noted("Green bias"),
      level("blue_offset").read_write("002F").noted("Blue bias"),
      level("red_gain").read_write("0030"),
      level("green_gain").read_write("0031"),
      level("blue_gain").read_write("0032"),
      level("gamma").read_write("0033"),
      // Tier 3
      level("tile_columns").range(1, 255).read_write("0041"),
      level("tile_rows").range(1, 255).read_write("0042"),
      level("tile_column").range(1, 255).read_write("0043").noted("This display's place, from the left"),
      level("tile_row").range(1, 255).read_write("0044").noted("This display's place, from the top"),
      on_off("picture_in_picture").read_write("0045"),
      on_off("orbiting").read_write("0046"),
      on_off("power_save").read_write("0047"),
      on_off("osd").read_write("0048").noted("The on-screen menu"),
      choice("language", {{"english", "00"}, {"french", "01"}, {"german", "02"}, {"spanish", "03"}, {"italian", "04"},
                          {"japanese", "05"}, {"chinese", "06"}}).read_write("0049"),
      count("diagnostic_count").read("FE010F").noted("How many `diagnostic_<id>` readings the diagnostic group holds")
          .handled_as(Handling::diagnostic_group),
  };
  // clang-format on
}

}  // namespace

Group group_of(std::string_view property) {
  if (property.starts_with("diagnostic_")) return Group::diagnostic;
  for (const auto* audio : {"volume", "mute", "treble", "bass", "balance"}) {
    if (property == audio) return Group::audio;
  }
  for (const auto* other : {"power", "auto_notification", "control_lock", "power_save", "osd", "language"}) {
    if (property == other) return Group::other;
  }
  return Group::video;
}

const Protocol& protocol() {
  static const Protocol description{
      .name = "popai",
      .summary = "The POPAI digital signage proposal of 2006",
      .addressing = {.lowest = 1, .highest = 65535, .lone = everyone},
      .codes = Protocol::upper_case,
      .properties = properties(),
      .scan_reply = scan,
      .scan_request = scan,
      .describe = describe,
      .make_driver = make_driver,
      .make_simulator = make_simulator,
  };
  return description;
}

}  // namespace d2m::popai
