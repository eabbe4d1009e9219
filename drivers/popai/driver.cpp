#include <list>
#include <set>

#include "drivers/popai/framing.hpp"
#include "drivers/popai/popai.hpp"
#include "model/text.hpp"

namespace d2m::popai {
namespace {

/// A bulk answer has no end marker. This is several frames' time at 9600 baud, with room for a serial server.
constexpr auto bulk_silence = 150ms;
constexpr std::size_t most_diagnostics = 64;
/// Without a checksum, noise can make up an id. One that stays away for this many reads of the diagnostics is dropped.
constexpr std::int64_t most_rounds_unseen = 3;

struct Diagnostic {
  Property property;
  std::int64_t rounds_unseen = 0;
};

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

Value decode(const Property& property, ByteView data) {
  if (property.type == Type::level || property.type == Type::count) return big_endian(data);
  return property.value_of(to_hex(data, ""));
}

class PopaiDriver final : public Driver {
 public:
  using Driver::Driver;

  Step read(const Property& property) override {
    if (property.is(Handling::diagnostic_group)) return read_diagnostics();
    const auto id = from_hex(property.read_code);
    const auto states_it = [id](const Frame& frame) {
      const auto statement = statement_in(frame);
      return statement && statement->id == id ? Match::last : Match::no;
    };
    return send(exchange(query, id, states_it), [this](const Frames& frames) {
      take(*statement_in(parse(frames.back())));
      return Outcome::ok;
    });
  }

  Step poll(const Property& property) override {
    if (property.switches_power || property.is(Handling::diagnostic_group)) return read(property);
    const auto group = std::exchange(first_poll_, false) ? Group::all : group_of(property.name);
    // For the few status values, single queries take less of the line than a group and the silence that ends it.
    const bool single = group != Group::all && property.poll == Poll::status;
    if (single || refused_groups_.contains(group) || outside_their_group_.contains(&property)) return read(property);

    return after(read_group(group), [this, &property, group](const Outcome& outcome) -> Step {
      if (outcome.status == Outcome::ok && last_group_.contains(&property)) return Outcome::ok;
      return if_ok(read(property), [this, &property, group, answered = outcome.status == Outcome::ok] {
        if (!answered) refused_groups_.insert(group);
        if (answered && group != Group::all) outside_their_group_.insert(&property);
        return Outcome::ok;
      });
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
    const auto& [target, value, continued, present] = changes.front();
    if (target->is(Handling::renewed_at_start)) notifications_wanted_ = std::get<bool>(value);
    const auto data =
        target->type == Type::level ? bytes_of({std::get<std::int64_t>(value)}) : from_hex(target->code_of(value));
    return command(from_hex(target->write_code), data, target->type != Type::action);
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
      if (frame.kind != Kind::nak) return accepted(frames);
      const bool unknown = Nak{byte_at(frame.id, 0)} == Nak::unknown_property;
      return Outcome{unknown ? Outcome::unsupported : Outcome::refused, "the display answered " + explain_nak(frame)};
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
      take({ack.id, ack.data});
      return Outcome{Outcome::refused, "the display acknowledged another value"};
    });
  }

  Step read_group(Group group) {
    auto request = exchange(bulk_query, bytes_of({static_cast<int>(group)}),
                            [](const Frame& frame) { return statement_in(frame) ? Match::part : Match::no; });
    request.ends_when_quiet = bulk_silence;
    return send(std::move(request), [this](const Frames& frames) {
      last_group_.clear();
      for (const auto& frame : frames) last_group_.insert(take(*statement_in(parse(frame))));
      return Outcome::ok;
    });
  }

  Step read_diagnostics() {
    return if_ok(read_group(Group::diagnostic), [this] {
      std::int64_t present = 0;
      for (auto& diagnostic : diagnostics_) {
        if (diagnostic.rounds_unseen++ == most_rounds_unseen) report(diagnostic.property, {}, Reading::missing);
        if (diagnostic.rounds_unseen <= most_rounds_unseen) ++present;
      }
      report(property("diagnostic_count"), present);
      return Outcome::ok;
    });
  }

  const Property* take(const Statement& statement) {
    const auto* about = property_with(to_hex(statement.id, ""));
    if (about != nullptr) report(*about, decode(*about, statement.value));
    return about;
  }

  const Property* property_with(const std::string& code) {
    if (const auto* known = find_by_read_code(table(), code)) return known;
    for (auto& diagnostic : diagnostics_) {
      if (diagnostic.property.read_code != code) continue;
      diagnostic.rounds_unseen = 0;
      return &diagnostic.property;
    }
    if (diagnostics_.size() == most_diagnostics) return nullptr;
    return &diagnostics_.emplace_back(Diagnostic{count("diagnostic_" + lower(code)).read(code)}).property;
  }

  bool notifications_wanted_ = options().auto_notification;
  bool first_poll_ = true;
  std::set<Group> refused_groups_;
  std::set<const Property*> outside_their_group_;
  std::set<const Property*> last_group_;
  std::list<Diagnostic> diagnostics_;
};

}  // namespace

std::unique_ptr<Driver> make_driver(const PropertyTable& table, DriverOptions options) {
  return std::make_unique<PopaiDriver>(table, std::move(options));
}

}  // namespace d2m::popai
