#pragma once

#include "bridge/site/agenda.hpp"
#include "bridge/site/fleet.hpp"

namespace d2m {

/// Counts each display's hours switched on, and from those its energy. A count is shown only once it is known what an
/// earlier run had reached, since it must never fall.
class Meters final : public SiteListener {
 public:
  Meters(const Fleet& fleet, Agenda& agenda) : fleet_{fleet}, agenda_{agenda} {}

  /// A count of an earlier run, or of the shard that had the display before.
  void recall(const std::string& id, const Property& property, double count);
  void recalled();
  /// Brings the readings up to this moment.
  void read(DisplayState& display);
  void read_all();

  void display_added(Display& display, Line& line) override;
  void reconfigured() override;
  void value_changed(const DisplayState& display, const Property& property) override;
  void availability_changed(const DisplayState& display) override { change_rate(display); }

 private:
  struct Count {
    double earlier = 0;
    double own = 0;
  };
  struct Meter {
    Count hours;
    Count kilowatt_hours;
    TimePoint since;
    double watts = 0;       ///< since then
    double own_meter = -1;  ///< the display's, in kWh; negative unless it has stated that
    bool on = false;
    bool recalled = false;
  };

  void catch_up(Meter& meter) const;
  void change_rate(const DisplayState& display);
  void take_turns();

  const Fleet& fleet_;
  Agenda& agenda_;
  std::map<std::string, Meter> meters_;
  std::string last_read_;
  bool taking_turns_ = false;
};

}  // namespace d2m
