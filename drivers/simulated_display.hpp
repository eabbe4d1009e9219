#pragma once

#include <functional>
#include <map>
#include <set>
#include <string>

#include "drivers/driver.hpp"
#include "model/property.hpp"
#include "model/time.hpp"

namespace d2m {

struct SimulatorOptions {
  int address = 1;
  Duration warmup{};                              ///< how long it is deaf after power-on
  std::set<std::string, std::less<>> lacks;       ///< properties that this model does not have
  std::set<std::string, std::less<>> unreadable;  ///< properties that it takes, but refuses to state
  bool later_firmware = false;  ///< for protocols whose later firmware can do more than their document
  Dialect dialect;
  std::string password;  ///< for protocols with a login
  std::string username = "admin1";
  /// Hears of each changed value and each action.
  std::function<void(const std::string& name, const std::string& value)> on_change;
};

/// A stateful stand-in for one display. It starts switched on, with levels in the middle and the first of each choice.
class SimulatedDisplay {
 public:
  SimulatedDisplay(const PropertyTable& table, SimulatorOptions options);
  SimulatedDisplay(const SimulatedDisplay&) = delete;
  SimulatedDisplay& operator=(const SimulatedDisplay&) = delete;
  virtual ~SimulatedDisplay() = default;

  /// Takes every request on the line, whoever it is for. Returns the reply; nothing is silence.
  Bytes receive(ByteView request, TimePoint now);
  /// What it sends on a new connection.
  virtual Bytes greeting() { return {}; }
  /// What it sends when bytes that make no request have been waiting for two seconds.
  virtual Bytes answer_junk() { return {}; }

  // Bad manners, which the line asks for.
  /// The protocol's "not now" to a request for this display, which is not carried out. Nothing if it is another's.
  virtual Bytes refuse_for_now(ByteView /*request*/) { return {}; }
  /// The same reply as sloppy firmware words it: with spaces, further words or fields, or without its frame.
  virtual Bytes reworded(Bytes reply) { return reply; }
  /// The request as a console hands it back.
  virtual Bytes behind_prompt(ByteView request) { return ">" + Bytes{request}; }

  /// A change made with the buttons or the remote. Returns what the display then sends unasked.
  Bytes change_at_panel(const Property& property, Value value, TimePoint now);

  const Value& value(std::string_view name) const;
  bool is_on() const { return value("power") == Value{true}; }
  bool lacks(const Property& property) const { return options_.lacks.contains(property.name); }
  bool will_state(const Property& property) const {
    return !lacks(property) && !options_.unreadable.contains(property.name);
  }
  int address() const { return options_.address; }
  /// How often an action such as `key` has run.
  int times_run(const std::string& action) const;
  /// Requests that came sooner than the vendor's document allows.
  int timing_violations() const { return timing_violations_; }

 protected:
  virtual Bytes answer(ByteView request, TimePoint now) = 0;
  virtual Bytes answer_while_warming(ByteView /*request*/, TimePoint /*now*/) { return {}; }
  virtual Bytes notify(const Property& /*changed*/) { return {}; }
  /// Called after every change of a value, to keep those that depend on it in step.
  virtual void changed(std::string_view /*name*/, TimePoint /*now*/) {}

  /// Sets a value that the display starts with, and returns to at a factory reset.
  void preset(const std::string& name, Value value);
  void store(const std::string& name, Value value, TimePoint now);
  /// Counts an action; one that changes everything also restores the writable settings.
  void run(const Property& action, TimePoint now);
  /// Stores or runs what a code stands for, or returns false if the table lacks it.
  bool apply_code(const Property& property, std::string_view code, TimePoint now);
  /// Stores a level, or returns false if it is out of range.
  bool apply_level(const Property& property, std::optional<std::int64_t> level, TimePoint now);
  /// Tries each row with this write code, since an action may share one with a switch.
  bool apply_written(std::string_view write_code, std::string_view code, std::optional<std::int64_t> level,
                     TimePoint now);
  bool is_warming(TimePoint now) const { return now < deaf_until_; }
  void count_timing_violation() { ++timing_violations_; }

  /// The row with this code, if this model has it.
  const Property* readable_by(std::string_view code) const {
    const auto* row = find_by_read_code(table_, code);
    return row != nullptr && will_state(*row) ? row : nullptr;
  }
  const Property* writable_by(std::string_view code) const { return unless_lacking(find_by_write_code(table_, code)); }
  std::int64_t level_of(std::string_view name) const { return std::get<std::int64_t>(value(name)); }
  const PropertyTable& table() const { return table_; }
  const SimulatorOptions& options() const { return options_; }
  void set_address(int address) { options_.address = address; }

 private:
  const Property* unless_lacking(const Property* row) const { return row != nullptr && lacks(*row) ? nullptr : row; }

  const PropertyTable& table_;
  SimulatorOptions options_;
  std::map<std::string, Value, std::less<>> presets_;
  std::map<std::string, Value, std::less<>> values_;
  std::map<std::string, int> runs_;
  TimePoint deaf_until_ = long_ago;
  int timing_violations_ = 0;
};

}  // namespace d2m
