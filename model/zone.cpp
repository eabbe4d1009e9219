#include "model/zone.hpp"

#include <cctz/time_zone.h>

#include "model/text.hpp"

namespace d2m {

struct Zone::Rules {
  cctz::time_zone zone;

  static const cctz::time_zone& of(const Zone& owner) {
    if (owner.rules_) return owner.rules_->zone;
    static const auto machine = cctz::local_time_zone();
    return machine;
  }
};

std::optional<Zone> Zone::named(const std::string& name) {
  Rules rules;
  // With a colon, cctz would take the name for one of its own sources.
  if (name.find_first_of(std::string_view{":\0", 2}) != std::string::npos || !cctz::load_time_zone(name, &rules.zone))
    return std::nullopt;
  Zone zone;
  zone.rules_ = std::make_shared<const Rules>(rules);
  return zone;
}

std::string Zone::stamp(UnixTime time) const { return cctz::format("%E4Y-%m-%dT%H:%M:%S%Ez", time, Rules::of(*this)); }

LocalTime Zone::local(UnixTime time) const {
  return LocalTime{std::chrono::seconds{cctz::convert(time, Rules::of(*this)) - cctz::civil_second{}}};
}

UnixTime Zone::when(LocalTime time) const {
  return cctz::convert(cctz::civil_second{} + time.time_since_epoch().count(), Rules::of(*this));
}

std::string Zone::name() const { return rules_ ? rules_->zone.name() : ""; }

std::optional<UnixTime> parse_stamp(std::string_view text) {
  // cctz alone would also take "27-3-1" for a date, and stop reading at a zero byte.
  constexpr std::string_view shape = "0000-00-00T00:00:00";
  auto stamp = upper(text);
  if (stamp.size() <= shape.size() || printable(stamp) != stamp) return std::nullopt;
  if (auto& separator = stamp[shape.find('T')]; separator == ' ') separator = 'T';
  for (std::size_t i = 0; i < shape.size(); ++i) {
    if (shape[i] == '0' ? !is_digit(stamp[i]) : stamp[i] != shape[i]) return std::nullopt;
  }
  UnixTime time;
  if (!cctz::parse("%Y-%m-%dT%H:%M:%E*S%Ez", stamp, cctz::utc_time_zone(), &time)) return std::nullopt;
  return time;
}

}  // namespace d2m
