#include "config/libical.hpp"

#include <dlfcn.h>
#include <fmt/core.h>
#include <link.h>
#include <sys/mman.h>
#include <unistd.h>

#include <span>

#include "model/text.hpp"

namespace d2m {
namespace {

Libical load_libical() {
  const auto file = fmt::format("libical.so.{}", ICAL_MAJOR_VERSION);
  const auto required = [](void* found) {
    if (found != nullptr) return found;
    throw BadValue{"calendars need the library libical; install it: " + printable(dlerror(), 300)};
  };
  void* library = required(dlopen(file.c_str(), RTLD_LAZY | RTLD_LOCAL));
  Libical functions{};
#define D2M_RESOLVE(name) functions.name = reinterpret_cast<decltype(functions.name)>(required(dlsym(library, #name)));
  D2M_LIBICAL_FUNCTIONS(D2M_RESOLVE)
#undef D2M_RESOLVE
  return functions;
}

int page_out_if_calendar_library(dl_phdr_info* library, std::size_t /*size*/, void* /*data*/) {
  const std::string_view path = library->dlpi_name;
  const auto file = path.substr(path.rfind('/') + 1);
  if (!file.starts_with("libical.") && !file.starts_with("libicu")) return 0;
  const auto page = static_cast<std::uintptr_t>(sysconf(_SC_PAGESIZE));
  for (const auto& segment : std::span{library->dlpi_phdr, library->dlpi_phnum}) {
    if (segment.p_type != PT_LOAD || (segment.p_flags & PF_W) != 0) continue;
    const auto begin = (library->dlpi_addr + segment.p_vaddr + page - 1) / page * page;
    const auto end = (library->dlpi_addr + segment.p_vaddr + segment.p_memsz) / page * page;
    // NOLINTNEXTLINE(performance-no-int-to-ptr)
    if (begin < end) madvise(reinterpret_cast<void*>(begin), end - begin, MADV_DONTNEED);
  }
  return 0;
}

}  // namespace

const Libical& libical() {
  static const auto functions = load_libical();
  return functions;
}

// Unloading would do it too, but would lose ICU's caches on the heap at every reload.
void page_out_libical() { dl_iterate_phdr(page_out_if_calendar_library, nullptr); }

IcalProperty parse_ical_property(const std::string& text) {
  const auto& ical = libical();
  IcalProperty property{ical.icalproperty_new_from_string(text.c_str()), ical.icalproperty_free};
  if (text.find('\0') != std::string::npos || (property && ical.icalproperty_get_value(property.get()) == nullptr))
    property.reset();
  return property;
}

CalendarTime from_ical(const icaltimetype& time, const CalendarLine& line) {
  using namespace std::chrono;
  const auto date = year{time.year} / time.month / time.day;
  const auto within = [](int value, int most) { return value >= 0 && value <= most; };
  const auto clock = time.is_date != 0 ? 0s : hours{time.hour} + minutes{time.minute} + seconds{time.second};
  if (!date.ok() || clock < 0s || clock > 24h || !within(time.minute, 59) || !within(time.second, 60))
    throw line.mistake("there is no such day or time");
  if (time.is_date != 0) return {local_days{date}, CalendarTime::date};
  return {local_days{date} + clock, libical().icaltime_is_utc(time) != 0 ? CalendarTime::utc : CalendarTime::floating};
}

icaltimetype to_ical(LocalTime time) {
  const auto day = std::chrono::floor<std::chrono::days>(time);
  const std::chrono::year_month_day date{day};
  const auto seconds = static_cast<int>((time - day).count());
  return {.year = int{date.year()},
          .month = static_cast<int>(unsigned{date.month()}),
          .day = static_cast<int>(unsigned{date.day()}),
          .hour = seconds / 3600,
          .minute = seconds / 60 % 60,
          .second = seconds % 60};
}

}  // namespace d2m
