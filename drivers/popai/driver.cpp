#include <set>

#include "drivers/loose_reply.hpp"
#include "drivers/popai/diagnostics.hpp"
#include "drivers/popai/framing.hpp"
#include "drivers/popai/popai.hpp"
#include "drivers/popai/silent_groups.hpp"

namespace d2m::popai {
namespace {

/// A bulk answer has no end marker. This is several frames' time at 9600 baud, with room for a serial server.
constexpr auto bulk_silence = 150ms;
/// Settings take one byte. More than two are words or further fields, and not a number.
constexpr std::size_t widest_level = 2;

struct Statement {
  ByteView id;
  ByteView value;
};

/// What a query's answer or a notification says about a property.
std::optional<Statement> statement_in(const Frame& frame) {
  if (frame.id == query && frame.data.size() > 2) return Statement{frame.data.substr(0, 2), frame.data.substr(2)};
  if (frame.kind == Kind::notification && byte_at(frame.id, 0) < 0xFE && !frame.data.empty()) {
    return Statement{frame.id, frame.data};
  }
  return std::nullopt;
}

std::optional<Value> decode(const Property& property, ByteView data) {
  if (property.type == Type::text) return wire_text(data);
  if (!property.knows_code(to_hex(data, ""))) data = without_leading_zeros(data);
  if (property.type == Type::count) return big_endian(data);
  if (property.type == Type::level) {
    return data.size() <= widest_level ? std::optional<Value>{big_endian(data)} : std::nullopt;
  }
  const auto code = to_hex(data, "");
  if (!property.knows_code(code) && (property.switches_power || data.size() > widest_level)) return std::nullopt;
  return property.value_of(code);
}

Bytes data_for(const Change& change) {
  const auto* level = std::get_if<std::int64_t>(&change.value);
  return level != nullptr ? bytes_of({*level}) : from_hex(change.property->code_of(change.value));
}

Outcome refusal_in(const Frame& nak) {
  const Nak error{byte_at(nak.id, 0)};
  const bool for_now = error == Nak::wrong_mode || error == Nak::hardware;
  const auto status = error == Nak::unknown_property ? Outcome::unsupported
                      : for_now                      ? Outcome::not_now
                                                     : Outcome::refused;
  return {status, "the display answered " + explain_nak(nak)};
}

class PopaiDriver final : public Driver {
 public:
  using Driver::Driver;

  Step read(const Property& property) override {
    if (property.is(Handling::diagnostic_group)) return get_diagnostics();
    const auto id = from_hex(property.read_code);
    const auto states_it = [id](const Frame& frame) {
      const auto statement = statement_in(frame);
      return statement && statement->id == id ? Match::last : Match::no;
    };
    return send(exchange(query, id, states_it),
                [this](const Frames& frames) { return take(*statement_in(parse(frames.back()))); });
  }

  Step poll(const Property& property) override {
    if (property.switches_power) return read(property);
    if (property.is(Handling::diagnostic_group)) return poll_diagnostics();
    const auto group = std::exchange(first_poll_, false) ? Group::all : group_of(property.name);
    // For the few status values, single queries take less of the line than a group and the silence that ends it.
    const bool single =
        (group != Group::all && property.poll == Poll::status) || outside_their_group_.contains(&property);
    if (single || refused_groups_.contains(group) || !silent_groups_.take_turn(group)) return read(property);

    // Each lesson is kept before the single query, since a command may take that one's place.
    return after(read_group(group), [this, &property, group](const Outcome& outcome) -> Step {
      const bool answered = outcome.status == Outcome::ok;
      if (answered && last_group_.contains(property.read_code)) return Outcome::ok;
      if (answered && group != Group::all) outside_their_group_.insert(&property);
      if (outcome.status == Outcome::refused || outcome.status == Outcome::unsupported) refused_groups_.insert(group);
      return read(property);
    });
  }

  Step probe() override {
    return if_ok(command(ping, {}, true), [this] { return read(property("power")); });
  }

  Step prepare() override {
    first_poll_ = true;
    refused_groups_.clear();
    outside_their_group_.clear();
    if (!notifications_wanted_) return Outcome::ok;
    return write({{&property("auto_notification"), true}});
  }

  Step write(const std::vector<Change>& changes) override {
    const auto& change = changes.front();
    const auto& target = *change.property;
    if (target.is(Handling::renewed_at_start)) notifications_wanted_ = std::get<bool>(change.value);
    return command(from_hex(target.write_code), data_for(change), target.type != Type::action);
  }

  std::optional<Bytes> broadcast(const Change& change) const override {
    const auto& target = *change.property;
    // Each display's driver has to remember that wish.
    if (!loose::suits_broadcast(target) || target.is(Handling::renewed_at_start)) return std::nullopt;
    return encode({everyone, Kind::command, from_hex(target.write_code), data_for(change)});
  }

  bool overhear(ByteView bytes) override {
    const auto frame = parse(bytes);
    // On a chain, a frame from the global address could be anyone's.
    if (!is_ours(frame) || (frame.address == everyone && !options().alone)) return false;
    const auto statement = statement_in(frame);
    if (statement) take(*statement);
    return statement || frame.kind != Kind::command;
  }

 private:
  bool is_ours(const Frame& frame) const {
    return frame.address == options().address || frame.address == everyone || options().address == everyone;
  }

  Exchange exchange(ByteView id, ByteView data, std::function<Match(const Frame&)> match_answer) const {
    // A NAK names the property that it is about, if any. For a query that may be the query or its subject.
    auto match = [this, own = Bytes{id}, subject = Bytes{id == query ? data : id},
                  match_answer = std::move(match_answer)](ByteView bytes, const Frames&) {
      const auto frame = parse(bytes);
      if (!is_ours(frame)) return Match::no;
      if (frame.kind == Kind::notification && frame.address == everyone && !options().alone) return Match::no;
      if (frame.kind != Kind::nak) return match_answer(frame);
      if (Nak{byte_at(frame.id, 0)} == Nak::invalid_data) return Match::garbled;
      const bool about_this = frame.data.size() < 2 || frame.data.starts_with(own) || frame.data.starts_with(subject);
      return about_this ? Match::last : Match::no;
    };
    return {encode({options().address, Kind::command, id, data}), std::move(match)};
  }

  static Step send(Exchange request, Step::Continuation accepted) {
    return ask(std::move(request), [accepted = std::move(accepted)](const Frames& frames) -> Step {
      const auto frame = parse(frames.back());
      return frame.kind == Kind::nak ? refusal_in(frame) : accepted(frames);
    });
  }

  Step command(ByteView id, const Bytes& data, bool repeatable) {
    auto request = exchange(id, data, [own = Bytes{id}](const Frame& frame) {
      return frame.kind == Kind::ack && frame.id == own ? Match::last : Match::no;
    });
    request.repeatable = repeatable;
    return send(std::move(request), [this, data](const Frames& frames) {
      const auto ack = parse(frames.back());
      if (data.empty() || ack.data.empty() || ack.data == data) return Outcome{};
      if (auto taken = take({ack.id, ack.data}); taken.status != Outcome::ok) return taken;
      return Outcome{Outcome::refused, "the display acknowledged another value"};
    });
  }

  Step read_group(Group group) {
    auto request = exchange(bulk_query, bytes_of({static_cast<int>(group)}),
                            [](const Frame& frame) { return statement_in(frame) ? Match::part : Match::no; });
    request.ends_when_quiet = bulk_silence;
    // A repeat would only double what an empty group costs.
    request.repeatable = false;
    auto asked = send(std::move(request), [this](const Frames& frames) {
      last_group_.clear();
      for (const auto& frame : frames) {
        const auto statement = *statement_in(parse(frame));
        if (take(statement).status == Outcome::ok) last_group_.insert(to_hex(statement.id, ""));
      }
      return Outcome::ok;
    });
    return after(std::move(asked), [this, group](const Outcome& outcome) {
      if (outcome.status == Outcome::ok) silent_groups_.has_members(group);
      if (outcome.status == Outcome::timeout) silent_groups_.was_silent(group);
      return outcome;
    });
  }

  /// One exchange at most. After a first silence the bridge checks power, and polls again.
  Step poll_diagnostics() {
    if (!silent_groups_.take_turn(Group::diagnostic)) return count_diagnostics();
    return after(read_group(Group::diagnostic), [this](const Outcome& outcome) {
      const bool empty = outcome.status == Outcome::timeout && silent_groups_.seems_empty(Group::diagnostic);
      return outcome.status == Outcome::ok || empty ? count_diagnostics() : outcome;
    });
  }

  Step get_diagnostics() {
    auto asked = after(read_group(Group::diagnostic), [this](const Outcome& outcome) {
      return outcome.status == Outcome::timeout ? read(property("power")) : outcome;
    });
    return if_ok(std::move(asked), [this] { return count_diagnostics(); });
  }

  Outcome count_diagnostics() {
    for (const auto* gone : diagnostics_.end_round()) report(*gone, {}, Reading::missing);
    report(property("diagnostic_count"), diagnostics_.present());
    return {};
  }

  Outcome take(const Statement& statement) {
    const auto code = to_hex(statement.id, "");
    if (const auto* known = find_by_read_code(table(), code)) {
      auto value = decode(*known, statement.value);
      if (!value) return loose::no_value(*known, marked_hex(statement.value));
      report(*known, std::move(*value));
      return {};
    }
    const bool was_there = diagnostics_.has(code);
    for (auto& reading : diagnostics_.take(code, statement.value)) {
      report(*reading.property, std::move(reading.value), reading.kind);
      if (!was_there) silent_groups_.has_members(Group::diagnostic);
    }
    return {};
  }

  bool notifications_wanted_ = options().auto_notification;
  bool first_poll_ = true;
  SilentGroups silent_groups_;
  std::set<Group> refused_groups_;
  std::set<const Property*> outside_their_group_;
  std::set<std::string> last_group_;  ///< the ids in the last bulk answer
  Diagnostics diagnostics_;
};

}  // namespace

std::unique_ptr<Driver> make_driver(const PropertyTable& table, DriverOptions options) {
  return std::make_unique<PopaiDriver>(table, std::move(options));
}

}  // namespace d2m::popai
