#pragma once

#include <span>

#include "model/request.hpp"
#include "model/target.hpp"

namespace d2m {

/// One display's way to its target: what is known to differ, what to ask of it next, and when. It holds no reference to
/// the display, and so outlasts a reload.
class Pursuit {
 public:
  using Demands = std::span<const std::shared_ptr<const Demand>>;
  struct Move {
    Request request;
    Cause cause;
  };

  /// Takes the sources in their rank. Returns true if they make another target, which is then pursued afresh.
  bool aim(Demands demands, const DisplayState& display, UnixTime now);
  /// Likewise for one property, which is pursued afresh even if its value is the same. The others stay as they are.
  bool renew(std::string_view property, Demands demands, const DisplayState& display);
  /// Takes over that this target was reached. After a boot the mains may have failed, so only known changes stand.
  void recall(const PastTarget& past, bool same_boot, const DisplayState& display, UnixTime now);
  /// The display has just stated a new value.
  void stated(const Property& property, const DisplayState& display, TimePoint now);
  /// Reads or writes, each of which must come back to take(). Nothing while it has to wait.
  std::vector<Move> next_moves(const DisplayState& display, TimePoint now);
  /// Returns false for a failure that is worth telling.
  bool take(const Result& result, const DisplayState& display, TimePoint now);
  /// When next_moves() may have some without any news of the display.
  TimePoint next_due(TimePoint now) const;

  bool has_target() const { return !wishes_.empty(); }
  bool awaits_results() const { return awaited_ > 0; }
  Target target() const;
  /// Changes whenever `reached`, or one of the lists of the target does.
  std::size_t progress() const;
  bool keeps_failing() const;
  /// The locked source that the command goes against, or null.
  const Demand* lock_against(const Command& command) const;

 private:
  enum class Stage : std::uint8_t {
    doubtful,  ///< to be read
    differs,   ///< to be written
    met,
    yielded,  ///< it was met, and a change stands
    lacking,
  };
  struct Wish {
    std::shared_ptr<const Demand> demand;
    const WantedValues::value_type* text;  ///< in the demand
    Value value;
    TimePoint restore_at = never;
    Stage stage = Stage::doubtful;
    bool roughly = false;  ///< the display took the write, and states it in its own way
    bool is_power = false;
    bool outdated = false;  ///< what is awaited was asked for an earlier target
    bool leads = false;     ///< its source is the first in rank

    const std::string& name() const { return text->first; }
    bool pending() const { return stage == Stage::doubtful || stage == Stage::differs; }
    /// Nothing if the display's present value is not known.
    std::optional<bool> holds_on(const DisplayState& display) const;
    void go_on_from(const Wish& earlier);
    /// Power is polled so often that it need not be read to find a difference.
    void reopen() { stage = is_power ? Stage::differs : Stage::doubtful; }
    Move read() const { return {{name()}, demand->cause}; }
    Move write() const { return {{name(), text->second}, demand->cause}; }
  };

  static std::vector<Wish> wishes_of(Demands demands, const DisplayState& display);
  Wish* find(std::string_view name);
  const Wish* power() const { return !wishes_.empty() && wishes_.back().is_power ? &wishes_.back() : nullptr; }
  bool any_pending() const { return std::ranges::any_of(wishes_, &Wish::pending); }
  bool reached() const { return ever_reached_ && (resting_ || !any_pending()); }
  void start_over();
  void follow_availability(const DisplayState& display, TimePoint now);
  void look_for_changes(const DisplayState& display, TimePoint now);
  void follow_standby(const DisplayState& display);
  std::vector<Move> choose_moves(const DisplayState& display);
  void take_up_again(Wish& wish, TimePoint now);
  void back_off(TimePoint now);

  std::vector<Wish> wishes_;  ///< power last, since an OFF must follow the others
  TimePoint retry_at_ = long_ago;
  TimePoint calm_at_ = long_ago;  ///< from then on, a change is no longer part of a fight
  TimePoint may_be_warming_until_ = never;
  std::uint16_t awaited_ = 0;
  std::uint8_t failures_ = 0;
  std::uint8_t relapses_ = 0;
  bool reading_ = false;  ///< what is awaited
  bool round_failed_ = false;
  bool ever_reached_ = false;
  bool resting_ = false;  ///< what is pending needs the display on, and it may stay off
  bool lost_ = false;     ///< the display is unreachable
  bool may_wake_ = true;
};

}  // namespace d2m
