#include "drivers/samsung_mdc/framing.hpp"
#include "drivers/samsung_mdc/samsung_mdc.hpp"
#include "model/text.hpp"

namespace d2m::samsung_mdc {
namespace {

constexpr auto reconnect_after_power_on = 10s;
constexpr auto wait_in_secured_mode = 1min;
constexpr int ticks_per_hour = 6;

Value gravest_fault(ByteView health) {
  for (const auto& [token, place] : fault_fields) {
    if (place < health.size() && health[place] == 1) return std::string{token};
  }
  return "ok";
}

std::optional<Value> decode(const Property& property, ByteView data) {
  if (property.type == Type::text) return wire_text(data);
  const auto field = property.field.value_or(0);
  if (field >= data.size()) return std::nullopt;
  if (property.is(Handling::gravest_fault)) return gravest_fault(data);
  if (property.is(Handling::ten_minute_ticks)) return big_endian(data) / ticks_per_hour;
  if (byte_at(data, field) == not_available) return std::nullopt;
  if (property.is(Handling::signed_byte)) return number(static_cast<std::int8_t>(byte_at(data, field)));
  if (property.type == Type::level || property.type == Type::count) return number(byte_at(data, field));
  return property.value_of(to_hex(data.substr(field, 1)));
}

class SamsungDriver final : public Driver {
 public:
  using Driver::Driver;

  Step read(const Property& property) override {
    return send(exchange(property.read_code, {}), [this, &property](const Frame& frame) {
      take(frame);
      if (decode(property, frame.data) || property.is(Handling::unknown_at_times)) return Outcome{};
      return Outcome{Outcome::unsupported, "the display says that this value is not available"};
    });
  }

  /// One status reply saves three requests.
  Step poll(const Property& property) override {
    if (!status_works_ || !lists(status_fields, property.name)) return read(property);
    const auto status = send(exchange(status_code, {}), [this, &property](const Frame& frame) {
      return take_status(frame.data, &property) ? Outcome::ok : Outcome::unsupported;
    });
    return after(status, [this, &property](const Outcome& outcome) -> Step {
      if (outcome.status == Outcome::ok) return outcome;
      return if_ok(read(property), [this] {
        status_works_ = false;
        return Outcome::ok;
      });
    });
  }

  Step prepare() override {
    status_works_ = true;
    return Outcome::ok;
  }

  Step write(const std::vector<Change>& changes) override {
    const auto& target = *changes.front().property;
    const auto& value = changes.front().value;
    if (target.is(Handling::code_by_signal)) return try_codes(target, to_text(value), 0, {});
    const auto data =
        target.type == Type::level ? bytes_of({std::get<std::int64_t>(value)}) : from_hex(target.code_of(value));
    if (!target.field) return set(target, data);
    return send(exchange(target.read_code, {}), [this, &target, data](const Frame& frame) -> Step {
      if (frame.data.size() <= *target.field) return Outcome{Outcome::unsupported, "the display's reply is too short"};
      return set(target, Bytes{frame.data}.replace(*target.field, 1, data));
    });
  }

  bool overhear(ByteView bytes) override {
    if (bytes == secured_greeting) {
      reject(
          {"the display is in Samsung's secured mode (TLS and a PIN), which is not supported; switch Secured "
           "Protocol off in its menu, or use RS-232",
           wait_in_secured_mode});
      return false;
    }
    const auto frame = parse(bytes);
    // A late answer may be the acknowledgement of a write, which only repeats the request. So nothing is taken.
    return frame.id == options().address;
  }

 private:
  void take(const Frame& frame) {
    for (const auto& candidate : table()) {
      if (candidate.read_code != frame.code) continue;
      if (auto value = decode(candidate, frame.data)) {
        report(candidate, std::move(*value));
      } else if (candidate.is(Handling::unknown_at_times)) {
        report(candidate, {}, Reading::unknown);
      }
    }
  }

  /// True if nothing more is to be learned about the wanted property.
  bool take_status(ByteView data, const Property* wanted) {
    bool found = false;
    for (std::size_t i = 0; i < status_fields.size() && i < data.size(); ++i) {
      const auto& about = property(status_fields.at(i));
      const auto value = decode(about, data.substr(i, 1));
      if (value) report(about, *value);
      // In standby, mute always reads as on.
      if (i == 0 && value == Value{false}) return true;
      found = found || (value && &about == wanted);
    }
    return found;
  }

  Exchange exchange(std::string_view code, ByteView data) const {
    return {encode({Frame::request, options().address, std::string{code}, data}),
            [id = options().address, code = std::string{code}](ByteView bytes, const Frames&) {
              if (bytes == secured_greeting) return Match::no;
              const auto frame = parse(bytes);
              return frame.id == id && frame.code == code ? Match::last : Match::no;
            }};
  }

  static Step send(Exchange request, std::function<Step(const Frame&)> acknowledged) {
    return ask(std::move(request), [acknowledged = std::move(acknowledged)](const Frames& frames) -> Step {
      const auto frame = parse(frames.back());
      if (frame.kind == Frame::ack) return acknowledged(frame);
      return Outcome{Outcome::refused, "the display answered NAK " + to_hex(frame.data)};
    });
  }

  Step set(const Property& target, const Bytes& data) {
    auto request = exchange(target.write_code, data);
    request.repeatable = target.type != Type::action;
    if (target.switches_power && data == "\x01") request.reconnect_after = reconnect_after_power_on;
    return send(std::move(request), [](const Frame&) { return Outcome::ok; });
  }

  /// Which of a token's codes is right depends on the signal, so a refusal leads to the next.
  Step try_codes(const Property& target, const std::string& token, std::size_t from, const Outcome& so_far) {
    while (from < target.options.size() && target.options[from].token != token) ++from;
    if (from == target.options.size()) return so_far;
    return after(
        set(target, from_hex(target.options[from].code)), [this, &target, token, from](const Outcome& outcome) {
          return outcome.status == Outcome::refused ? try_codes(target, token, from + 1, outcome) : Step{outcome};
        });
  }

  bool status_works_ = true;
};

}  // namespace

std::unique_ptr<Driver> make_driver(const PropertyTable& table, DriverOptions options) {
  return std::make_unique<SamsungDriver>(table, std::move(options));
}

}  // namespace d2m::samsung_mdc
