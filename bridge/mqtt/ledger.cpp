#include "bridge/mqtt/ledger.hpp"

#include <spdlog/spdlog.h>

#include <algorithm>
#include <utility>

#include "model/text.hpp"

namespace d2m {
namespace {

constexpr std::size_t most_property_names = 1U << 13U;
/// In a fleet, the whole state of those before it would hold a display's availability up for many seconds.
constexpr std::size_t most_pages_ahead = 100;
/// More than these would cost a result a further round trip.
constexpr std::size_t most_before_a_result = 6;
constexpr Duration longest_wait_to_repair = 32s;

std::uint32_t hash_of(std::string_view payload) {
  return payload.empty() ? 1 : static_cast<std::uint32_t>(std::hash<std::string_view>{}(payload)) | 0x80000000U;
}

Duration doubled(std::uint8_t& times, Duration longest) {
  const Duration wait = 1s * (1U << times);
  if (wait < longest) ++times;
  return std::min(wait, longest);
}

}  // namespace

Ledger::Ledger(const Discovery& names, Author& author, Agenda& agenda, std::function<void()> on_work)
    : names_{names}, author_{author}, agenda_{agenda}, on_work_{std::move(on_work)} {}

void Ledger::revise(const Place& place) {
  const auto page = pages_.try_emplace(place.owner).first;
  auto* row = change(page, place);
  if (row == nullptr) return;
  if (row->leftover) {
    row->leftover = false;
    release_waiting(page);
  }
  page->second.clearing_begun = page->second.warns_last = false;
  mark(page, *row);
  if (place.leaf == Leaf::availability && !place.is_the_bridges()) queue(page, arrival);
}

void Ledger::publish(const Place& place) {
  revise(place);
  if (auto* row = find(pages_.find(place.owner), place)) row->forced = true;
}

void Ledger::retire(const Place& place) {
  const auto page = pages_.try_emplace(place.owner).first;
  auto* row = change(page, place);
  if (row == nullptr) return;
  row->leftover = row->forced = true;
  mark(page, *row);
}

void Ledger::forget(const Place& place) {
  const auto page = pages_.find(place.owner);
  if (const auto* row = find(page, place)) erase(page, *row);
}

void Ledger::hand_over(const std::string& owner, const std::function<bool(const std::string&)>& gone) {
  const auto page = pages_.find(owner);
  if (page == pages_.end()) return;
  std::erase_if(page->second.rows, [&](const Row& row) {
    const auto leaf = static_cast<Leaf>(row.leaf);
    if (row.leftover && leaf == Leaf::availability) return !page->second.warns_last;
    return !row.leftover || leaf != Leaf::value || !gone || !gone(property_names_[row.property]);
  });
  release_waiting(page);
  if (!warn_of_clearing(page)) tidy(page);
}

/// Returns whether anything was cleared since the last warning.
bool Ledger::warn_of_clearing(Opened page) {
  if (!std::exchange(page->second.clearing_begun, false)) return false;
  page->second.warns_last = true;
  retire({page->first, Leaf::availability});
  return true;
}

void Ledger::repeat_all() {
  for (auto page = pages_.begin(); page != pages_.end(); ++page) repeat(page);
}

bool Ledger::overheard(const Place& place, std::string_view payload) {
  const auto page = pages_.find(place.owner);
  auto* row = find(page, place);
  if (row == nullptr || row->leftover) return false;
  // A broker may echo our own messages. An old one is followed by the newest before the wait is over.
  row->contradicted = hash_of(payload) != row->hash;
  if (!row->contradicted) return true;
  page->second.blanked = page->second.blanked || payload.empty();
  auto& repairs = page->second.repairs;
  if (std::exchange(repairs.set, true)) return false;
  if (agenda_.now() > page->second.repaired_at + 2 * longest_wait_to_repair) repairs.times = 0;
  auto times = repairs.times;
  agenda_.after(doubled(times, longest_wait_to_repair), [this, owner = place.owner] { repair(owner); });
  return false;
}

/// Whoever overwrote one of its topics may have done so with those that we do not read, too.
void Ledger::repair(const std::string& owner) {
  const auto page = pages_.find(owner);
  if (page == pages_.end()) return;
  auto& state = page->second;
  state.repairs.set = false;
  const auto row = std::ranges::find_if(state.rows, [](const Row& each) { return each.contradicted; });
  if (!std::exchange(state.blanked, false) && row == state.rows.end()) return;
  state.repaired_at = agenda_.now();
  doubled(state.repairs.times, longest_wait_to_repair);
  if (state.repairs.times == 4 && row != state.rows.end() && of_quarrels_.allows()) {
    spdlog::warn("another client keeps overwriting {}; check that no other bridge has the same name or display id",
                 topic_of(place_at(page, *row), names_));
  }
  repeat(page);
}

bool Ledger::was_sent(const Place& place) {
  const auto* row = find(pages_.find(place.owner), place);
  return row != nullptr && row->hash != 0;
}

std::vector<std::string> Ledger::topics() const {
  std::vector<std::string> all;
  for (const auto& [owner, page] : pages_) {
    for (const auto& row : page.rows)
      all.push_back(topic_of({owner, static_cast<Leaf>(row.leaf), property_names_[row.property]}, names_));
  }
  return all;
}

std::optional<Parcel> Ledger::next_urgent(std::size_t largest_packet) {
  while (!queues_[bridge].empty()) std::ranges::move(turn_from(bridge), std::back_inserter(urgent_));
  return next_of(urgent_, largest_packet);
}

std::optional<Parcel> Ledger::next(std::size_t largest_packet, bool chores) {
  while (true) {
    if (auto parcel = next_of(turn_, largest_packet)) return parcel;
    const auto lane = !queues_[arrival].empty() ? arrival : !queues_[routine].empty() || !chores ? routine : chore;
    if (queues_[lane].empty()) return std::nullopt;
    turn_ = turn_from(lane);
  }
}

Ledger::Turn Ledger::turn_from(Lane lane) {
  const auto page = queues_[lane].front();
  queues_[lane].pop_front();
  page->second.queued[lane] = false;

  const bool availability_alone = lane == arrival && queues_[routine].size() > most_pages_ahead;
  // A bridge's own comes first. So does a departed display's, which warns any bridge that has taken the id over.
  const auto rank = [lane](const Place& place) {
    const bool first = (lane == bridge || lane == chore) && place.leaf == Leaf::availability;
    return first ? -1 : static_cast<int>(place.leaf);
  };
  Turn turn;
  for (const auto& row : page->second.rows) {
    if (!row.due || lane_of(page, row) != (lane == arrival ? routine : lane)) continue;
    if (!availability_alone || static_cast<Leaf>(row.leaf) == Leaf::availability) turn.push_back(place_at(page, row));
  }
  std::ranges::stable_sort(turn, {}, rank);
  std::ranges::reverse(turn);
  tidy(page);
  return turn;
}

Ledger::Turn Ledger::needed_before_result(const Place& value) {
  const auto page = pages_.find(value.owner);
  if (page == pages_.end()) return {};
  Turn turn;
  for (const auto& row : page->second.rows) {
    if (row.due && lane_of(page, row) == routine) turn.push_back(place_at(page, row));
  }
  if (turn.size() > most_before_a_result) {
    std::erase_if(turn, [&](const Place& place) {
      return place.leaf == Leaf::info || (place.leaf == Leaf::value && place.property != value.property);
    });
  }
  std::ranges::stable_sort(turn, {}, &Place::leaf);
  std::ranges::reverse(turn);
  return turn;
}

std::optional<Parcel> Ledger::next_of(Turn& turn, std::size_t largest_packet) {
  while (!turn.empty()) {
    const auto place = std::move(turn.back());
    turn.pop_back();
    if (auto parcel = word(place, largest_packet)) return parcel;
  }
  return std::nullopt;
}

bool Ledger::info_must_wait(Opened page, const Row& info) {
  if (std::ranges::any_of(page->second.rows, [&](const Row& row) { return row.leftover && &row != &info; }))
    return true;
  // Another bridge may have taken the id over unseen.
  return info.leftover && warn_of_clearing(page);
}

/// A bridge that has taken the id over learns only from the blank availability that it must publish the rest again.
bool Ledger::awaits_warning(Opened page, const Row& row) {
  const auto* availability = row.leftover ? find(page, {{}, Leaf::availability}) : nullptr;
  return availability != nullptr && availability != &row && availability->leftover;
}

std::optional<Parcel> Ledger::word(const Place& place, std::size_t largest_packet) {
  const auto page = pages_.find(place.owner);
  auto* row = find(page, place);
  if (row == nullptr || !row->due) return std::nullopt;
  if (place.leaf == Leaf::info ? info_must_wait(page, *row) : awaits_warning(page, *row)) return std::nullopt;

  Parcel parcel{Parcel::Kind::retained, {topic_of(place, names_), {}, true}, place, row->ever_accepted};
  auto& message = parcel.message;
  const auto room = room_for_payload(message, largest_packet);
  auto payload = author_.payload_of(place, room);
  if (room == 0 || (!payload && !row->changed && row->hash != hash_of(""))) {
    erase(page, *row);
    return std::nullopt;
  }
  message.payload = std::move(payload).value_or("");
  const bool too_large = message.payload.size() > room;
  if (too_large && !row->too_large && of_sizes_.allows()) {
    spdlog::warn("{} is too large for the broker and is left empty: it has {} bytes, and the limit is {}",
                 message.topic, packet_size(message), largest_packet);
  }
  row->too_large = too_large;
  // An older value would be a lie.
  if (too_large) message.payload.clear();

  row->due = row->refused = false;
  const auto hash = hash_of(message.payload);
  if (!row->forced && hash == row->hash) {
    agree(page, *row);
    return std::nullopt;
  }
  row->hash = hash;
  row->forced = row->contradicted = false;
  ++row->in_flight;
  if (row->leftover && place.leaf != Leaf::availability && place.leaf != Leaf::info) page->second.clearing_begun = true;
  return parcel;
}

void Ledger::settle(const Parcel& parcel, Fate fate) {
  const auto page = pages_.find(parcel.place.owner);
  auto* row = find(page, parcel.place);
  if (row == nullptr) return;
  if (row->in_flight > 0) --row->in_flight;
  if (fate == Fate::accepted) row->ever_accepted = true;
  // Only the newest counts, and a refusal may overtake an acknowledgement.
  if (fate == Fate::accepted || row->hash != hash_of(parcel.message.payload)) return agree(page, *row);

  row->forced = true;
  if (fate == Fate::unknown) {
    mark(page, *row);
    if (!row->leftover) urgent_.push_back(parcel.place);
    return;
  }
  if (fate != Fate::refused_for_now && row->leftover) {
    row->leftover = false;
    release_waiting(page);
  }
  if (fate == Fate::withheld) return;
  row->refused = true;
  retry_later(page, fate == Fate::refused_for_now);
}

void Ledger::agree(Opened page, Row& row) {
  if (row.due || row.forced || row.in_flight > 0) return;
  for (auto& retry : page->second.retries) {
    if (!retry.set) retry.times = 0;
  }
  const auto place = place_at(page, row);
  row.changed = false;
  if (row.leftover && row.hash == hash_of("")) {
    erase(page, row);
  } else if (row.leftover) {
    row.leftover = false;
    release_waiting(page);
  }
  author_.delivered(place);
}

void Ledger::retry_later(Opened page, bool soon) {
  auto& retry = page->second.retries[soon ? 0 : 1];
  if (std::exchange(retry.set, true)) return;
  agenda_.after(doubled(retry.times, soon ? 30s : 5min), [this, owner = page->first, soon] {
    const auto still = pages_.find(owner);
    if (still == pages_.end()) return;
    still->second.retries[soon ? 0 : 1].set = false;
    for (auto& row : still->second.rows) {
      if (row.refused) mark(still, row);
    }
  });
}

Ledger::Lane Ledger::lane_of(Opened page, const Row& row) {
  if (row.leftover || static_cast<Leaf>(row.leaf) >= Leaf::health) return chore;
  return page->first.starts_with("bridge/") ? bridge : routine;
}

Ledger::Row* Ledger::find(Opened page, const Place& place) {
  const auto number = property_numbers_.find(place.property);
  if (page == pages_.end() || number == property_numbers_.end()) return nullptr;
  auto& rows = page->second.rows;
  const auto found = std::ranges::find_if(rows, [&](const Row& row) {
    return row.property == number->second && static_cast<Leaf>(row.leaf) == place.leaf;
  });
  return found == rows.end() ? nullptr : &*found;
}

/// Null only for names beyond all reason, which somebody has put into an `info`.
Ledger::Row* Ledger::change(Opened page, const Place& place) {
  auto* row = find(page, place);
  if (row == nullptr) {
    if (!property_numbers_.contains(place.property)) {
      if (property_names_.size() == most_property_names) return nullptr;
      property_numbers_[place.property] = static_cast<std::uint32_t>(property_names_.size());
      property_names_.push_back(place.property);
    }
    auto& rows = page->second.rows;
    if (rows.size() == rows.capacity()) rows.reserve(rows.size() + 8);
    row = &rows.emplace_back();
    row->property = property_numbers_.at(place.property);
    row->leaf = static_cast<std::uint32_t>(place.leaf);
  }
  row->changed = true;
  return row;
}

Place Ledger::place_at(Opened page, const Row& row) const {
  return {page->first, static_cast<Leaf>(row.leaf), property_names_[row.property]};
}

void Ledger::mark(Opened page, Row& row) {
  row.due = true;
  queue(page, lane_of(page, row));
}

void Ledger::queue(Opened page, Lane lane) {
  if (!std::exchange(page->second.queued[lane], true)) queues_[lane].push_back(page);
  on_work_();
}

void Ledger::repeat(Opened page) {
  for (auto& row : page->second.rows) {
    row.forced = true;
    mark(page, row);
  }
}

void Ledger::erase(Opened page, const Row& row) {
  auto& rows = page->second.rows;
  rows.erase(rows.begin() + (&row - rows.data()));
  release_waiting(page);
  tidy(page);
}

void Ledger::release_waiting(Opened page) {
  for (auto& row : page->second.rows) {
    if (row.due) mark(page, row);
  }
}

void Ledger::tidy(Opened page) {
  if (page->second.rows.empty() && !lists(page->second.queued, true)) pages_.erase(page);
}

}  // namespace d2m
