#include "bridge/core/presence.hpp"

#include <spdlog/spdlog.h>

namespace d2m {
namespace {

/// On a shared line, a silent display is probed at most once in this many reply timeouts.
constexpr int timeouts_between_probes = 40;

std::string what_to_check(const LineSettings& line, const DisplaySettings& settings) {
  const auto address = line.protocol->addressing.none ? "" : fmt::format("that its id is {}, ", settings.address);
  const auto wiring = line.tcp
                          ? "that its menu enables control over LAN, or the serial server's baud rate and cable"
                          : fmt::format("that it is set to {} baud, and the cable (crossed or straight)", line.baud);
  const auto* other_wiring = !line.tcp || !line.protocol->lan_wiring ? ""
                             : line.protocol->is_on_lan() ? ". Behind a serial server, set wiring = \"serial\""
                                                          : ". On the display's own network port, set wiring = \"lan\"";
  return fmt::format("check that it has power and speaks {}, {}{}{}", line.protocol->name, address, wiring,
                     other_wiring);
}

}  // namespace

Presence::Presence(const LineSettings& line, const DisplaySettings& settings, DisplayState& state, PollPlan& plan)
    : line_{line}, settings_{settings}, state_{state}, plan_{plan} {}

void Presence::heard(TimePoint now) {
  misses_ = 0;
  if (answering()) return;
  set_link(Link::ok);
  state_.set_online(true);
  start_afresh(now, {});
}

bool Presence::silence_is_certain() const {
  const bool known_silent = link_ == Link::silent || link_ == Link::no_reply;
  return port_is_down() || misses_ >= (answering() ? 3 : known_silent ? 1 : 2);
}

bool Presence::silence_means_standby() const {
  const auto reason = reason_for_silence();
  const bool wakeable = settings_.wake_on_lan && (reason == Link::no_reply || reason == Link::connect_failed);
  return reason == Link::silent || wakeable;
}

void Presence::fell_silent(TimePoint now) {
  set_link(reason_for_silence());
  state_.set_online(silence_means_standby());
  plan_.read_at(*plan_.power().property, now + time_to_next_probe());
}

void Presence::port_failed(Link reason, const std::string& explanation) {
  port_fault_ = reason;
  port_problem_ = explanation;
}

bool Presence::port_opened(TimePoint now) {
  if (!port_fault_) return false;
  port_fault_.reset();
  misses_ = 0;
  plan_.read_at(*plan_.power().property, now);
  return true;
}

Link Presence::reason_for_silence() const {
  return port_fault_.value_or(settings_.protocol->silent_in_standby ? Link::silent : Link::no_reply);
}

void Presence::set_link(Link link) {
  if (link_ == link) return;
  const auto& id = settings_.id;
  if (link == Link::ok) spdlog::info("{}: answering on {}", id, line_.port);
  if (link == Link::no_reply) spdlog::warn("{}: no reply on {}; {}", id, line_.port, what_to_check(line_, settings_));
  if (link == Link::silent) {
    spdlog::info("{}: silent on {}, which means standby; if it is on, {}", id, line_.port,
                 what_to_check(line_, settings_));
  }
  link_ = link;
  probe_interval_ = {};
  state_.confirm(link_property(), std::string{to_text(link)});
}

void Presence::start_afresh(TimePoint now, Duration wait) {
  plan_.refresh(
      now, [](const Property&) { return true; }, wait);
  needs_preparing_ = true;
}

Duration Presence::time_to_next_probe() {
  if (!line_.chain) return settings_.poll_status;
  const auto longest = std::min<Duration>(timeouts_between_probes * settings_.reply_timeout, 60s);
  probe_interval_ = std::max(settings_.poll_status, std::min(2 * probe_interval_, longest));
  return probe_interval_;
}

}  // namespace d2m
