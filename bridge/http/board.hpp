#pragma once

#include <deque>
#include <map>

#include "bridge/site/bacnet_status.hpp"
#include "bridge/site/site.hpp"

namespace d2m::http {

/// Counts everything that happens. A client says how far it has read, so that nothing is queued for any of them.
using Revision = std::uint64_t;

/// The bridge's displays and lines in the order of their last change, with their recent results, events and frames.
class Board final : public SiteListener {
 public:
  struct PastResult {
    Revision revision;
    std::int64_t unix_milliseconds;
    Result result;
  };
  struct PastEvent {
    Revision revision;
    Event event;
  };
  struct Entry {
    const Display* display;
    Line* line;
    Revision revision = 0;
    std::vector<PastResult> results;
    Revision last_event = 0;
    std::optional<bool> on_target;  ///< empty without a target
  };
  struct WireEvent {
    Revision revision;
    std::int64_t unix_milliseconds;
    OnWire kind;
    Bytes bytes;
  };

  struct Handlers {
    std::function<void()> changed;
    std::function<void(const Result&)> finished;
  };

  Board(Site& site, bool broker_enabled, Handlers handlers)
      : site_{site}, agenda_{site.agenda()}, handlers_{std::move(handlers)}, broker_enabled_{broker_enabled} {}

  void line_added(Line& line) override { lines_[line.settings().port] = &line; }
  void line_removed(Line& line) override;
  void display_added(Display& display, Line& line) override;
  void display_removed(const Display& display) override;
  void set_broker_connected(bool connected);
  void show(const BacnetStatus& bacnet);

  /// Records the line's frames from now on, until nobody has asked for a minute.
  void trace(Line& line);
  /// True if any line is still traced.
  bool end_idle_traces();
  const std::deque<WireEvent>& trace_of(const Line& line) const;

  const std::map<std::string, Entry>& displays() const { return displays_; }
  const std::map<Revision, const Entry*>& by_revision() const { return by_revision_; }
  const std::map<std::string, const Line*>& lines() const { return lines_; }
  /// The latest of the whole fleet, oldest first.
  const std::deque<PastEvent>& events() const { return events_; }
  std::optional<Target> target_of(const Entry& entry) const {
    return site_.reconciler().target_of(entry.display->state().id());
  }
  const Zone& zone() const { return site_.zone(); }
  /// Null without BACnet.
  const BacnetStatus* bacnet() const { return bacnet_; }
  bool broker_enabled() const { return broker_enabled_; }
  bool broker_connected() const { return broker_connected_; }
  Revision revision() const { return revision_; }
  /// Of the last event, or change to a display, the broker connection or BACnet.
  Revision fleet_revision() const { return fleet_revision_; }
  /// Whoever has read less far may know displays that are gone.
  Revision last_removal() const { return last_removal_; }

  void value_changed(const DisplayState& display, const Property&) override { touch(display); }
  void properties_changed(const DisplayState& display) override { touch(display); }
  void availability_changed(const DisplayState& display) override { touch(display); }
  void finished(const DisplayState& display, Result result) override;
  void target_changed(const DisplayState& display) override;
  void happened(const Event& event) override;

 private:
  struct Trace {
    TimePoint asked_for;
    std::deque<WireEvent> events;
  };

  void touch(const DisplayState& display);
  Revision advance();
  void end_trace(Line& line);

  Site& site_;
  const Agenda& agenda_;
  Handlers handlers_;
  std::map<std::string, Entry> displays_;
  std::map<Revision, const Entry*> by_revision_;
  std::map<std::string, const Line*> lines_;
  std::map<Line*, Trace, std::less<>> traces_;
  std::deque<PastEvent> events_;
  Revision revision_ = 1;
  Revision fleet_revision_ = 1;
  Revision last_removal_ = 0;
  const BacnetStatus* bacnet_ = nullptr;
  bool broker_enabled_;
  bool broker_connected_ = false;
};

}  // namespace d2m::http
