#include "drivers/pjlink/framing.hpp"
#include "drivers/pjlink/pjlink.hpp"
#include "model/text.hpp"

namespace d2m::pjlink {
namespace {

/// These serve until the device has listed its own.
std::vector<Option> usual_inputs() {
  std::vector<Option> options;
  for (const auto code : split("31 32 33 34 11 12 13 21 22 41 42 51 52 61 62", ' ')) {
    options.push_back({input_token(code), std::string{code}});
  }
  return options;
}

/// The gravest comes first. A code is the digit that marks this state, then the part.
Property health(std::string name, const std::string& digit) {
  std::vector<Option> options{{"ok", "0"}};
  for (const auto* part : {"temperature", "fan", "lamp", "cover", "filter", "other"})
    options.push_back({part, digit + part});
  return choice(std::move(name), std::move(options)).polled(Poll::diagnostics).read("1ERST").also_in_standby();
}

PropertyTable properties() {
  // clang-format off
  return {
      on_off("power", "1", "0").read_write("1POWR"),
      choice("input", usual_inputs()).read_write("1INPT").noted("Replaced by the device's own list once it is on")
          .handled_as(Handling::listed_by_device),
      on_off("mute", "21", "20").read_write("1AVMT"),
      on_off("screen_blank", "11", "10").read_write("1AVMT"),
      on_off("av_mute", "31", "30").read_write("1AVMT").noted("Both at once, which is all that some devices can do"),
      choice("signal", {{"ok", "*"}, {"no_signal", "-"}}).read("2IRES").noted("Class 2")
          .handled_as(Handling::from_resolution),
      on_off("freeze", "1", "0").read_write("2FREZ").noted("Class 2"),
      action("volume_step", {{"up", "1"}, {"down", "0"}}).write("2SVOL").noted("Class 2"),
      action("microphone_step", {{"up", "1"}, {"down", "0"}}).write("2MVOL").noted("Class 2"),
      health("fault", "2"),
      health("warning", "1"),
      count("lamp_hours", "h").read("1LAMP").noted("Of the oldest lamp").handled_as(Handling::oldest_lamp),
      count("filter_hours", "h").read("2FILT").noted("Class 2"),
      text("resolution").polled(Poll::diagnostics).read("2IRES").noted("Class 2")
          .handled_as(Handling::blank_without_signal),
      text("input_name").polled(Poll::diagnostics).read("2INNM").noted("Class 2: the device's name for the present input")
          .handled_as(Handling::about_present_input),
      text("protocol_version").read("1CLSS").noted("The class"),
      text("device_name").read("1NAME"),
      text("manufacturer").read("1INF1"),
      text("model").read("1INF2"),
      text("description").read("1INFO"),
      text("serial_number").read("2SNUM").noted("Class 2"),
      text("firmware").read("2SVER").noted("Class 2"),
      text("recommended_resolution").read("2RRES").noted("Class 2"),
      text("lamp_part").read("2RLMP").noted("Class 2"),
      text("filter_part").read("2RFIL").noted("Class 2"),
  };
  // clang-format on
}

}  // namespace

const Protocol& protocol() {
  static const Protocol description{
      .name = "pjlink",
      .summary = "Projectors and displays with PJLink class 1 or 2",
      .tcp_port = 4352,
      .addressing = {.none = true},
      .tcp_reply_timeout = 4s,
      .network_only = true,
      .has_login = true,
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

}  // namespace d2m::pjlink
