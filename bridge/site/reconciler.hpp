#pragma once

#include <set>

#include "bridge/site/chronicle.hpp"
#include "bridge/site/pursuit.hpp"
#include "bridge/site/timetable.hpp"

namespace d2m {

/// Keeps the displays at their targets: it aims each one's pursuit by the timetable, and carries out its moves.
class Reconciler final : public SiteListener {
 public:
  Reconciler(const Fleet& fleet, Agenda& agenda, SiteListener& listener, Chronicle& chronicle)
      : fleet_{fleet}, agenda_{agenda}, listener_{listener}, chronicle_{chronicle} {}

  /// Before the displays of that configuration are added.
  void configure(std::map<std::string, Schedule> schedules) { timetable_.configure(std::move(schedules)); }
  /// Without a demand, it is withdrawn.
  void desire(const std::string& id, std::optional<Demand> demand, bool fresh, std::span<const Fleet::Member> members);
  void hold(const std::string& id, const std::string& property, std::optional<Demand> demand,
            std::span<const Fleet::Member> members);
  void stop() { stopped_ = true; }

  /// A display that is new here is left alone until recalled(), or for a few seconds if no broker answers.
  bool is_waiting_to_recall(const std::string& id) const { return newcomers_.contains(id); }
  void recall(const std::string& id, PastTarget past);
  void recalled();

  /// Its pointers last until the next event.
  std::optional<Target> target_of(const std::string& id) const;
  std::optional<Failure> objection_to(const DisplayState& display, const Command& command) const;

  void display_added(Display& display, Line& line) override;
  void display_removed(const Display& display) override { leaving_.insert(display.state().id()); }
  void reconfigured() override;
  void value_changed(const DisplayState& display, const Property& property) override;
  void availability_changed(const DisplayState& display) override;

 private:
  struct Entry {
    Pursuit pursuit;
    std::size_t told = 0;  ///< the progress that the listener knows
    TimePoint alarm = never;
    bool stirred = false;
  };

  void aim(const Fleet::Member& member, std::string_view only = {});
  void aim_all();
  void show_next_edges();
  void watch_clock();
  void stir(const std::string& id);
  void step(const std::string& id);
  void carry_out(const Pursuit::Move& move, const Fleet::Member& member);
  void take(const DisplayState& display, const Result& result);

  const Fleet& fleet_;
  Agenda& agenda_;
  SiteListener& listener_;
  Chronicle& chronicle_;
  Timetable timetable_{agenda_};
  std::map<std::string, Entry> entries_;  ///< of the displays that have a target
  std::vector<std::string> stirred_;
  std::map<std::string, std::unique_ptr<PastTarget>> newcomers_;
  std::set<std::string> leaving_;  ///< during a reload
  TimePoint patience_ends_ = long_ago;
  TimePoint rush_ends_ = long_ago;
  bool watching_ = false;
  bool stopped_ = false;
};

}  // namespace d2m
