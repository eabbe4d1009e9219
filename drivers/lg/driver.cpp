#include <fmt/core.h>

#include "drivers/lg/framing.hpp"
#include "drivers/lg/lg.hpp"
#include "model/text.hpp"

namespace d2m::lg {
namespace {

std::optional<Value> decode(const Property& property, ByteView data) {
  if (property.is(Handling::dotted_version) && data.size() == 6) {
    return fmt::format("{}.{}.{}", data.substr(0, 2), data.substr(2, 2), data.substr(4));
  }
  if (property.type == Type::text) return wire_text(data);
  if (property.field) data = data.substr(std::min(*property.field * 2, data.size()), 2);
  const auto amount = parse_integer(data, 16);
  // A longer answer is to another command that ends in the same letter.
  if (!amount || *amount < 0 || (data.size() > 2 && !property.is(Handling::wide_number))) return std::nullopt;
  if (property.type == Type::level || property.type == Type::count) return *amount;
  return property.value_of(fmt::format("{:02x}", *amount));
}

Bytes data_for(const Property& property, const Value& value) {
  if (property.type == Type::level) return fmt::format("{:02x}", std::get<std::int64_t>(value));
  if (property.type != Type::text) return property.code_of(value);
  const auto layout = to_text(value);
  const auto sizes = split(layout, 'x');
  return fmt::format("{:x}{:x}", *parse_integer(sizes[0]), *parse_integer(sizes[1]));
}

class LgDriver final : public Driver {
 public:
  using Driver::Driver;

  Step read(const Property& property) override {
    if (property.is(Handling::asked_by_part))
      return read_fault(property, 1, Outcome{Outcome::refused, "the display answered NG"});
    const auto fits = [&property](ByteView data) { return decode(property, data).has_value(); };
    return send(exchange(property.read_code, "ff", fits), property.read_code, [this, &property](ByteView data) {
      report(property, *decode(property, data));
      return Outcome::ok;
    });
  }

  Step write(const std::vector<Change>& changes) override {
    const auto& target = *changes.front().property;
    auto request = exchange(target.write_code, data_for(target, changes.front().value), [](ByteView) { return true; });
    request.repeatable = target.type != Type::action;
    request.quiet_after = target.pause_after_write;
    return send(std::move(request), target.write_code, [](ByteView) { return Outcome::ok; });
  }

  /// One letter does not say which property a late reply is about.
  bool overhear(ByteView bytes) override { return parse_reply(bytes).id == options().address; }

 private:
  Exchange exchange(const std::string& code, ByteView data, std::function<bool(ByteView)> fits) const {
    return {encode(Request{code, options().address, data}, options().dialect.id_digits),
            [id = options().address, code, fits = std::move(fits)](ByteView bytes, const Frames&) {
              const auto reply = parse_reply(bytes);
              if (reply.id != id || reply.letter != code[1]) return Match::no;
              const auto prefix = sub_command(code);
              const bool answer = lower(reply.data).starts_with(prefix) && fits(reply.data.substr(prefix.size()));
              return answer || !reply.accepted ? Match::last : Match::no;
            }};
  }

  static Step send(Exchange request, const std::string& code, std::function<Step(ByteView)> accepted) {
    return ask(std::move(request),
               [skip = sub_command(code).size(), accepted = std::move(accepted)](const Frames& frames) -> Step {
                 const auto reply = parse_reply(frames.back());
                 if (reply.accepted) return accepted(reply.data.substr(skip));
                 return Outcome{Outcome::refused, fmt::format("the display answered NG {}", reply.data)};
               });
  }

  /// Asks about each part in turn. A model may lack some.
  Step read_fault(const Property& fault, std::size_t part, const Outcome& so_far) {
    if (part == fault.options.size()) {
      if (so_far.status == Outcome::ok) report(fault, "ok");
      return so_far;
    }
    const auto& code = fault.options[part].code;
    const auto check = send(exchange(code, "ff", [](ByteView) { return true; }), code, [](ByteView data) {
      return parse_integer(data, 16) == 0 ? Outcome::unfinished : Outcome::ok;
    });
    return after(check, [this, &fault, part, so_far](const Outcome& outcome) -> Step {
      if (outcome.status == Outcome::timeout) return outcome;
      if (outcome.status != Outcome::unfinished)
        return read_fault(fault, part + 1, outcome.status == Outcome::ok ? outcome : so_far);
      report(fault, fault.options[part].token);
      return Outcome::ok;
    });
  }
};

}  // namespace

std::unique_ptr<Driver> make_driver(const PropertyTable& table, DriverOptions options) {
  return std::make_unique<LgDriver>(table, std::move(options));
}

}  // namespace d2m::lg
