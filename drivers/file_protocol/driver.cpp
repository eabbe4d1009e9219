#include "drivers/file_protocol/file_protocol.hpp"
#include "drivers/file_protocol/recognition.hpp"
#include "drivers/loose_reply.hpp"
#include "model/text.hpp"

namespace d2m::file_protocol {
namespace {

constexpr Duration wait_after_wrong_wiring = 1min;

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
    return fetch(property, [this, &property](const Replies& replies, ByteView line) -> Step {
      const auto value = *replies.value(property, line);
      if (property.switches_power && !is_power(value)) return no_value_in(replies, property, line);
      if (!report_neighbours(property, replies, line) && !property.polled_in_standby)
        return Outcome{Outcome::not_now, "the display is in standby"};
      if (property.switches_power) return take_power(value);
      state(property, value);
      return Outcome::ok;
    });
  }

  Step write(const std::vector<Change>& changes) override {
    const auto& change = changes.front();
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

  void state(const Property& row, const Value& value) {
    if (!row.switches_power) return report(row, value);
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
    if (index == syntax_.prepare.size()) return Outcome::ok;
    static const auto nameless = action("prepare");
    auto request = about(nameless, line_of(syntax_.prepare[index])).for_write("");
    request.repeatable = true;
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
