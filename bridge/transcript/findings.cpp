#include "bridge/transcript/findings.hpp"

#include "bridge/transcript/replace_all.hpp"
#include "model/text.hpp"

namespace d2m::transcript {
namespace {

enum class Heard { nothing, echoes, more };

Heard what_was_heard(const Transcript& transcript) {
  auto heard = Heard::nothing;
  Bytes request;
  for (const auto& step : transcript.steps) {
    for (const auto& event : step.wire) {
      if (event.kind == Event::sent) request = event.bytes;
      if (event.kind != Event::received) continue;
      if (!replace_all(event.bytes, request, "").empty()) return Heard::more;
      heard = Heard::echoes;
    }
  }
  return heard;
}

bool timed_out_on_late_answer(const Passage& step) {
  const auto late = [](const Event& first, const Event& second) {
    return first.kind == Event::silence && second.kind == Event::received;
  };
  return step.error == "timeout" && std::ranges::adjacent_find(step.wire, late) != step.wire.end();
}

Finding without_answer(const Transcript& transcript, bool may_be_standby) {
  const std::string switch_on = may_be_standby ? "Such a display is silent in standby, so switch it on. " : "";
  switch (what_was_heard(transcript)) {
    case Heard::nothing:
      return {"Nothing came back.",
              switch_on + "Check the address, the baud rate and the cable, or run `display2mqtt scan` on the port."};
    case Heard::echoes:
      return {"Only the requests came back.", switch_on + "The line echoes; check the address and the wiring."};
    case Heard::more: break;
  }
  return {"Bytes came back, but no answer in time.",
          "That is another protocol, baud rate or address, which `display2mqtt scan` finds, or a display that needs a "
          "longer reply timeout."};
}

}  // namespace

Finding sum_up(const Transcript& transcript, const DisplayState& display) {
  const auto& last = transcript.steps.back();
  const auto link = to_text(display.value("link").value_or("no_reply"));
  const auto power = to_text(display.value("power_status").value_or(""));
  if (!last.has_result())
    return {"The report was cut short.",
            "To skip what the display ignores, use a shorter reply timeout, or `exclude`."};
  if (link == "auth_failed")
    return {"The display turned the login away.", "Give it its password or PIN, with --password-file."};
  if (link != "ok" && transcript.steps.size() > 1)
    return {"The display stopped answering.", "Run the report again, to see whether it stops at the same read."};
  if (is_one_of(link, {"no_reply", "silent"})) return without_answer(transcript, link == "silent");
  if (link != "ok") {
    return {"The port could not be used.",
            "Check the port, and stop the bridge or whatever else holds it. `display2mqtt scan` lists serial ports."};
  }
  if (power == "off")
    return {"The display is in standby.", "For its other properties, switch it on and run the report again."};
  if (is_one_of(power, {"warming", "cooling"}))
    return {"The display is warming up or cooling down.", "Run the report again once it is on."};
  if (std::ranges::any_of(transcript.steps, timed_out_on_late_answer))
    return {"Answers came too late.", "Run the report again with a longer reply timeout."};
  return {};
}

}  // namespace d2m::transcript
