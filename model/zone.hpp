#pragma once

#include <chrono>
#include <memory>
#include <optional>
#include <string>
#include <string_view>

namespace d2m {

using UnixTime = std::chrono::sys_seconds;

/// A time zone of the system's database. By default it is the machine's.
class Zone {
 public:
  static std::optional<Zone> named(const std::string& name);

  /// RFC 3339 with this zone's offset: "2027-03-29T07:00:00+02:00".
  std::string stamp(UnixTime time) const;

 private:
  struct Rules;
  std::shared_ptr<const Rules> rules_;
};

/// Reads RFC 3339, which has an offset or `Z`. Fractions of a second are dropped.
std::optional<UnixTime> parse_stamp(std::string_view text);

}  // namespace d2m
