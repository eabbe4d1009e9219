#include "drivers/iiyama_sicp/framing.hpp"
#include "drivers/iiyama_sicp/iiyama_sicp.hpp"
#include "drivers/sicp/volume_limits.hpp"

namespace d2m::iiyama_sicp {
namespace {

Property color(std::string name, std::size_t field) {
  return level(std::move(name)).range(0, 255).read("37").write("36").in_block(field);
}

PropertyTable properties() {
  // clang-format off
  auto table = sicp::common_properties(
      {{"dvi_card", "09"}, {"svideo1", "02"}, {"media_server", "12"}},
      on_off("mute", "", "").read("45").write("44").noted("`ON` is volume 0; `OFF` restores the earlier volume"));
  table.insert(table.end(), {
      choice("color_temperature", {{"native", "01"}, {"3000k", "0D"}, {"4000k", "0A"}, {"5000k", "09"},
                                   {"6500k", "06"}, {"7500k", "05"}, {"9300k", "04"}, {"10000k", "03"},
                                   {"user", "00"}, {"user2", "12"}}).read("35").write("34"),
      color("red_gain", 0),
      color("green_gain", 1),
      color("blue_gain", 2),
      color("red_offset", 3),
      color("green_offset", 4),
      color("blue_offset", 5),
      level("treble").read("43").write("42").in_block(0),
      level("bass").read("43").write("42").in_block(1),
      text("volume_limits").write("B8").handled_as(sicp::Handling::volume_limits)
          .typed_as("min,max,switch_on such as 10,77,50, from 0 to 100 with min ≤ switch_on ≤ max",
                    sicp::parse_volume_limits)
          .noted("Also as a JSON object with those three keys"),
      action("auto_adjust", {{"", "4000"}}).write("70").noted("For the VGA input"),
  });
  // clang-format on
  return table;
}

}  // namespace

const Protocol& protocol() {
  static const Protocol description{
      .name = "iiyama-sicp",
      .summary = "iiyama ProLite, and some Philips, Planar and AG Neovo models",
      .tcp_port = 5000,
      .addressing = {.lowest = 1, .highest = 255},
      .tcp_reply_timeout = 3s,
      .pacing = {.resend_delay = 500ms},
      .codes = Protocol::upper_case,
      .properties = properties(),
      .scan_reply = scan_reply,
      .scan_request = scan_request,
      .describe = describe,
      .make_driver = std::bind_front(sicp::make_driver, std::cref(framing())),
      .make_simulator = std::bind_front(sicp::make_simulator, std::cref(framing())),
  };
  return description;
}

}  // namespace d2m::iiyama_sicp
