#include <fmt/core.h>

#include <array>

#include "drivers/k_ascii/framing.hpp"
#include "drivers/k_ascii/k_ascii.hpp"
#include "model/text.hpp"

namespace d2m::k_ascii {
namespace {

Outcome refusal() { return {Outcome::refused, "the display answered n (invalid command)"}; }

/// An answer of numbered frames: each is the type letter, the prefix, its number from 1, then a piece of the value.
struct Parts {
  std::string_view property;
  char type;
  std::string_view prefix;
  std::size_t count;
  std::string_view separator;
};

constexpr std::array<Parts, 3> answers_in_parts{{
    {"operating_hours", 'o', "", 2, ""},
    {"model", 'r', "", 4, ""},
    {"mac_address", 'r', "s", 6, ":"},
}};

/// Date and time are read and written one field at a time: a letter and two digits.
struct ClockFields {
  std::string_view letters;
  char separator;
};

std::optional<ClockFields> clock_fields(const Property& property) {
  if (property.is(Handling::date)) return ClockFields{"MD", '-'};
  if (property.is(Handling::time)) return ClockFields{"HMS", ':'};
  return std::nullopt;
}

std::optional<Value> decode(const Property& property, ByteView value) {
  if (property.type == Type::text) return wire_text(value);
  if (property.type != Type::level && property.type != Type::count) return property.value_of(value);
  const auto parsed = parse_integer(value);
  return parsed ? std::optional<Value>{*parsed} : std::nullopt;
}

class KAsciiDriver final : public Driver {
 public:
  using Driver::Driver;

  Step read(const Property& property) override {
    if (const auto fields = clock_fields(property)) return read_clock(property, *fields, {});
    if (const auto* parts = parts_of(property)) return read_parts(property, *parts);
    const auto is_answer = [&property](const Frame& frame, std::size_t) {
      const bool answer =
          frame.type == 'r' && frame.body.starts_with(property.read_code) && decode(property, frame.body.substr(1));
      return answer ? Match::last : Match::no;
    };
    return get(property.read_code + "000", is_answer, [this, &property](const Frames& frames) {
      report(property, *decode(property, parse(frames.back()).body.substr(1)));
      return Outcome::ok;
    });
  }

  Step write(const std::vector<Change>& changes) override {
    const auto& [target, value, continued, present] = changes.front();
    if (target->is(Handling::local_time)) return sync_clock();
    if (target->is(Handling::date)) return write_date(to_text(value));
    if (target->is(Handling::time)) return write_time(to_text(value));
    if (target->type == Type::level) {
      return set(fmt::format("{}{:03}", target->write_code, std::get<std::int64_t>(value)));
    }
    const auto& code = target->code_of(value);
    return set(code.size() == 4 ? code : target->write_code + code, target->type != Type::action);
  }

  bool overhear(ByteView bytes) override {
    const auto frame = parse(bytes);
    if (frame.id != options().address) return false;
    for (const auto& candidate : table()) {
      const bool whole_value = candidate.readable() && !clock_fields(candidate) && parts_of(candidate) == nullptr;
      if (frame.type != 'r' || !whole_value || !frame.body.starts_with(candidate.read_code)) continue;
      if (auto value = decode(candidate, frame.body.substr(1))) report(candidate, std::move(*value));
    }
    return true;
  }

 private:
  using IsAnswer = std::function<Match(const Frame&, std::size_t earlier)>;

  static const Parts* parts_of(const Property& property) {
    for (const auto& parts : answers_in_parts) {
      if (parts.property == property.name) return &parts;
    }
    return nullptr;
  }

  Step request(char type, ByteView body, bool repeatable, IsAnswer is_answer, Step::Continuation accepted) {
    const int id = options().address;
    auto match = [id, is_answer = std::move(is_answer)](ByteView bytes, const Frames& earlier) {
      const auto frame = parse(bytes);
      if (frame.id.value_or(id) != id) return Match::no;
      return frame.type == 'n' ? Match::last : is_answer(frame, earlier.size());
    };
    return ask({encode(id, type, body), std::move(match), repeatable},
               [accepted = std::move(accepted)](const Frames& frames) {
                 return parse(frames.back()).type == 'n' ? Step{refusal()} : accepted(frames);
               });
  }

  Step get(ByteView body, IsAnswer is_answer, Step::Continuation accepted) {
    return request('g', body, true, std::move(is_answer), std::move(accepted));
  }

  Step set(ByteView body, bool repeatable = true) {
    return request(
        's', body, repeatable,
        [](const Frame& frame, std::size_t) { return frame.type == 'y' ? Match::last : Match::no; },
        [](const Frames&) { return Outcome::ok; });
  }

  Step read_parts(const Property& property, const Parts& parts) {
    const auto is_next_part = [&parts](const Frame& frame, std::size_t earlier) {
      if (frame.type != parts.type || !frame.body.starts_with(fmt::format("{}{}", parts.prefix, earlier + 1))) {
        return Match::no;
      }
      return earlier + 1 == parts.count ? Match::last : Match::part;
    };
    return get(property.read_code + "000", is_next_part, [this, &property, &parts](const Frames& frames) {
      std::vector<std::string> pieces;
      for (const auto& frame : frames) pieces.emplace_back(parse(frame).body.substr(parts.prefix.size() + 1));
      report(property, *decode(property, join(pieces, parts.separator)));
      return Outcome::ok;
    });
  }

  Step read_clock(const Property& property, ClockFields fields, std::string so_far) {
    if (fields.letters.empty()) {
      report(property, std::move(so_far));
      return Outcome::ok;
    }
    const auto head = property.read_code + fields.letters.front();
    const auto is_field = [head](const Frame& frame, std::size_t) {
      const bool field = frame.type == 'r' && scan_pattern(frame.body, head + "##").kind == Scan::frame;
      return field ? Match::last : Match::no;
    };
    if (!so_far.empty()) so_far += fields.separator;
    fields.letters.remove_prefix(1);
    return get(head + "00", is_field, [this, &property, fields, so_far](const Frames& frames) {
      return read_clock(property, fields, so_far + std::string{parse(frames.back()).body.substr(2)});
    });
  }

  Step write_date(const std::string& date) {
    const auto month = property("date").write_code + "M" + date.substr(0, 2);
    const auto day = property("date").write_code + "D" + date.substr(3, 2);
    return after(set(month), [this, month, day](const Outcome& outcome) -> Step {
      if (outcome.status == Outcome::ok) return set(day);
      // A display whose day is the 31st may refuse a shorter month until the day has changed.
      if (outcome.status == Outcome::refused) return if_ok(set(day), [this, month] { return set(month); });
      return outcome;
    });
  }

  Step write_time(const std::string& time, std::size_t field = 0) {
    if (field == 3) return Outcome::ok;
    return if_ok(set(property("time").write_code + "HMS"[field] + time.substr(field * 3, 2)),
                 [this, time, field] { return write_time(time, field + 1); });
  }

  Step sync_clock() {
    const auto today = options().local_time();
    return if_ok(write_date(fmt::format("{:02}-{:02}", today.tm_mon + 1, today.tm_mday)), [this] {
      const auto now = options().local_time();
      return write_time(fmt::format("{:02}:{:02}:{:02}", now.tm_hour, now.tm_min, std::min(now.tm_sec, 59)));
    });
  }
};

}  // namespace

std::unique_ptr<Driver> make_driver(const PropertyTable& table, DriverOptions options) {
  return std::make_unique<KAsciiDriver>(table, std::move(options));
}

}  // namespace d2m::k_ascii
