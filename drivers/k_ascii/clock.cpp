#include "drivers/k_ascii/clock.hpp"

#include <chrono>

#include "model/clock.hpp"

namespace d2m::k_ascii {
namespace {

constexpr std::string_view date_letters = "MD";
constexpr std::string_view time_letters = "HMS";
/// A carry from one field into the next spoils a write, but not two in a row.
constexpr int most_syncs = 2;

std::string date_of(const std::tm& time, int days_later = 0) {
  using namespace std::chrono;
  const year_month_day date{sys_days{year{time.tm_year + 1900} / (time.tm_mon + 1) / time.tm_mday} + days{days_later}};
  return to_text(MonthDay{static_cast<int>(unsigned{date.month()}), static_cast<int>(unsigned{date.day()})});
}

std::string time_of(const std::tm& time) {
  return to_text(TimeOfDay{time.tm_hour, time.tm_min, std::min(time.tm_sec, 59)});
}

/// The fields that may have been read before a carry reached them.
std::string_view overtaken_in_date(const std::string& date) { return date.ends_with("01") ? "M" : ""; }

std::string_view overtaken_in_time(const std::string& time) {
  if (time.substr(6) >= "15") return "";
  return time.substr(3, 2) == "59" || time.substr(3, 2) == "00" ? "MH" : "M";
}

/// The date is read after the time, so midnight may lie before either.
bool date_agrees(const std::tm& written, const std::string& time, const std::string& date) {
  const bool last_minute = time_of(written).starts_with("23:59");
  const bool past_midnight = last_minute && time.starts_with("00:");
  return (date == date_of(written) && !past_midnight) || (date == date_of(written, 1) && last_minute);
}

}  // namespace

Step Clock::read(const Property& row) const { return read_into(row, std::make_shared<std::string>()); }

/// The text stays empty unless every field is read.
Step Clock::read_into(const Property& row, const Text& text) const {
  const bool date = &row == &date_;
  const auto so_far = std::make_shared<std::string>(date ? "MM-DD" : "HH:MM:SS");
  auto settled = if_ok(read_fields(row, so_far, date ? date_letters : time_letters), [*this, &row, so_far, date] {
    return read_fields(row, so_far, date ? overtaken_in_date(*so_far) : overtaken_in_time(*so_far));
  });
  return if_ok(std::move(settled), [*this, &row, so_far, text] {
    fields_.stated(row, *text = *so_far);
    return Outcome::ok;
  });
}

Step Clock::read_fields(const Property& row, const Text& text, std::string_view letters) const {
  if (letters.empty()) return Outcome::ok;
  return fields_.read_field(row.read_code + letters[0], [*this, &row, text, letters](const Bytes& digits) {
    text->replace(3 * (&row == &date_ ? date_letters : time_letters).find(letters[0]), 2, digits);
    return read_fields(row, text, letters.substr(1));
  });
}

Step Clock::write_date(const std::string& date) const {
  const auto month = date_.write_code + "M" + date.substr(0, 2);
  const auto day = date_.write_code + "D" + date.substr(3, 2);
  return after(fields_.write_field(month), [*this, month, day](const Outcome& outcome) -> Step {
    if (outcome.status == Outcome::ok) return fields_.write_field(day);
    if (outcome.status != Outcome::refused) return outcome;
    // A display whose day is the 31st may refuse a shorter month until the day has changed.
    return if_ok(fields_.write_field(day), [*this, month] { return fields_.write_field(month); });
  });
}

Step Clock::write_time(const std::string& time, std::size_t field) const {
  if (field == time_letters.size()) return Outcome::ok;
  return if_ok(fields_.write_field(time_.write_code + time_letters[field] + time.substr(field * 3, 2)),
               [*this, time, field] { return write_time(time, field + 1); });
}

Step Clock::sync(int attempt) const {
  return if_ok(write_date(date_of(fields_.local_time())), [*this, attempt] {
    const auto now = fields_.local_time();
    return if_ok(write_time(time_of(now)), [*this, attempt, now] {
      return after(check_against(now), [*this, attempt](const Outcome& checked) {
        return checked.status == Outcome::ok || attempt == most_syncs ? Step{checked} : sync(attempt + 1);
      });
    });
  });
}

/// For what cannot be read, the acknowledgement stands.
Step Clock::check_against(const std::tm& written) const {
  const auto time = std::make_shared<std::string>();
  const auto date = std::make_shared<std::string>();
  auto both = after(read_into(time_, time), [*this, date](const Outcome&) { return read_into(date_, date); });
  return after(std::move(both), [written, time, date](const Outcome&) {
    const auto refusal = [](const std::string& stated) {
      return Outcome{Outcome::refused, "the display acknowledged, but then reported " + stated};
    };
    if (!time->empty() && !clock_agrees(time_of(written), *time)) return refusal(*time);
    if (!date->empty() && !date_agrees(written, *time, *date)) return refusal(*date);
    return Outcome{};
  });
}

}  // namespace d2m::k_ascii
