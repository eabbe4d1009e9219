#pragma once

#include <chrono>
#include <memory>
#include <optional>
#include <string>
#include <string_view>

namespace d2m {

using UnixTime = std::chrono::sys_seconds;
/// What a clock on the wall shows.
using LocalTime = std::chrono::local_seconds;

/// A time zone of the system's database. By default it is the machine's.
class Zone {
 public:
  static std::optional<Zone> named(const std::string& name);

  /// RFC 3339 with this zone's offset: "2027-03-29T07:00:00+02:00".
  std::string stamp(UnixTime time) const;

  LocalTime local(UnixTime time) const;
  /// A time that summer time skips happens at the jump, and one that it repeats happens the first time.
  UnixTime when(LocalTime time) const;
  /// As it was named. Empty for the machine's.
  std::string name() const;

 private:
  struct Rules;
  std::shared_ptr<const Rules> rules_;
};

/// Reads RFC 3339, which has an offset or `Z`. Fractions of a second are dropped.
std::optional<UnixTime> parse_stamp(std::string_view text);

}  // namespace d2m
