#include <fmt/core.h>

#include <array>

#include "drivers/k_ascii/clock.hpp"
#include "drivers/k_ascii/framing.hpp"
#include "drivers/k_ascii/k_ascii.hpp"
#include "drivers/loose_reply.hpp"
#include "model/text.hpp"

namespace d2m::k_ascii {
namespace {

/// An answer of numbered frames: each is the type letter, the prefix, its number from 1, then a piece of the value.
struct Parts {
  std::string_view property;
  char type;
  std::string_view prefix;
  std::size_t count;
  std::size_t width;
  std::string_view separator;
  bool anonymous = false;
};

constexpr std::array<Parts, 3> answers_in_parts{{
    {"operating_hours", 'o', "", 2, 3, ""},
    {"model", 'r', "", 4, 3, "", true},
    {"mac_address", 'r', "s", 6, 2, ":"},
}};

const Parts* parts_of(const Property& property) {
  const auto* found = std::ranges::find(answers_in_parts, property.name, &Parts::property);
  return found == answers_in_parts.end() ? nullptr : found;
}

/// The piece of a value that follows this head, as in `s1b0` or `qH08`.
std::optional<Bytes> piece_after(ByteView head, const Frame& frame, std::size_t width) {
  auto text = frame.value;
  if (frame.command != head[0] || !loose::skip(text, head.substr(1))) return std::nullopt;
  const bool in_place = text.size() == width || (text.size() > width && text[width] == ' ');
  const auto piece = in_place ? text.substr(0, width) : loose::first_word(text);
  return piece.size() == width ? std::optional{Bytes{piece}} : std::nullopt;
}

std::optional<Bytes> part_in(const Frame& frame, const Parts& parts, std::size_t index) {
  if (frame.type != parts.type) return std::nullopt;
  return piece_after(fmt::format("{}{}", parts.prefix, index + 1), frame, parts.width);
}

bool states(const Frame& frame, const Property& property) {
  return frame.type == 'r' && property.read_code == Bytes{frame.command};
}

/// The command letter and the value.
Bytes body_for(const Change& change) {
  const auto& target = *change.property;
  if (target.type == Type::level)
    return fmt::format("{}{:03}", target.write_code, std::get<std::int64_t>(change.value));
  const auto& code = target.code_of(change.value);
  return code.size() == 4 ? code : target.write_code + code;
}

class KAsciiDriver final : public Driver, private Clock::Fields {
 public:
  using Driver::Driver;

  Step read(const Property& property) override {
    if (is_clock(property)) return clock().read(property);
    if (const auto* parts = parts_of(property)) return read_parts(property, *parts);
    const auto is_answer = [&property](const Frame& frame, std::size_t) {
      if (!states(frame, property)) return Match::no;
      return loose::value_in(property, frame.value) ? Match::last : Match::garbled;
    };
    return send(exchange('g', property.read_code + "000", is_answer), [this, &property](const Frames& frames) {
      const auto text = parse_reply(frames.back())->value;
      auto value = loose::value_in(property, text);
      if (!value) return loose::no_value(property, text);
      report(property, std::move(*value));
      return Outcome{};
    });
  }

  Step write(const std::vector<Change>& changes) override {
    const auto& change = changes.front();
    const auto& target = *change.property;
    if (target.is(Handling::local_time)) return clock().sync();
    if (target.is(Handling::date)) return clock().write_date(to_text(change.value));
    if (target.is(Handling::time)) return clock().write_time(to_text(change.value));
    return set(body_for(change), target.type != Type::action);
  }

  std::optional<Bytes> broadcast(const Change& change) const override {
    if (!loose::suits_broadcast(*change.property)) return std::nullopt;
    return encode(everyone, 's', body_for(change));
  }

  bool overhear(ByteView bytes) override {
    const auto frame = *parse_reply(bytes);
    if (frame.id != options().address) return false;
    for (const auto& candidate : table()) {
      if (!states(frame, candidate) || is_clock(candidate) || parts_of(candidate) != nullptr) continue;
      if (auto value = loose::value_in(candidate, frame.value)) report(candidate, std::move(*value));
    }
    return true;
  }

 private:
  using IsAnswer = std::function<Match(const Frame&, std::size_t earlier)>;

  static bool is_clock(const Property& property) { return property.is(Handling::date) || property.is(Handling::time); }

  Clock clock() { return {*this, property("date"), property("time")}; }

  Exchange exchange(char type, ByteView body, IsAnswer is_answer) const {
    const int id = options().address;
    // A bare n may be the tail of a neighbour's damaged reply, and must not pass for a sign of life.
    const bool needs_id = !options().alone && type == 'g' && body.starts_with(property("power").read_code);
    return {encode(id, type, body),
            [id, needs_id, is_answer = std::move(is_answer)](ByteView bytes, const Frames& earlier) {
              const auto frame = *parse_reply(bytes);
              if (frame.id ? *frame.id != id : needs_id) return Match::no;
              return frame.type == 'n' ? Match::last : is_answer(frame, earlier.size());
            }};
  }

  static Step send(Exchange request, Step::Continuation accepted) {
    return ask(std::move(request), [accepted = std::move(accepted)](const Frames& frames) -> Step {
      if (parse_reply(frames.back())->type != 'n') return accepted(frames);
      return Outcome{Outcome::refused, "the display answered n (invalid command)"};
    });
  }

  Step set(ByteView body, bool repeatable) {
    auto request = exchange(
        's', body, [](const Frame& frame, std::size_t) { return frame.type == 'y' ? Match::last : Match::no; });
    request.repeatable = repeatable;
    request.anonymous = true;
    return send(std::move(request), [](const Frames&) { return Outcome::ok; });
  }

  Step read_parts(const Property& property, const Parts& parts) {
    auto request = exchange('g', property.read_code + "000", [&parts](const Frame& frame, std::size_t earlier) {
      if (!part_in(frame, parts, earlier)) return Match::no;
      return earlier + 1 == parts.count ? Match::last : Match::part;
    });
    request.anonymous = parts.anonymous;
    return send(std::move(request), [this, &property, &parts](const Frames& frames) {
      std::vector<std::string> pieces;
      pieces.reserve(frames.size());
      for (const auto& frame : frames) pieces.push_back(*part_in(*parse_reply(frame), parts, pieces.size()));
      const auto whole = join(pieces, parts.separator);
      const auto amount = parse_integer(whole);
      if (property.type != Type::text && !amount) return loose::no_value(property, whole);
      report(property, property.type == Type::text ? Value{wire_text(whole)} : Value{*amount});
      return Outcome{};
    });
  }

  Step read_field(const Bytes& head, std::function<Step(const Bytes&)> next) override {
    const auto is_field = [head](const Frame& frame, std::size_t) {
      const auto digits = frame.type == 'r' ? piece_after(head, frame, 2) : std::nullopt;
      return digits && std::ranges::all_of(*digits, is_digit) ? Match::last : Match::no;
    };
    return send(exchange('g', head + "00", is_field), [head, next = std::move(next)](const Frames& frames) {
      return next(*piece_after(head, *parse_reply(frames.back()), 2));
    });
  }

  Step write_field(const Bytes& body) override { return set(body, true); }
  void stated(const Property& row, const std::string& value) override { report(row, value); }
  std::tm local_time() const override { return options().local_time(); }
};

}  // namespace

std::unique_ptr<Driver> make_driver(const PropertyTable& table, DriverOptions options) {
  return std::make_unique<KAsciiDriver>(table, std::move(options));
}

}  // namespace d2m::k_ascii
