#pragma once

#include <libical/ical.h>

#include <memory>

#include "config/calendar_outline.hpp"
#include "config/calendar_values.hpp"

// clang-format off
// Applies a macro to the name of each function that is used.
#define D2M_LIBICAL_FUNCTIONS(apply)                                                                             \
  apply(icalproperty_new_from_string) apply(icalproperty_free) apply(icalproperty_get_value)                     \
  apply(icalproperty_get_first_parameter) apply(icalproperty_get_tzid) apply(icalparameter_get_tzid)             \
  apply(icalvalue_isa) apply(icalvalue_get_datetime) apply(icalvalue_get_period) apply(icalvalue_get_duration)   \
  apply(icalvalue_get_utcoffset) apply(icalvalue_get_recur) apply(icaltime_is_utc) apply(icalrecur_iterator_new) \
  apply(icalrecur_iterator_next) apply(icalrecur_iterator_free)
// clang-format on

namespace d2m {

/// libical brings ICU, which would cost every bridge megabytes if it were linked. So it is loaded on first use.
struct Libical {
#define D2M_DECLARE(name) decltype(&::name) name;  // NOLINT(bugprone-macro-parentheses)
  D2M_LIBICAL_FUNCTIONS(D2M_DECLARE)
#undef D2M_DECLARE
};

/// Throws BadValue if the library is not installed.
const Libical& libical();
/// Gives back the memory of its code and tables, which the kernel reads in again when they are next used.
void page_out_libical();

using IcalProperty = std::unique_ptr<icalproperty, decltype(&icalproperty_free)>;

/// Null if the text is no valid property.
IcalProperty parse_ical_property(const std::string& text);

/// Throws BadValue at the line for a day or time that does not exist, which libical lets pass.
CalendarTime from_ical(const icaltimetype& time, const CalendarLine& line);
icaltimetype to_ical(LocalTime time);

}  // namespace d2m
