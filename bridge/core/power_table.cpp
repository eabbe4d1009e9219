#include "bridge/core/power_table.hpp"

#include <array>
#include <initializer_list>
#include <optional>

namespace d2m {
namespace {
namespace power_rules {

using enum PowerState;
using Event = PowerEvent;
using Do = PowerAction;

struct Rule {
  PowerEvent event;
  std::initializer_list<PowerState> from;  ///< empty: every state that no earlier rule names for this event
  std::optional<PowerState> next;
  PowerActions actions;
};

constexpr auto stay = std::nullopt;

using Cells = std::array<std::array<std::optional<PowerStep>, power_state_count>, power_event_count>;

constexpr Cells spread_out(std::initializer_list<Rule> rules) {
  Cells cells{};
  for (const auto& rule : rules) {
    for (std::size_t index = 0; index < power_state_count; ++index) {
      const auto state = static_cast<PowerState>(index);
      bool named = rule.from.size() == 0;
      for (const auto from : rule.from) named = named || from == state;
      auto& cell = cells.at(static_cast<std::size_t>(rule.event)).at(index);
      if (named && !cell) cell = std::optional{PowerStep{rule.next.value_or(state), rule.actions}};
    }
  }
  return cells;
}

// clang-format off
constexpr Cells cells = spread_out({
  // After an acknowledgement the old state may linger, and is not believed. Without one, it is all that is known.
  {Event::says_on,       {unknown, on},        on,             {Do::show_on}},
  {Event::says_on,       {off, stated_cooling},
                                               warming,        {Do::show_on, Do::time_warm_up, Do::probe_now}},
  {Event::says_on,       {waking, recalled},   warming,        {Do::show_on, Do::time_warm_up, Do::probe_now, Do::succeed}},
  {Event::says_on,       {rechecking},         on,             {Do::end_wait}},
  {Event::says_on,       {starting},           warming,        {Do::show_on, Do::succeed}},
  {Event::says_on,       {stated_warming},     on,             {Do::reread}},
  {Event::says_on,       {warming, stopping},  stay,           {}},

  {Event::says_off,      {waking},             stay,           {Do::show_off}},
  {Event::says_off,      {recalled},           stay,           {Do::show_off, Do::hurry}},
  {Event::says_off,      {starting},           stay,           {}},
  {Event::says_off,      {stopping},           off,            {Do::show_off, Do::succeed}},
  {Event::says_off,      {},                   off,            {Do::show_off}},

  {Event::says_warming,  {waking, starting},   stated_warming, {Do::show_on, Do::time_statement, Do::succeed}},
  {Event::says_warming,  {stopping},           stay,           {}},
  {Event::says_warming,  {},                   stated_warming, {Do::show_on, Do::time_statement}},

  {Event::says_cooling,  {waking},             stay,           {Do::show_off}},
  {Event::says_cooling,  {starting},           stay,           {}},
  {Event::says_cooling,  {stopping},           stated_cooling, {Do::show_off, Do::time_statement, Do::succeed}},
  {Event::says_cooling,  {},                   stated_cooling, {Do::show_off, Do::time_statement}},

  // A display that does not answer may be starting up, deaf, or may have to be woken first.
  {Event::wake,          {unknown, off, on, recalled},
                                               waking,         {Do::send_wake, Do::time_wake, Do::probe_now, Do::expect_answer}},
  {Event::wake,          {},                   stay,           {}},

  {Event::on_unanswered, {unknown, off, on},   waking,         {Do::send_wake, Do::time_wake, Do::expect_answer}},
  {Event::on_unanswered, {},                   stay,           {}},

  // Its silence must not pass for standby once the port is back.
  {Event::on_hopeless,   {},                   stay,           {Do::doubt_silence}},

  {Event::on_lags,       {},                   starting,       {Do::time_warm_up}},

  // Even a display that was thought to be on is starting if it turns deaf.
  {Event::on_deaf,       {warming, stated_warming},
                                               stay,           {Do::reread, Do::succeed}},
  {Event::on_deaf,       {},                   starting,       {Do::show_on, Do::reread, Do::time_warm_up, Do::succeed}},

  {Event::on_unread,     {on},                 rechecking,     {Do::reread, Do::time_warm_up, Do::succeed}},
  {Event::on_unread,     {warming, stated_warming},
                                               stay,           {Do::reread, Do::succeed}},
  {Event::on_unread,     {},                   starting,       {Do::show_on, Do::reread, Do::time_warm_up, Do::succeed}},

  {Event::off_lags,      {},                   stopping,       {Do::time_cool_down}},

  {Event::off_unread,    {off, stated_cooling},
                                               stay,           {Do::succeed}},
  {Event::off_unread,    {},                   stopping,       {Do::show_off, Do::time_cool_down, Do::succeed}},

  {Event::off_silent,    {},                   off,            {Do::show_off, Do::conclude_silence, Do::succeed}},

  {Event::refused,       {waking},             settled,        {Do::recheck, Do::end_wait}},
  {Event::refused,       {},                   stay,           {}},

  // What has been sent cannot be taken back, so the newer command waits to see what comes of it.
  {Event::superseded,    {waking},             recalled,       {}},
  {Event::superseded,    {},                   stay,           {}},

  {Event::ready,         {warming},            on,             {Do::end_wait}},
  {Event::ready,         {},                   stay,           {}},

  {Event::time_up,       {waking},             settled,        {Do::expect_answer, Do::recheck, Do::end_wait, Do::fail_unanswered}},
  {Event::time_up,       {recalled, rechecking},
                                               settled,        {Do::expect_answer, Do::recheck, Do::end_wait}},
  {Event::time_up,       {starting},           settled,        {Do::expect_answer, Do::recheck, Do::end_wait, Do::fail_unchanged}},
  {Event::time_up,       {stopping},           settled,        {Do::recheck, Do::end_wait, Do::fail_unchanged}},
  {Event::time_up,       {warming, stated_warming, stated_cooling},
                                               settled,        {Do::end_wait}},
  {Event::time_up,       {unknown, off, on},   stay,           {}},

  // Displays drop off the network as they start and stop. One that is starting gets its time to return.
  {Event::port_down,     {unknown, off, on},   settled,        {Do::conclude_silence}},
  {Event::port_down,     {stopping, stated_cooling},
                                               off,            {Do::show_off, Do::conclude_silence, Do::succeed}},
  {Event::port_down,     {},                   stay,           {Do::note_link}},

  {Event::silence,       {unknown, off, on},   settled,        {Do::conclude_silence}},
  {Event::silence,       {},                   stay,           {}},
});
// clang-format on

constexpr bool is_complete() {
  for (const auto& row : cells) {
    for (const auto& cell : row) {
      if (!cell) return false;
    }
  }
  return true;
}
static_assert(is_complete(), "every state needs a rule for every event");

}  // namespace power_rules
}  // namespace

PowerStep power_step(PowerState state, PowerEvent event) {
  return *power_rules::cells.at(static_cast<std::size_t>(event)).at(static_cast<std::size_t>(state));
}

}  // namespace d2m
