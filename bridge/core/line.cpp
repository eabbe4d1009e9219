#include "bridge/core/line.hpp"

#include <spdlog/spdlog.h>

#include <tuple>

#include "bridge/core/broadcast.hpp"

namespace d2m {
namespace {

/// After this much silence, bytes that seem to start a frame may turn out not to.
constexpr Duration pause_within_frame = 50ms;
/// How long a command waits for a display that has not been answering. A later answer is overheard.
constexpr Duration patience_with_the_silent = 30ms;
constexpr Duration longest_settling = 500ms;
/// Asking for rare settings that a model ignores may take one part in this many of the line's time.
constexpr int share_of_rare_timeouts = 10;
constexpr std::size_t most_parts = 256;
constexpr std::size_t usual_reply_length = 16;

/// Long enough for most late replies to arrive while no request could take them for its own.
Duration settling_time(const Display& display) {
  return std::min(display.settings().reply_timeout / 2, longest_settling);
}

Duration patience_for(const Display& display, const Exchange& exchange) {
  return std::max(display.settings().reply_timeout, display.answering() ? exchange.patience : 0s);
}

}  // namespace

Line::Line(LineSettings settings, Port& port)
    : settings_{std::move(settings)},
      port_{port},
      connection_{settings_, port},
      framer_{settings_.protocol->scan_reply} {
  settings_.displays = std::vector<DisplaySettings>{};
}

Display& Line::add(DisplaySettings settings, const Surroundings& surroundings) {
  // A login belongs to a connection, so a newcomer that has one needs its own.
  if (settings.protocol->has_login && connection_.is_open()) renew_at_ = long_ago;
  return displays_.emplace_back(settings_, std::move(settings), port_, tap_, surroundings);
}

void Line::remove_if(const std::function<bool(const Display&)>& chosen,
                     const std::function<void(const Display&)>& leaving, TimePoint now) {
  displays_.remove_if([&](Display& display) {
    if (!chosen(display)) return false;
    if (outstanding_ && outstanding_->display == &display) {
      // Its answer may still come, and must not meet the next request.
      settled_at_ = std::max(now, std::exchange(outstanding_, std::nullopt)->deadline);
    }
    if (last_unanswered_ == &display) last_unanswered_ = nullptr;
    display.abandon("its configuration has changed");
    leaving(display);
    connection_.lift_bar();
    return true;
  });
}

TimePoint Line::advance(TimePoint now) {
  if (shut_down_) return never;
  watch_outstanding(now);
  renew_if_needed(now);
  for (auto& display : displays_) display.expire(now);
  auto wake = outstanding_ ? never : send_next(now);
  if (!outstanding_) wake = std::min(wake, renew_at_);
  for (auto& display : displays_) wake = std::min(wake, display.expire(now));
  return std::min(wake, watch_outstanding(now));
}

void Line::opened(TimePoint now) {
  trace(OnWire::port, "opened");
  connection_.opened(now);
  framer_.clear();
  settled_at_ = long_ago;
  for (auto& display : displays_) display.port_opened(now);
}

void Line::open_failed(Link link, const std::string& reason, TimePoint now) {
  trace(OnWire::port, reason);
  if (connection_.open_failed(reason, now)) port_down(link, reason, now);
}

void Line::closed(const std::string& reason, TimePoint now) {
  while (framer_.skip_false_start()) take_frames(now);
  trace(OnWire::port, reason);
  const bool complete = outstanding_ && !outstanding_->parts.empty() && outstanding_->exchange->ends_when_quiet > 0s;
  if (complete) end_exchange(Display::Ending::answered, now);
  const bool down = connection_.closed(reason, outstanding_.has_value(), now);
  if (outstanding_) end_exchange(Display::Ending::interrupted, now);
  if (down) port_down(Link::port_busy, reason + " before any reply", now);
}

void Line::received(ByteView bytes, TimePoint now) {
  if (byte_tap_) byte_tap_(bytes);
  last_byte_ = now;
  framer_.append(bytes);
  take_frames(now);
  recheck_buffer_at_ = framer_.holds_bytes() ? now + pause_within_frame + wire_time(2) : never;
}

void Line::shut_down() {
  shut_down_ = true;
  outstanding_.reset();
  port_.close();
  for (auto& display : displays_) display.abandon("the bridge is shutting down");
}

bool Line::is_probing_the_silent() const {
  return settings_.chain && outstanding_ && outstanding_->parts.empty() && outstanding_->display->is_probing();
}

/// On a chain that is silent in standby, the line waits for such answers most of the time.
void Line::make_way_for_commands(TimePoint now) {
  if (!is_probing_the_silent() || framer_.holds_bytes()) return;
  const auto earliest = outstanding_->sent + patience_with_the_silent +
                        wire_time(outstanding_->exchange->request.size() + usual_reply_length);
  for (const auto& display : displays_) {
    const auto demand = display.demand(now);
    if (demand.command) outstanding_->deadline = std::min(outstanding_->deadline, std::max(earliest, demand.ready));
  }
}

TimePoint Line::watch_outstanding(TimePoint now) {
  make_way_for_commands(now);
  if (recheck_buffer_at_ <= now || (outstanding_ && outstanding_->deadline <= now)) {
    recheck_buffer_at_ = never;
    while (framer_.skip_false_start()) take_frames(now);
  }
  if (outstanding_ && outstanding_->deadline <= now) time_out(now);
  return std::min(recheck_buffer_at_, outstanding_ ? outstanding_->deadline : never);
}

TimePoint Line::send_next(TimePoint now) {
  while (true) {
    const auto shared = settings_.broadcast && settings_.chain ? plan_broadcast(displays_, now) : BroadcastPlan{};
    if (shared.frame && connection_.is_open()) {
      const auto ready = std::max({shared.at, settled_at_, connection_.usable_at()});
      if (ready > now) return ready;
      broadcast(*shared.frame, now);
      continue;
    }
    Display* chosen = nullptr;
    std::tuple<TimePoint, bool, TimePoint> best{never, true, never};
    bool urgent = false;
    for (auto& display : displays_) {
      const auto demand = display.demand(now);
      urgent = urgent || demand.command || display.in_transition();
      const std::tuple order{std::max(demand.ready, now), !demand.command, demand.rank};
      if (order >= best) continue;
      best = order;
      chosen = &display;
    }
    const auto wanted = std::min(std::get<0>(best), shared.frame ? never : shared.at);
    if (urgent && connection_.barred(now)) port_down(Link::auth_failed, connection_.reason_for_bar(), now);
    if (!connection_.is_open()) return connection_.maintain(now, wanted, urgent);
    const auto ready = std::max({wanted, settled_at_, connection_.usable_at()});
    if (ready > now) return ready;
    if (const auto* exchange = chosen->begin_exchange(now)) {
      send(*chosen, *exchange, now);
      return never;
    }
  }
}

void Line::send(Display& display, const Exchange& exchange, TimePoint now) {
  // Half a frame that has lain this long will not be finished, and must not join the coming reply.
  if (now - last_byte_ > settling_time(display)) framer_.clear();
  const auto sealed = display.seal(exchange.request);
  framer_.expect_echo(sealed, exchange.copy_may_be_answer);
  const auto patience = patience_for(display, exchange) + wire_time(exchange.request.size() + usual_reply_length);
  outstanding_ = {&display, &exchange, now, now + patience};
  if (exchange.request.empty()) return;
  ++counters_.exchanges;
  trace(OnWire::sent, exchange.request);
  port_.write(sealed);
}

void Line::broadcast(const Bytes& frame, TimePoint now) {
  framer_.expect_echo(frame);
  ++counters_.exchanges;
  trace(OnWire::sent, frame);
  port_.write(frame);
  // Some models answer all the same, and all at once.
  settled_at_ = now + wire_time(frame.size()) + settling_time(displays_.front());
  counters_.busy += settled_at_ - now;
  for (auto& display : displays_) display.broadcast_sent(now);
}

void Line::take_frames(TimePoint now) {
  while (true) {
    const auto frame = framer_.next();
    if (const auto junk = framer_.take_junk(); !junk.empty()) {
      trace(OnWire::skipped, junk);
      if (!std::exchange(junk_since_frame_, true)) ++counters_.bad_frames;
    }
    if (!frame) return;
    take_frame(*frame, now);
  }
}

void Line::take_frame(const Bytes& frame, TimePoint now) {
  trace(OnWire::received, frame);
  junk_since_frame_ = false;
  const auto match = outstanding_ ? outstanding_->exchange->match(frame, outstanding_->parts) : Match::no;
  if (match == Match::no) {
    // A slow serial server can hand a request back after its time is up, and that is no sign of the display.
    if (std::ranges::find(unanswered_requests_, frame) != unanswered_requests_.end()) return;
    for (auto& display : displays_) {
      if (display.overhear(frame, now)) connection_.saw_frame();
    }
    return;
  }
  connection_.saw_frame();
  junk_logged_ = false;
  outstanding_->parts.push_back(frame);
  if (match == Match::part && outstanding_->parts.size() < most_parts) {
    const auto quiet = outstanding_->exchange->ends_when_quiet;
    outstanding_->deadline = now +
                             (quiet > 0s ? quiet : patience_for(*outstanding_->display, *outstanding_->exchange)) +
                             wire_time(usual_reply_length);
    return;
  }
  // If this answered the earlier attempt, the answer to the repeat is still to come.
  if (outstanding_->display == last_unanswered_) settled_at_ = now + settling_time(*last_unanswered_);
  end_exchange(match == Match::garbled ? Display::Ending::garbled : Display::Ending::answered, now);
}

void Line::time_out(TimePoint now) {
  if (!outstanding_->parts.empty() && outstanding_->exchange->ends_when_quiet > 0s) {
    end_exchange(Display::Ending::answered, now);
    return;
  }
  const auto& display = *outstanding_->display;
  ++counters_.timeouts;
  remember_unanswered(outstanding_->exchange->request);
  trace(OnWire::unanswered, outstanding_->exchange->request);
  spdlog::debug("{}: no answer to {}", display.settings().id,
                settings_.protocol->describe(outstanding_->exchange->request));
  if (junk_since_frame_ && !display.answering() && !std::exchange(junk_logged_, true)) {
    spdlog::warn("{}: bytes arrive that are not {} frames; check the baud rate and the protocol", settings_.port,
                 settings_.protocol->name);
  }
  if (!is_probing_the_silent()) settled_at_ = now + settling_time(display);
  if (display.is_reading_rare()) {
    const auto until = now + share_of_rare_timeouts * (settled_at_ - outstanding_->sent);
    for (auto& each : displays_) each.defer_rare_reads(until);
  }
  const bool reconnecting = connection_.saw_silence(display.answering() && !display.in_transition(), now);
  end_exchange(reconnecting ? Display::Ending::interrupted : Display::Ending::silent, now);
  if (!reconnecting && display.answering()) last_unanswered_ = &display;
}

void Line::remember_unanswered(const Bytes& request) {
  constexpr std::size_t most_remembered = 8;
  std::erase(unanswered_requests_, request);
  if (unanswered_requests_.size() == most_remembered) unanswered_requests_.erase(unanswered_requests_.begin());
  unanswered_requests_.push_back(request);
}

void Line::end_exchange(Display::Ending ending, TimePoint now) {
  auto ended = *std::exchange(outstanding_, std::nullopt);
  counters_.busy += now - ended.sent;
  if (ended.display == last_unanswered_) last_unanswered_ = nullptr;
  const bool heard = ending == Display::Ending::answered || ending == Display::Ending::garbled;
  if (heard && !ended.display->is_greeting()) connection_.saw_answer(now);
  if (heard && settings_.tcp && ended.exchange->reconnect_after > 0s) renew_at_ = now + ended.exchange->reconnect_after;
  ended.display->end_exchange(heard ? ended.parts : Frames{}, ending, now);
}

void Line::renew_if_needed(TimePoint now) {
  if (!outstanding_ && renew_at_ <= now) {
    renew_at_ = never;
    if (connection_.is_open()) connection_.hang_up(now);
  }
  for (auto& display : displays_) {
    const auto rejection = display.take_rejection();
    if (!rejection) continue;
    connection_.hang_up(now);
    if (outstanding_) end_exchange(Display::Ending::interrupted, now);
    connection_.rest_until(now + (rejection->cause == Rejection::login ? 0s : rejection->wait));
    if (rejection->wait == 0s || rejection->cause == Rejection::routine) {
      spdlog::debug("{}: {}; reconnecting", settings_.port, rejection->reason);
    } else if (rejection->cause == Rejection::busy) {
      port_down(Link::port_busy, rejection->reason, now);
    } else {
      connection_.bar(rejection->reason, now + rejection->wait);
      port_down(Link::auth_failed, rejection->reason, now);
    }
  }
}

void Line::port_down(Link link, const std::string& reason, TimePoint now) {
  for (auto& display : displays_) display.port_failed(link, reason, now);
}

Duration Line::wire_time(std::size_t bytes) const {
  if (settings_.tcp && settings_.server_mode != LineSettings::rfc2217) return 0s;
  return Duration{1s} * static_cast<int>(bytes) * settings_.format.bits() / settings_.baud;
}

void Line::trace(OnWire event, ByteView bytes) const {
  if (tap_) tap_(event, bytes);
  // Silence and the port's troubles have log lines of their own.
  if (event > OnWire::skipped || !spdlog::should_log(spdlog::level::trace)) return;
  spdlog::trace("{} {} {}  ({})", settings_.port, event == OnWire::sent ? "->" : "<-", to_hex(bytes),
                event == OnWire::skipped ? "skipped" : settings_.protocol->describe(bytes));
}

}  // namespace d2m
