#pragma once

#include <array>
#include <deque>
#include <map>

#include "bridge/mqtt/parcel.hpp"
#include "bridge/site/log_ration.hpp"

namespace d2m {

/// The retained topics: for each, whether the broker holds what it should. Publishing, clearing, resending and
/// repairing all mark a row as due. A row holds a hash and is worded only when the broker can take it, so a slow or
/// absent broker causes no backlog, and each topic gets its newest value.
class Ledger {
 public:
  class Author {
   public:
    virtual ~Author() = default;
    /// What the topic should hold, in that many bytes if it can be reduced. Nothing if that is not known: the topic is
    /// then cleared if it has changed, and otherwise left alone.
    virtual std::optional<std::string> payload_of(const Place& place, std::size_t room) = 0;
    /// The broker holds what was worded last.
    virtual void delivered(const Place& place) = 0;
  };

  /// Topics that are to be worded together, last first.
  using Turn = std::vector<Place>;

  Ledger(const Discovery& names, Author& author, Agenda& agenda, std::function<void()> on_work);

  /// It is sent if its payload has changed.
  void revise(const Place& place);
  /// It is sent in any case.
  void publish(const Place& place);
  /// A leftover, to be cleared unless it has a payload by then. Its owner's `info` waits for that, because leftovers
  /// are found by the `info` that the broker holds.
  void retire(const Place& place);
  /// It is somebody else's now.
  void forget(const Place& place);
  /// All its topics are, but for leftover values of properties that are `gone`. If we have begun to clear the others, a
  /// last blank on its availability has the new owner repair that.
  void hand_over(const std::string& owner, const std::function<bool(const std::string& property)>& gone = {});
  void repeat_all();
  /// Takes what was published there while we listened. Unless it is ours, which it returns, all the owner's topics are
  /// sent again.
  bool overheard(const Place& place, std::string_view payload);

  bool has(const std::string& owner) const { return pages_.contains(owner); }
  bool has(const Place& place) { return find(pages_.find(place.owner), place) != nullptr; }
  bool was_sent(const Place& place);
  std::vector<std::string> topics() const;

  /// The next message that is due. Without `chores`, discovery, health and leftovers wait.
  std::optional<Parcel> next(std::size_t largest_packet, bool chores);
  /// The next of those that go ahead of everything: the bridge's own, and what a broken connection left in doubt.
  std::optional<Parcel> next_urgent(std::size_t largest_packet);
  /// What is due and must be known before a result about this value.
  Turn needed_before_result(const Place& value);
  std::optional<Parcel> next_of(Turn& turn, std::size_t largest_packet);
  void settle(const Parcel& parcel, Fate fate);

 private:
  enum Lane : std::uint8_t { bridge, arrival, routine, chore, lanes };

  /// A fleet has some hundred thousand of these.
  struct Row {
    std::uint32_t hash = 0;  ///< of what was sent last
    std::uint32_t property : 13 = 0;
    std::uint32_t leaf : 3 = 0;
    std::uint32_t in_flight : 8 = 0;
    bool due : 1 = false;
    bool forced : 1 = true;    ///< the broker may not hold what the hash stands for
    bool changed : 1 = false;  ///< since the broker last acknowledged it
    bool leftover : 1 = false;
    bool refused : 1 = false;
    bool contradicted : 1 = false;
    bool ever_accepted : 1 = false;
    bool too_large : 1 = false;
  };
  struct Backoff {
    bool set = false;
    std::uint8_t times = 0;
  };
  struct Page {
    std::vector<Row> rows;
    std::array<bool, lanes> queued{};
    std::array<Backoff, 2> retries;  ///< for what is refused for now, and for what is refused outright
    Backoff repairs;
    bool blanked = false;         ///< somebody is clearing up after it, and may not have finished
    bool clearing_begun = false;  ///< by us
    bool warns_last = false;      ///< its blank availability follows our clearing, so it is owed to any new owner
    TimePoint repaired_at = long_ago;
  };
  using Pages = std::map<std::string, Page, std::less<>>;
  using Opened = Pages::iterator;

  static Lane lane_of(Opened page, const Row& row);
  Row* find(Opened page, const Place& place);
  Row* change(Opened page, const Place& place);
  Place place_at(Opened page, const Row& row) const;
  void mark(Opened page, Row& row);
  void queue(Opened page, Lane lane);
  void repeat(Opened page);
  void erase(Opened page, const Row& row);
  void release_waiting(Opened page);
  void tidy(Opened page);
  Turn turn_from(Lane lane);
  bool warn_of_clearing(Opened page);
  bool info_must_wait(Opened page, const Row& info);
  bool awaits_warning(Opened page, const Row& row);
  std::optional<Parcel> word(const Place& place, std::size_t largest_packet);
  void agree(Opened page, Row& row);
  void retry_later(Opened page, bool soon);
  void repair(const std::string& owner);

  const Discovery& names_;
  Author& author_;
  Agenda& agenda_;
  std::function<void()> on_work_;
  LogRation of_sizes_{agenda_, "messages that are too large"};
  LogRation of_quarrels_{agenda_, "overwritten topics"};
  Pages pages_;
  std::array<std::deque<Opened>, lanes> queues_;
  Turn urgent_;
  Turn turn_;
  std::vector<std::string> property_names_{""};
  std::map<std::string, std::uint32_t, std::less<>> property_numbers_{{"", 0}};
};

}  // namespace d2m
