#pragma once

#include "tests/bridge/brokers.hpp"

namespace d2m::test {

inline constexpr const char* monday_before_seven = "2026-12-21T06:50:00+01:00";
inline constexpr const char* monday_noon = "2026-12-21T12:00:00+01:00";

inline std::string office_schedule(std::string_view more = {}, std::string_view hours = "Mon-Fri 07:00-19:00") {
  return fmt::format(
      "bridge.time_zone = 'Europe/Berlin'\n[schedules.office]\nhours = ['{}']\n"
      "during = {{ power = 'ON', input = 'hdmi2', volume = 20 }}\notherwise = {{ power = 'OFF' }}\n{}\n",
      hours, more);
}

inline std::string scheduled_display(std::string_view id = "d", std::string_view more = {}) {
  return display_table(id, "philips-sicp", "/dev/" + std::string{id}, "schedule = 'office'\n" + std::string{more});
}

/// A site whose clock is set, some time after its start.
struct Office : VirtualSite {
  explicit Office(const char* clock, const std::string& text = office_schedule() + scheduled_display(),
                  SiteOptions options = {})
      : VirtualSite{text, at(clock, std::move(options))}, configuration{text} {
    run(first_poll);
  }

  static SiteOptions at(const char* clock, SiteOptions options) {
    options.clock = clock;
    return options;
  }

  void step_clock_to(std::string_view time) { set_clock(parse_stamp(time).value()); }
  void run_to(std::string_view time) { run(parse_stamp(time).value() - wall_time()); }
  void desire(const std::string& id, const std::string& payload) {
    deliver({"display2mqtt/" + id + "/desired", payload, true});
    run(30s);
  }
  /// Somebody does it with the remote, and the bridge has had time to react.
  void by_hand(std::string_view property, Value value) {
    change_at_panel("d", property, std::move(value));
    run(30s);
  }
  void restart() {
    stop_bridge();
    start_bridge(configuration);
    run(first_poll);
  }

  /// As "ON hdmi2 20", or "OFF".
  std::string shows(const std::string& id = "d") {
    auto& shown = display(id);
    return shown.is_on() ? "ON " + to_text(shown.value("input")) + " " + to_text(shown.value("volume")) : "OFF";
  }
  Json target(const std::string& id = "d") const {
    const auto payload = retained(id + "/target");
    return payload.empty() ? Json{} : Json::parse(payload);
  }
  /// As "changed power OFF schedule".
  Texts events(const std::string& id = "d") const {
    Texts found;
    for (const auto& payload : history(id + "/event")) {
      const auto event = Json::parse(payload);
      const auto& to = event.at("to");
      found.push_back(fmt::format("{} {} {} {}", text_at(event, "event"), text_at(event, "property"),
                                  to.is_string() ? to.get<std::string>() : to.dump(), text_at(event, "cause")));
    }
    return found;
  }

  std::string configuration;
};

}  // namespace d2m::test
