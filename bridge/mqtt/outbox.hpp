#pragma once

#include "bridge/mqtt/ledger.hpp"

namespace d2m {

/// Everything that is to be published, in the order of its urgency: results and the state that goes before them, the
/// ledger's other topics, and reports.
class Outbox {
 public:
  Outbox(Ledger& ledger, Agenda& agenda, std::function<void()> on_work);

  /// A result or a response.
  void answer(Parcel parcel);
  /// It is worded when nothing else is waiting, and may turn out to have nothing to say.
  void report(std::function<std::optional<Message>()> word);
  /// Discovery and clearing wait until the bridge has seen what the broker holds.
  void allow_chores(bool allowed);
  /// From now on, only results and these are sent.
  void leave(std::deque<Parcel> last_words);

  std::optional<Parcel> next(std::size_t largest_packet, bool urgent_only);
  void settle(Parcel parcel, Fate fate);

  /// MQTT has no way to slow a sender down. With this many results waiting, a command could not even be refused.
  bool overloaded() const { return answers_.size() + to_be_retried_ >= 20000; }
  bool has_left() const { return leaving_ && answers_.empty() && last_words_.empty(); }
  bool last_word_was_refused() const { return last_word_refused_; }
  /// For a broker that has begun to take what it would not.
  void repeat_retained() { ledger_.repeat_all(); }

 private:
  std::optional<Parcel> next_answer(std::size_t largest_packet);
  bool fits(Parcel& parcel, std::size_t largest_packet);
  void pause_if_all_is_refused(Fate fate);

  Ledger& ledger_;
  Agenda& agenda_;
  std::function<void()> on_work_;
  LogRation of_sizes_{agenda_, "results and reports that are too large"};
  std::deque<Parcel> answers_;
  std::optional<Ledger::Turn> before_answer_;
  std::deque<std::function<std::optional<Message>()>> reports_;
  std::deque<Parcel> last_words_;
  std::size_t to_be_retried_ = 0;
  int refusals_in_a_row_ = 0;
  bool paused_ = false;
  bool chores_allowed_ = false;
  bool leaving_ = false;
  bool last_word_taken_ = false;
  bool last_word_refused_ = false;
};

}  // namespace d2m
