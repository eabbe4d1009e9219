#pragma once

#include <bitset>
#include <set>

#include "bridge/bacnet/points.hpp"
#include "model/display_state.hpp"

namespace d2m::bacnet {

using StateTexts = std::vector<std::string_view>;

/// A display or group that has a number. Its objects are not stored: they follow from `has`.
struct Owner {
  std::string id;
  std::uint32_t number = 0;
  const DisplayState* state = nullptr;  ///< null for a group that has members on other shards
  std::bitset<2 * points.size()> has;   ///< each point's Input, and then its Output
  std::size_t objects_before = 0;
  const StateTexts* input_states = nullptr;
  PropertyTable group_rows;  ///< what any member takes; empty for a display

  bool is_group() const { return !group_rows.empty(); }
};

/// One Input or Output.
struct Object {
  const Owner* owner;
  std::size_t place;  ///< in `points`
  bool is_output;

  const Point& point() const { return points.at(place); }
  ObjectId id() const {
    return {type_of(point().form, is_output), owner->number * instances_per_number + point().number};
  }
  std::string name() const;
  std::string description() const;
  /// With the range and options that hold at present. Not for `online`.
  const Property& row() const;
  std::uint32_t unit() const;
  const StateTexts& states() const;
  /// The Present_Value that stands for a value, if one does.
  std::optional<float> amount_of(const Value& value) const;
};

/// Which objects a configuration has. It points to the states that it is given.
class Directory {
 public:
  Directory() = default;
  Directory(const Directory&) = delete;
  Directory(Directory&&) = default;
  Directory& operator=(Directory&&) = default;

  void add_display(const DisplayState& display, std::uint32_t number);
  void add_group(const std::string& id, std::uint32_t number, const DisplayState* state,
                 const std::vector<const DisplayState*>& members);
  /// After the last has been added.
  void finish();

  const std::vector<Owner>& owners() const { return owners_; }
  const Owner* owner(std::string_view id) const;
  /// Without the Device.
  std::size_t size() const { return size_; }
  /// From 0.
  Object at(std::size_t index) const;
  std::optional<Object> find(ObjectId id) const;
  std::optional<Object> find(std::string_view name) const;
  /// Changes with any id, name or state text.
  std::uint32_t revision() const { return revision_; }

 private:
  std::vector<Owner> owners_;  ///< by number
  std::vector<const Owner*> by_id_;
  std::set<StateTexts> input_lists_;  ///< shared by the displays of one model
  std::size_t size_ = 0;
  std::uint32_t revision_ = 0;
};

}  // namespace d2m::bacnet
