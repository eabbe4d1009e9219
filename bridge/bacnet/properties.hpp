#pragma once

#include "bridge/bacnet/subscriptions.hpp"

namespace d2m::bacnet {

/// A Present_Value, in the datatype of its form.
Writer& write_amount(Writer& writer, Form form, float amount);
Writer& write_status_flags(Writer& writer, const Sample& sample);

/// Which properties the Device and the points have, and their values.
class Properties {
 public:
  Properties(const BacnetSettings& settings, const Objects& objects, const Subscriptions& subscriptions)
      : settings_{settings}, objects_{objects}, subscriptions_{subscriptions} {}

  ObjectId device() const { return {ObjectType::device, settings_.device_instance}; }
  /// The same, unless it stands for whichever device is asked.
  ObjectId resolved(ObjectId id) const;
  /// What ALL, REQUIRED or OPTIONAL stands for. Nothing for another property, or an unknown object.
  std::optional<std::vector<PropertyId>> expand(const Reference& reference) const;
  /// Why it cannot be read, whatever the size of an array.
  std::optional<Refusal> check(const Reference& reference) const;
  /// Appends the value, or nothing. A list is cut short once the writer holds more than `room`.
  std::optional<Refusal> read(const Reference& reference, Writer& writer, std::size_t room) const;

 private:
  /// For the Device there is no object.
  using Subject = std::optional<Object>;

  std::optional<Refusal> check(const Reference& reference, const Subject& subject) const;
  std::size_t size_of(PropertyId array, ObjectId id, const Subject& subject) const;
  void write_element(PropertyId array, std::size_t index, ObjectId id, const Subject& subject, Writer& writer) const;
  void write_of_point(PropertyId property, const Object& object, Writer& writer) const;
  void write_of_device(PropertyId property, Writer& writer, std::size_t room) const;

  const BacnetSettings& settings_;
  const Objects& objects_;
  const Subscriptions& subscriptions_;
};

}  // namespace d2m::bacnet
