#include <fmt/core.h>

#include "drivers/philips_sicp/framing.hpp"
#include "drivers/philips_sicp/philips_sicp.hpp"
#include "drivers/sicp/values.hpp"

namespace d2m::philips_sicp {
namespace {

Property tile(Property property, std::size_t field) {
  return std::move(property).read("23").write("22").in_block(field);
}

Property rare(Property property, std::string read_code, std::string write_code) {
  return std::move(property).read(std::move(read_code)).write(std::move(write_code)).polled(Poll::rare);
}

Property sleep_timer() {
  auto row = choice("sleep_timer", {{"off", "00"}, {"60min", "01"}, {"120min", "02"}});
  for (int hours = 3; hours <= 24; ++hours)
    row.options.push_back({fmt::format("{}h", hours), to_hex(bytes_of({hours}))});
  return row;
}

/// The code is how many seconds a message stays.
Property osd_messages() {
  auto row = on_off("osd_messages", "0A", "00");
  for (int seconds = 1; seconds <= 60; ++seconds) {
    if (auto code = to_hex(bytes_of({seconds})); !row.knows_code(code)) row.options.push_back({"ON", std::move(code)});
  }
  return row;
}

Property power_on_delay() {
  auto row = level("power_on_delay").range(0, 255);
  row.unit = "s";
  return row;
}

PropertyTable properties() {
  using sicp::Handling;
  // clang-format off
  auto table = sicp::common_properties(
      {{"home", "1E"}, {"usb_c1", "1F"}, {"usb_c2", "25"}, {"svideo1", "02"}, {"dvi_card", "09"},
       {"media_server", "12"}, {"vga2", "1A"}, {"vga3", "1B"}, {"whiteboard", "1C"}, {"cmnd", "1D"}, {"kiosk", "20"},
       {"smart_info", "21"}, {"tv", "22"}, {"google_cast", "23"}, {"interact", "24"},
       {"video1", "FD01"}},  // as in the document's example of a report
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
      action("key", {{"up", "5800"}, {"down", "5900"}, {"left", "5A00"}, {"right", "5B00"}, {"ok", "5C00"},
                     {"back", "0A00"}, {"home", "5400"}, {"source", "3800"}, {"info", "0F00"}, {"digit_0", "0000"},
                     {"digit_1", "0100"}, {"digit_2", "0200"}, {"digit_3", "0300"}, {"digit_4", "0400"},
                     {"digit_5", "0500"}, {"digit_6", "0600"}, {"digit_7", "0700"}, {"digit_8", "0800"},
                     {"digit_9", "0900"}}).write("FE").noted("From SICP 2.10"),
      rare(choice("auto_source", {{"off", "00"}, {"auto", "01"}, {"failover", "05"}, {"auto", "03"}, {"auto", "04"}}),
           "AF", "AE").noted("A search of only the PC or only the video inputs reads as `auto`"),
      rare(text("failover_inputs"), "A6", "A5").handled_as(Handling::failover_list)
          .typed_as("up to 14 inputs by priority, such as hdmi1,hdmi2", sicp::parse_failover_inputs),
      rare(date_row(), "95", "96").handled_as(Handling::date),
      rare(time_row(), "87", "86").handled_as(Handling::time),
      sync_clock_row().write("86").handled_as(Handling::local_time),
      rare(on_off("auto_time"), "89", "88").noted("While it is on, the clock cannot be set"),
      timers_row().read("5B").handled_as(Handling::timers),
      disable_timers_row().write("5A").handled_as(Handling::disable_timers),
      restart_schedule_row().read("9E").write("9F").handled_as(Handling::daily_time)
          .typed_as("a time for every day, such as daily 03:00, or off", sicp::parse_daily_restart),
      rare(sleep_timer(), "91", "92"),
      rare(on_off("eco_standby", "00", "01"), "63", "64"),
      rare(on_off("wake_on_lan"), "9C", "9D"),
      rare(power_on_delay(), "55", "54").noted("In seconds, but 1 lets the display choose"),
      rare(osd_messages(), "2D", "2C").noted("`ON` shows each for 10 s"),
      rare(on_off("auto_brightness"), "25", "24").handled_as(Handling::needs_sensor),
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
