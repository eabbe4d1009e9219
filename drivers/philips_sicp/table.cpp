#include "drivers/philips_sicp/framing.hpp"
#include "drivers/philips_sicp/philips_sicp.hpp"

namespace d2m::philips_sicp {
namespace {

Property tile(Property property, std::size_t field) {
  return std::move(property).read("23").write("22").in_block(field);
}

PropertyTable properties() {
  // clang-format off
  auto table = sicp::common_properties({{"home", "1E"}, {"usb_c1", "1F"}, {"usb_c2", "25"}},
                                       on_off("mute", "01", "00").read("46").write("47").noted("From SICP 2.00"));
  table.insert(table.end(), {
      on_off("screen_blank", "01", "00").read("71").write("72").noted("Switches the backlight off; sound goes on"),
      choice("signal", {{"ok", "01"}, {"no_signal", "00"}}).read("59"),
      count("temperature", "°C").read("2F").in_block(0).noted("The first sensor"),
      choice("fan_mode", {{"auto", "01"}, {"off", "00"}, {"low", "02"}, {"medium", "03"}, {"high", "04"}})
          .read("62").write("61"),
      tile(on_off("tiling", "01", "00"), 0),
      tile(on_off("bezel_compensation", "01", "00"), 1),
      tile(level("tile_position").range(1, 225), 2).noted("From 1, row by row"),
      tile(level("tile_size").range(1, 225), 3)
          .noted("(rows − 1) × N + columns, where N is 15 on zero-bezel models and 5 on others"),
      choice("power_save_mode", {{"mode3", "06"}, {"mode1", "04"}, {"mode2", "05"}, {"mode4", "07"}})
          .read("D3").write("D2").noted("Modes 3 and 4 keep the network alive in standby"),
      choice("apm", {{"tcp", "03"}, {"off", "00"}, {"on", "01"}, {"wake_on_lan", "02"}}).read("D1").write("D0")
          .noted("On Himalaya models, in place of `power_save_mode`"),
      action("restart", {{"", "00"}}).write("57").noted("Restarts Android"),
      text("android_build").read("A103"),
  });
  // clang-format on
  return table;
}

}  // namespace

const Protocol& protocol() {
  static const Protocol description{
      .name = "philips-sicp",
      .summary = "Philips professional displays",
      .tcp_port = 5000,
      .addressing = {.lowest = 1, .highest = 255},
      .tcp_reply_timeout = 3s,
      .pacing = {.resend_delay = 500ms},
      .other_dialects = {{.group_byte = false}},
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

}  // namespace d2m::philips_sicp
