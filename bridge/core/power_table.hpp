#pragma once

#include <cstddef>
#include <cstdint>

namespace d2m {

enum class PowerState : std::uint8_t {
  // Settled: what the display last confirmed. Commands run.
  unknown,
  off,
  on,
  // Changing: commands wait, and silence does not count.
  waking,          ///< ON is unanswered, and is repeated
  recalled,        ///< that ON was superseded, but the display may still come on
  starting,        ///< ON is acknowledged; the display has yet to say that it is on
  rechecking,      ///< ON is acknowledged by a display that was on when last asked, and may not have been since
  warming,         ///< it says that it is on, and has yet to answer anything else
  stated_warming,  ///< it says that it is warming up, and will say when it is done
  stopping,        ///< OFF is acknowledged; the display has yet to say that it is off
  stated_cooling,  ///< it says that it is cooling down, and will say when it is done
  /// No state, but a way to name the next: whichever settled state the published power is.
  settled,
};

enum class PowerEvent : std::uint8_t {
  says_on,
  says_off,
  says_warming,
  says_cooling,
  wake,           ///< it is the turn of an ON for a display that does not answer
  on_unanswered,  ///< neither ON nor its read-back was answered
  on_hopeless,    ///< likewise, and the display is offline, so ON is not repeated
  on_lags,        ///< ON is acknowledged, but reads back as before
  on_deaf,        ///< ON is acknowledged, and then the display does not answer
  on_unread,      ///< ON is acknowledged, and the vendor's pause forbids a read-back
  off_lags,
  off_unread,  ///< OFF is acknowledged, and cannot be read back
  off_silent,  ///< likewise, on a protocol that is silent in standby
  refused,     ///< the power command has failed
  superseded,  ///< a newer power command has replaced it
  ready,       ///< the display has answered an everyday request
  time_up,
  port_down,
  silence,  ///< enough requests in a row went unanswered
  count,
};

/// The actions of one cell are carried out in this order.
enum class PowerAction : std::uint8_t {
  show_on,   ///< and read everything again if it was off
  show_off,  ///< and clear or read what standby changes, if it was not off
  reread,    ///< read everything again
  send_wake,
  time_wake,
  time_warm_up,
  time_cool_down,
  time_statement,
  hurry,  ///< wait only a few seconds more
  probe_now,
  expect_answer,  ///< silence beyond the deadline is a problem
  doubt_silence,  ///< silence is a problem from now
  recheck,        ///< read power at once
  end_wait,       ///< silence counts again, from now
  note_link,
  conclude_silence,  ///< standby or offline
  succeed,           ///< the power command is `ok`, if it asked for what is now shown
  fail_unanswered,
  fail_unchanged,
  count,
};

class PowerActions {
 public:
  template <typename... Actions>
  constexpr PowerActions(Actions... actions) : bits_{(0U | ... | bit(actions))} {}

  constexpr bool has(PowerAction action) const { return (bits_ & bit(action)) != 0; }

 private:
  static constexpr std::uint32_t bit(PowerAction action) { return 1U << static_cast<unsigned>(action); }

  std::uint32_t bits_;
};

struct PowerStep {
  PowerState next = PowerState::settled;
  PowerActions actions;
};

inline constexpr auto power_state_count = static_cast<std::size_t>(PowerState::settled);
inline constexpr auto power_event_count = static_cast<std::size_t>(PowerEvent::count);

constexpr bool is_changing(PowerState state) { return state > PowerState::on; }

PowerStep power_step(PowerState state, PowerEvent event);

}  // namespace d2m
