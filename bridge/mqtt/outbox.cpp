#include "bridge/mqtt/outbox.hpp"

#include <spdlog/spdlog.h>

#include <utility>

#include "model/text.hpp"
#include "topics/payloads.hpp"

namespace d2m {
namespace {

constexpr int most_refusals_of_an_answer = 8;
constexpr int refusals_that_mean_a_quota = 4;
constexpr Duration pause_for_a_quota = 100ms;

template <typename Item>
Item take_first(std::deque<Item>& queue) {
  auto item = std::move(queue.front());
  queue.pop_front();
  return item;
}

bool is_answer(const Parcel& parcel) {
  return parcel.kind == Parcel::Kind::result || parcel.kind == Parcel::Kind::response;
}

}  // namespace

Outbox::Outbox(Ledger& ledger, Agenda& agenda, std::function<void()> on_work)
    : ledger_{ledger}, agenda_{agenda}, on_work_{std::move(on_work)} {}

void Outbox::answer(Parcel parcel) {
  answers_.push_back(std::move(parcel));
  on_work_();
}

void Outbox::report(std::function<std::optional<Message>()> word) {
  reports_.push_back(std::move(word));
  on_work_();
}

void Outbox::allow_chores(bool allowed) {
  chores_allowed_ = allowed;
  on_work_();
}

void Outbox::leave(std::deque<Parcel> last_words) {
  leaving_ = true;
  last_word_refused_ = false;
  last_words_ = std::move(last_words);
  on_work_();
}

std::optional<Parcel> Outbox::next(std::size_t largest_packet, bool urgent_only) {
  if (auto parcel = leaving_ ? std::nullopt : ledger_.next_urgent(largest_packet)) return parcel;
  if (auto parcel = next_answer(largest_packet)) return parcel;
  if (!last_words_.empty()) {
    last_word_taken_ = true;
    return take_first(last_words_);
  }
  if (leaving_ || urgent_only || paused_) return std::nullopt;
  if (auto parcel = ledger_.next(largest_packet, chores_allowed_)) return parcel;
  while (chores_allowed_ && !reports_.empty()) {
    auto message = take_first(reports_)();
    if (!message) continue;
    Parcel parcel{Parcel::Kind::report, std::move(*message)};
    if (fits(parcel, largest_packet)) return parcel;
  }
  return std::nullopt;
}

std::optional<Parcel> Outbox::next_answer(std::size_t largest_packet) {
  while (!answers_.empty()) {
    // After `offline`, no `online` may follow.
    if (answers_.front().kind == Parcel::Kind::result && !last_word_taken_) {
      if (!before_answer_) before_answer_ = ledger_.needed_before_result(answers_.front().place);
      if (auto state = ledger_.next_of(*before_answer_, largest_packet)) return state;
    }
    before_answer_.reset();
    auto parcel = take_first(answers_);
    if (fits(parcel, largest_packet)) return parcel;
  }
  return std::nullopt;
}

bool Outbox::fits(Parcel& parcel, std::size_t largest_packet) {
  auto& message = parcel.message;
  if (packet_size(message) > largest_packet && is_answer(parcel))
    message.payload = shortened_result(message.payload, room_for_payload(message, largest_packet));
  if (packet_size(message) <= largest_packet) return true;
  if (of_sizes_.allows()) {
    spdlog::warn("a message on {} is too large for the broker and is not sent: it has {} bytes, and the limit is {}",
                 printable(message.topic), packet_size(message), largest_packet);
  }
  return false;
}

void Outbox::settle(Parcel parcel, Fate fate) {
  pause_if_all_is_refused(fate);
  if (parcel.kind == Parcel::Kind::retained) return ledger_.settle(parcel, fate);
  if (parcel.kind == Parcel::Kind::last_word && fate != Fate::accepted) last_word_refused_ = true;

  // A response is not sent again after a break, because its topic may have been the cause. A report is, so that it is
  // soon known whether it was.
  if (fate == Fate::unknown && (parcel.kind == Parcel::Kind::result || parcel.kind == Parcel::Kind::report)) {
    answers_.push_front(std::move(parcel));
    before_answer_.reset();
  } else if (fate == Fate::refused_for_now && is_answer(parcel) && parcel.refusals < most_refusals_of_an_answer) {
    const Duration wait = std::min(1s * (1 << parcel.refusals++), 30s);
    ++to_be_retried_;
    agenda_.after(wait, [this, again = std::move(parcel)]() mutable {
      --to_be_retried_;
      answer(std::move(again));
    });
  }
}

/// Routine messages would otherwise use up a broker's quota, and leave none for the results.
void Outbox::pause_if_all_is_refused(Fate fate) {
  if (fate == Fate::accepted) refusals_in_a_row_ = 0;
  if (fate != Fate::refused_for_now) return;
  refusals_in_a_row_ = std::min(refusals_in_a_row_ + 1, refusals_that_mean_a_quota);
  if (refusals_in_a_row_ < refusals_that_mean_a_quota || std::exchange(paused_, true)) return;
  agenda_.after(pause_for_a_quota, [this] {
    paused_ = false;
    on_work_();
  });
}

}  // namespace d2m
