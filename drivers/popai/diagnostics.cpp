#include "drivers/popai/diagnostics.hpp"

#include "drivers/popai/framing.hpp"
#include "model/text.hpp"

namespace d2m::popai {
namespace {

constexpr std::size_t most_diagnostics = 64;
/// Without a checksum, noise can make up an id. One that stays away for this many reads of the diagnostics is dropped.
constexpr int most_rounds_unseen = 3;
constexpr std::size_t widest_usual_number = 4;
/// What fits a value whatever its bits.
constexpr std::size_t widest_number = 7;

/// The value as text without its padding, if it can be that.
std::optional<std::string> words_in(ByteView value) {
  const auto words = trim(value.substr(0, value.find_last_not_of('\0') + 1));
  return printable(words) == words ? std::optional{std::string{words}} : std::nullopt;
}

/// For bytes that are printable. Of one or two bytes most everyday numbers are, but of three or four only millions.
bool reads_as_text(const std::string& words, std::size_t width) {
  if (width > widest_usual_number) return !words.empty();
  return words.size() > 2 || is_one_of(upper(words), {"OK", "NG", "ON", "NO"});
}

Property row_for(const std::string& code, bool is_text) {
  const auto name = "diagnostic_" + lower(code);
  auto row = (is_text ? text(name) : count(name)).read(code).polled(Poll::diagnostics);
  row.cleared_in_standby = true;
  return row;
}

}  // namespace

bool Diagnostics::Entry::is_present() const { return rounds_unseen <= most_rounds_unseen; }

std::vector<Reading> Diagnostics::take(const std::string& code, ByteView value) {
  auto entry = std::ranges::find(entries_, code, [](const Entry& each) { return each.row.read_code; });
  const bool is_new = entry == entries_.end();
  if (is_new && entries_.size() == most_diagnostics) return {};

  const bool was_text = !is_new && entry->row.type == Type::text;
  // A value has a fixed size, so a counter that passes through printable bytes stays a number.
  const bool same_number = !is_new && !was_text && entry->width == value.size() && value.size() <= widest_usual_number;
  const auto words = words_in(value);
  const auto digits = without_leading_zeros(value);
  Value stated;
  if (words && (was_text || (!same_number && reads_as_text(*words, value.size())))) {
    stated = *words;
  } else {
    stated = digits.size() <= widest_number ? Value{big_endian(digits)} : Value{printable(marked_hex(value))};
  }

  const bool is_text = std::holds_alternative<std::string>(stated);
  std::vector<Reading> readings;
  if (is_new) {
    entry = entries_.insert(entry, {row_for(code, is_text)});
  } else if (is_text != was_text) {
    // It leaves and comes back, so that it is announced anew with its other type.
    entry->row = row_for(code, is_text);
    readings.push_back({&entry->row, {}, Reading::missing});
  }
  entry->width = value.size();
  entry->rounds_unseen = 0;
  const bool empty = stated == Value{std::string{}};
  readings.push_back({&entry->row, std::move(stated), empty ? Reading::unknown : Reading::stated});
  return readings;
}

std::vector<const Property*> Diagnostics::end_round() {
  std::vector<const Property*> gone;
  for (auto& entry : entries_) {
    if (entry.is_present() && ++entry.rounds_unseen > most_rounds_unseen) gone.push_back(&entry.row);
  }
  return gone;
}

bool Diagnostics::has(const std::string& code) const {
  return std::ranges::any_of(entries_,
                             [&](const Entry& each) { return each.row.read_code == code && each.is_present(); });
}

std::int64_t Diagnostics::present() const { return std::ranges::count_if(entries_, &Entry::is_present); }

}  // namespace d2m::popai
