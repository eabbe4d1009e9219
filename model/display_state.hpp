#pragma once

#include <optional>
#include <string>
#include <vector>

#include "model/command.hpp"
#include "model/input.hpp"
#include "model/property.hpp"

namespace d2m {

class DisplayState;

/// Hears what happens to displays.
class DisplayListener {
 public:
  virtual ~DisplayListener() = default;
  virtual void value_changed(const DisplayState& /*display*/, const Property& /*property*/) {}
  /// Follows value_changed() when a value has been confirmed that differs from the one before.
  virtual void value_replaced(const DisplayState& /*display*/, const Property& /*property*/,
                              const std::optional<Value>& /*before*/) {}
  virtual void properties_changed(const DisplayState& /*display*/) {}
  virtual void availability_changed(const DisplayState& /*display*/) {}
  virtual void finished(const DisplayState& /*display*/, Result /*result*/) {}
};

/// What the user said about a display.
struct Identity {
  std::string id;
  std::string name;
  std::string area;
  std::string protocol;
  std::vector<std::string> groups;
  InputNames input_names;
  int max_temperature = 0;
  std::string profile;
  std::vector<std::string> members;  ///< of a group
};

/// What a display has confirmed, and which properties it turned out to have.
class DisplayState {
 public:
  enum class Offer : std::uint8_t {
    offered,
    missing,      ///< this model lacks it
    excluded,     ///< by the configuration, or because it is for the command line
    not_allowed,  ///< guarded, and not in `allow`
  };

  struct Slot {
    const Property* property;
    std::optional<Value> value;

    Offer offer = Offer::offered;

    std::shared_ptr<const Property> shape;  ///< set if the display stated another range or other options

    const Property& described() const { return shape ? *shape : *property; }
    bool offered() const { return offer == Offer::offered; }
  };

  DisplayState(Identity identity, DisplayListener& listener) : identity_{std::move(identity)}, listener_{listener} {}

  void reserve(std::size_t properties) { slots_.reserve(properties); }
  void add(const Property& property, Offer offer = Offer::offered);

  /// Takes a value that the display stated. A property that was missing or unknown joins those offered.
  void confirm(const Property& property, Value value);
  void forget(const Property& property);
  void reshape(const Property& property, std::shared_ptr<const Property> shape);
  void mark_missing(const Property& property);
  void republish(const Property& property) const { listener_.value_changed(*this, property); }
  void set_online(bool online);
  /// A power-on got no answer, so silence no longer passes for standby.
  void set_wake_failed(bool failed);
  /// Attempts to bring it to its target keep failing.
  void set_off_target(bool off);
  void finish(Result result) const { listener_.finished(*this, std::move(result)); }

  const Identity& identity() const { return identity_; }
  const std::string& id() const { return identity_.id; }
  bool is_group() const { return !identity_.members.empty(); }
  bool is_on() const { return value("power") == Value{true}; }
  const std::vector<Slot>& slots() const { return slots_; }
  const Slot* find(std::string_view name) const;
  bool offers(std::string_view name) const;
  /// That very row, and not another of its name.
  bool has(const Property& property) const { return index_of(property) < slots_.size(); }
  std::vector<std::string> property_names() const;
  /// The property must have been added.
  const Slot& slot(const Property& property) const { return slots_.at(index_of(property)); }
  /// Empty for a property that the display does not have, too.
  std::optional<Value> value(std::string_view name) const;
  /// Empty until the display has answered or failed to.
  std::optional<bool> online() const { return online_; }
  bool wake_failed() const { return wake_failed_; }
  bool off_target() const { return off_target_; }

 private:
  std::size_t index_of(const Property& property) const;
  void assess_problem_after(const Property& property);
  void assess_problem();

  Identity identity_;
  DisplayListener& listener_;
  std::vector<Slot> slots_;
  std::optional<bool> online_;
  bool wake_failed_ = false;
  bool off_target_ = false;
};

/// A value, unless it was last read before standby or an outage and so says nothing about the present.
std::optional<Value> present_value(const DisplayState& display, const DisplayState::Slot& slot);
std::optional<Value> present_value(const DisplayState& display, std::string_view name);

}  // namespace d2m
