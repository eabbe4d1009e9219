#include "drivers/sicp/sicp.hpp"

namespace d2m::sicp {
namespace {

Property video(Property property, std::size_t field) {
  return std::move(property).read("33").write("32").in_block(field);
}

}  // namespace

PropertyTable common_properties(const std::vector<Option>& further_inputs, Property mute) {
  // clang-format off
  std::vector<Option> inputs{
      {"hdmi1", "0D"}, {"hdmi2", "06"}, {"hdmi3", "0F"}, {"hdmi4", "19"}, {"displayport1", "0A"},
      {"displayport2", "07"}, {"dvi1", "0E"}, {"vga1", "05"}, {"usb1", "0C"}, {"usb2", "08"}, {"ops1", "0B"},
      {"video1", "01"}, {"component1", "03"}, {"browser", "10"}, {"smartcms", "11"}, {"internal_storage", "13"},
      {"media_player", "16"}, {"pdf_player", "17"}, {"custom", "18"}};
  inputs.insert(inputs.end(), further_inputs.begin(), further_inputs.end());
  return {
      on_off("power", "02", "01").read("19").write("18"),
      choice("input", inputs).read("AD").write("AC").handled_as(Handling::source_block),
      level("volume").read("45").write("44").in_block(0).handled_as(Handling::remembered_for_unmute),
      level("line_out_volume").read("45").write("44").in_block(1),
      std::move(mute).handled_as(Handling::mute),
      video(level("brightness"), 0),
      video(level("saturation"), 1),
      video(level("contrast"), 2),
      video(level("sharpness"), 3),
      video(level("tint"), 4),
      video(level("black_level"), 5),
      video(choice("gamma_curve", {{"native", "01"}, {"s_curve", "02"}, {"2_2", "03"}, {"2_4", "04"},
                                   {"dicom", "05"}}), 6),
      choice("aspect", {{"full", "03"}, {"normal", "00"}, {"custom", "01"}, {"real", "02"}, {"21_9", "04"},
                        {"dynamic", "05"}, {"16_9", "06"}}).read("3B").write("3A").handled_as(Handling::low_nibble),
      choice("remote_lock", {{"unlocked", "01"}, {"locked", "02"}, {"all_but_power", "03"}, {"all_but_volume", "04"},
                             {"all_but_power_and_volume", "07"}, {"primary", "05"}, {"secondary", "06"}})
          .read("1D").write("1C").noted("`primary` and `secondary` are roles in an IR chain"),
      choice("keypad_lock", {{"unlocked", "01"}, {"locked", "02"}, {"all_but_power", "03"}, {"all_but_volume", "04"},
                             {"all_but_power_and_volume", "07"}}).read("1B").write("1A"),
      choice("power_restore", {{"off", "00"}, {"on", "01"}, {"last", "02"}}).read("A4").write("A3")
          .noted("What happens when mains power returns"),
      count("operating_hours", "h").read("0F02").handled_as(Handling::two_bytes),
      text("model").read("A100"),
      text("serial_number").read("15"),
      text("firmware").read("A101"),
      text("build_date").read("A102"),
      text("protocol_version").read("A200"),
      text("platform").read("A201"),
      text("platform_version").read("A202"),
  };
  // clang-format on
}

}  // namespace d2m::sicp
