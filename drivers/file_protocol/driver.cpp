#include "drivers/file_protocol/file_protocol.hpp"
#include "drivers/file_protocol/recognition.hpp"
#include "drivers/loose_reply.hpp"
#include "model/text.hpp"

namespace d2m::file_protocol {
namespace {

constexpr Duration wait_after_wrong_wiring = 1min;
constexpr int most_reads_of_a_text = 4;

bool is_phase(const Value& power) { return is_one_of(to_text(power), {warming, cooling}); }
bool is_power(const Value& stated) { return std::holds_alternative<bool>(stated) || is_phase(stated); }
bool means_on(const Value& power) { return power == Value{true} || to_text(power) == warming; }

Outcome no_value_in(const Replies& replies, const Property& row, ByteView line) {
  if (row.switches_power) return {Outcome::not_now, replies.quoted(line) + ", which is neither on nor off"};
  return {Outcome::refused, replies.quoted(line) + ", which is no value of " + row.name};
}

Outcome declined_with(const Value& stated) {
  return {Outcome::refused, "the display acknowledged " + to_text(stated) + " instead"};
}

class FileDriver final : public Driver {
 public:
  FileDriver(const Wiring& wiring, const PropertyTable& properties, DriverOptions settings)
      : Driver{properties, std::move(settings)}, wiring_{wiring}, syntax_{wiring.syntax} {
    if (wiring.login == nullptr) return;
    login_ = wiring.login->make_login(
        {options().username, options().password, [this](Rejection why) { reject(std::move(why)); }});
  }

  Step read(const Property& property) override {
    if (could_be_noise(property)) return read_until_agreed(property, {}, 1);
    return fetch(property,
                 [this, &property](const Replies& replies, ByteView line) { return believe(property, replies, line); });
  }

  Step write(const std::vector<Change>& changes) override {
    const auto& change = changes.front();
    // Preparing may be what lets the display wake again, and a command can come before the first poll.
    if (!change.property->switches_power || change.value != Value{false} || prepared_) return apply(change);
    return after(prepare(), [this, change](const Outcome&) { return apply(change); });
  }

  std::optional<Bytes> broadcast(const Change& change) const override {
    const auto& target = *change.property;
    if (!syntax_.broadcast_id || login_ || !loose::suits_broadcast(target) || details_of(target).toggles)
      return std::nullopt;
    return syntax_.request_frame(write_line(syntax_, target, change.value, *syntax_.broadcast_id),
                                 *syntax_.broadcast_id);
  }

  Step prepare() override { return prepare_from(0); }

  void connected() override {
    if (login_) login_->connected();
  }
  Step greet() override { return login_ ? login_->greet() : Outcome::ok; }
  Bytes seal(const Bytes& request) const override { return login_ ? login_->seal(request) : request; }

  bool overhear(ByteView bytes) override {
    if (login_ && login_->overhear(bytes)) return false;
    if (is_greeting_of_other_wiring(bytes)) {
      reject({"the display greets as its own network port does; set wiring = \"lan\"", wait_after_wrong_wiring});
      return false;
    }
    const auto frame = login_ ? login_->plain(bytes) : Bytes{bytes};
    const auto line = syntax_.line_of_reply(frame, options().address);
    const Replies replies{syntax_, options().address};
    if (!line || !replies.is_framed(*line) || about(table().front(), last_write_).is_copy(frame)) return false;
    bool recognised = false;
    for (const auto& row : table()) {
      auto value = replies.announced(row, *line);
      if (!value) value = late_value(row, replies, *line);
      if (!value && replies.code_taken(row, *line)) {
        recognised = true;
        // A late acknowledgement is all that there is to know about a value that cannot be read.
        if (!row.readable() && row.type != Type::action && !replies.refusal(row, *line))
          value = replies.taken(row, *line);
      }
      if (!value || (row.switches_power && !is_power(*value))) continue;
      state(row, *value);
      recognised = true;
    }
    if (!recognised) ++strays_;
    return recognised;
  }

 private:
  using Taker = std::function<Step(const Replies&, ByteView line)>;

  Recognition about(const Property& property, std::string line) const {
    return {syntax_, table(), verdicts_, options().address, property, std::move(line)};
  }
  std::string line_of(std::string_view request) const {
    return syntax_.pattern(request, options().address).with_code({});
  }

  /// The answer's frames come as the file describes them, whatever a login has done to them.
  Step exchange(Exchange request, Step::Continuation answered) {
    if (!login_) return ask(std::move(request), std::move(answered));
    request.match = [this, match = std::move(request.match)](ByteView frame, const Frames& earlier) {
      return login_->recognises(frame) ? Match::no : match(login_->plain(frame), earlier);
    };
    return ask(std::move(request), [this, answered = std::move(answered)](Frames frames) {
      login_->accepted();
      for (auto& frame : frames) frame = login_->plain(frame);
      return answered(frames);
    });
  }

  /// Runs `take` on a reply that states the property.
  Step fetch(const Property& property, Taker take) {
    const auto question = about(property, line_of(property.read_code));
    if (property.switches_power) has_read_ = false;
    return exchange(
        question.for_read(), [this, question, &property, take = std::move(take)](const Frames& frames) -> Step {
          has_read_ = true;
          const auto line = question.line_in(frames.back());
          if (auto refusal = question.replies().refusal(property, line)) return *refusal;
          if (question.replies().value(property, line)) return take(question.replies(), line);
          return syntax_.value_width > 0 ? no_value_in(question.replies(), property, line) : Outcome{Outcome::timeout};
        });
  }

  Step believe(const Property& property, const Replies& replies, ByteView line) {
    const auto value = *replies.value(property, line);
    if (property.switches_power && !is_power(value)) return no_value_in(replies, property, line);
    if (!report_neighbours(property, replies, line) && !property.polled_in_standby)
      return Outcome{Outcome::not_now, "the display is in standby"};
    if (property.switches_power) return take_power(value);
    state(property, value);
    return Outcome::ok;
  }

  /// Any line is a text, so without a checksum or a width only the words before it tell it from a banner.
  bool could_be_noise(const Property& row) const {
    if (row.type != Type::text || syntax_.is_binary() || syntax_.width > 0) return false;
    const auto says_little = [this](const std::string& reply) {
      return syntax_.pattern(reply, options().address).letters() < fewest_telling_letters;
    };
    return says_little(row.reply_code) || std::ranges::any_of(details_of(row).other_replies, says_little);
  }

  /// Believes a new text once two reads in a row have brought it.
  Step read_until_agreed(const Property& row, std::optional<Value> earlier, int count) {
    return fetch(
        row,
        [this, &row, earlier = std::move(earlier), count, strays = strays_](const Replies& replies,
                                                                            ByteView line) -> Step {
          const auto text = *replies.value(row, line);
          // The real answer follows a banner as a stray line. Some displays always send one, so it costs only one read.
          const bool agreed = text == earlier && (strays == strays_ || count > 2);
          const auto known = texts_.find(&row);
          const bool last = count == most_reads_of_a_text;
          // What is polled again and again may differ each time.
          if (agreed || (known != texts_.end() && known->second == text) || (last && row.poll != Poll::identity)) {
            texts_[&row] = text;
            return believe(row, replies, line);
          }
          if (last) return Outcome{Outcome::not_now, "the display gave another answer each time"};
          return read_until_agreed(row, text, count + 1);
        });
  }

  void state(const Property& row, const Value& value) {
    if (!row.switches_power) return report(row, value);
    prepared_ = prepared_ && means_on(value);
    report(row, means_on(value), is_phase(value) ? Reading::changing : Reading::stated);
  }

  /// Reports the other values of a reply that holds several. False if it says that the display is off.
  bool report_neighbours(const Property& asked, const Replies& replies, ByteView line) {
    bool on = true;
    for (const auto& row : table()) {
      const bool neighbour = syntax_.format > 1 && row.read_code == asked.read_code;
      const auto value = neighbour ? replies.value(row, line) : std::nullopt;
      if (!value || (row.switches_power && !is_power(*value))) continue;
      if (row.switches_power) on = *value == Value{true};
      if (&row != &asked && (on || row.polled_in_standby)) state(row, *value);
    }
    return on;
  }

  /// The second read is made only around a change, so that it costs a steady display nothing.
  Step take_power(const Value& power) {
    const auto& row = table().front();
    const auto* phase = details_of(row).phase.get();
    if (std::exchange(was_on_, means_on(power)).value_or(means_on(power)) != means_on(power)) changing_ = true;
    if (phase == nullptr || !changing_ || is_phase(power)) {
      state(row, power);
      return Outcome::ok;
    }
    const auto stated = std::make_shared<Value>(power);
    auto second = fetch(*phase, [phase, stated](const Replies& replies, ByteView line) {
      *stated = *replies.value(*phase, line);
      return Outcome::ok;
    });
    return after(std::move(second), [this, &row, power, stated](const Outcome&) {
      changing_ = is_power(*stated) && *stated != power;
      state(row, is_phase(*stated) ? *stated : power);
      return Outcome::ok;
    });
  }

  Step apply(const Change& change) {
    const auto& target = *change.property;
    if (!details_of(target).toggles) return send(target, change.value);
    const auto toggle_from = [this, &target, wanted = change.value](const Value& present) -> Step {
      if (present == wanted) return Outcome::ok;
      if (is_unknown_code(present)) return Outcome{Outcome::refused, "it only toggles, and its state is not known"};
      return send(target, wanted);
    };
    if (change.present) return toggle_from(*change.present);
    return fetch(target, [&target, toggle_from](const Replies& replies, ByteView line) {
      return toggle_from(*replies.value(target, line));
    });
  }

  /// Where a write is answered by a copy of itself, a read must first show whether the line echoes.
  Step send(const Property& target, const Value& value) {
    auto order = about(target, write_line(syntax_, target, value, options().address));
    if (has_read_ || !order.is_accepted_by_copy()) return send_now(order, target, value);
    auto first = fetch(table().front(), [](const Replies&, ByteView) { return Outcome::ok; });
    first.exchange->precedes_write = true;
    return after(std::move(first), [this, order = std::move(order), &target, value](const Outcome&) {
      return send_now(order, target, value);
    });
  }

  Step send_now(const Recognition& order, const Property& target, const Value& value) {
    last_write_ = order.sent();
    changing_ = changing_ || target.switches_power;
    return exchange(order.for_write(value, has_read_), [this, order, &target, value](const Frames& frames) -> Step {
      const auto& replies = order.replies();
      const auto line = order.line_in(syntax_.silent_writes ? frames.front() : frames.back());
      if (auto refusal = replies.refusal(target, line)) return *refusal;
      // It may have been an echo, so it is not relied on where the display can be asked.
      if (order.is_copy(frames.back()) && target.readable() && !order.is_accepted_by_copy()) return Outcome::timeout;
      if (order.has_write_reply() && !syntax_.silent_writes) return judge_write_reply(replies, target, value, line);
      const bool states_it = !syntax_.silent_writes && order.is_answered_like_a_read() && order.names_itself(target);
      const auto stated = states_it ? replies.known(target, line) : std::nullopt;
      if (!stated || *stated == value || target.type == Type::action || target.type == Type::text) return Outcome::ok;
      return contradicted(target, *stated);
    });
  }

  Outcome judge_write_reply(const Replies& replies, const Property& target, const Value& value, ByteView line) {
    if (target.type == Type::action || target.type == Type::text) return {};
    const auto stated = replies.taken(target, line);
    if (!stated || (target.switches_power && !is_power(*stated))) return no_value_in(replies, target, line);
    const auto* level = std::get_if<std::int64_t>(&*stated);
    if (level != nullptr ? std::abs(*level - std::get<std::int64_t>(value)) <= target.rounding : *stated == value)
      return {};
    state(target, *stated);
    return declined_with(*stated);
  }

  /// An answer with another value is a late one, or the display's way of declining.
  Step contradicted(const Property& target, const Value& stated) {
    const auto declined = declined_with(stated);
    if (!target.readable()) {
      report(target, stated);
      return declined;
    }
    // Some take a moment to switch, so the read-back decides if there can be one.
    return after(read(target),
                 [declined](const Outcome& asked) { return asked.status == Outcome::ok ? asked : declined; });
  }

  Step prepare_from(std::size_t index) {
    prepared_ = index == syntax_.prepare.size();
    if (prepared_) return Outcome::ok;
    static const auto nameless = action("prepare");
    auto request = about(nameless, line_of(syntax_.prepare[index])).for_write("");
    request.repeatable = request.precedes_write = true;
    return after(exchange(std::move(request), [](const Frames&) { return Outcome::ok; }),
                 [this, index](const Outcome&) { return prepare_from(index + 1); });
  }

  /// Only a whole reply that names its property, and that is no acknowledgement, says anything by itself.
  std::optional<Value> late_value(const Property& row, const Replies& replies, ByteView line) const {
    if (!row.readable()) return std::nullopt;
    const auto reply = replies.pattern(row.reply_code);
    const auto value = !reply.is_bare() && replies.match(reply, line) ? replies.known(row, line) : std::nullopt;
    if (!value) return std::nullopt;
    if (syntax_.format == 1)
      return std::ranges::count(table(), row.reply_code, &Property::reply_code) == 1 ? value : std::nullopt;
    return about(row, {}).names_itself(row) && !replies.is(&Answers::accepted, row, line) ? value : std::nullopt;
  }

  bool is_greeting_of_other_wiring(ByteView frame) const {
    return wiring_.login_elsewhere != nullptr && lists(wiring_.login_elsewhere->greetings, frame);
  }

  const Wiring& wiring_;
  const Syntax& syntax_;
  std::unique_ptr<logins::Login> login_;
  mutable Recognition::Verdicts verdicts_;
  std::map<const Property*, Value> texts_;  ///< that two reads have agreed on
  unsigned strays_ = 0;
  bool prepared_ = false;  ///< since it was last off
  std::string last_write_;
  std::optional<bool> was_on_;
  bool changing_ = false;
  bool has_read_ = false;  ///< so the line knows whether it echoes
};

}  // namespace

std::unique_ptr<Driver> make_driver(const Wiring& wiring, const PropertyTable& table, DriverOptions options) {
  return std::make_unique<FileDriver>(wiring, table, std::move(options));
}

}  // namespace d2m::file_protocol
