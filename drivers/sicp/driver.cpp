#include "drivers/sicp/sicp.hpp"
#include "drivers/sicp/volume_limits.hpp"

namespace d2m::sicp {
namespace {

/// A label's report does not say which label it is, so a doubled one must pass before the next is asked for.
constexpr auto pause_after_label = 30ms;

Outcome field_missing() { return {Outcome::unsupported, "the display's report does not hold this value"}; }

std::optional<Value> decode(const Property& property, ByteView data) {
  if (property.type == Type::text) return wire_text(data);
  // One example in the Philips document has FD before the source.
  if (property.is(Handling::source_block) && data.size() > 1 && byte_at(data, 0) == 0xFD) data.remove_prefix(1);
  const auto field = property.field.value_or(0);
  if (field >= data.size()) return std::nullopt;
  if (property.type == Type::count && !property.field) return big_endian(data);
  if (property.type == Type::level || property.type == Type::count) return number(byte_at(data, field));
  if (is_mute_by_volume(property)) return byte_at(data, 0) == 0;
  return property.value_of(
      to_hex(bytes_of({byte_at(data, field) & (property.is(Handling::low_nibble) ? 0x0F : 0xFF)})));
}

Bytes encode(const Property& property, const Value& value) {
  if (property.type == Type::level) return bytes_of({std::get<std::int64_t>(value)});
  if (property.type == Type::text) return encode_volume_limits(to_text(value));
  return from_hex(property.code_of(value));
}

/// The document calls 36 the report of the colour parameters, which by every other command's pattern is 37.
std::uint8_t reported_command(const Frame& frame) { return frame.command == 0x36 ? 0x37 : frame.command; }

class SicpDriver final : public Driver {
 public:
  SicpDriver(const Framing& framing, const PropertyTable& properties, DriverOptions settings)
      : Driver{properties, std::move(settings)}, framing_{framing} {}

  Step read(const Property& property) override {
    return get(property,
               [&property](const Bytes& data) { return decode(property, data) ? Outcome{} : field_missing(); });
  }

  Step write(const std::vector<Change>& changes) override {
    const auto& target = *changes.front().property;
    const auto& value = changes.front().value;
    if (target.field) return write_block(changes);
    if (target.is(Handling::source_block)) return set(target, encode(target, value).append(framing_.after_input));
    if (is_mute_by_volume(target)) return write_mute(std::get<bool>(value));
    if (target.switches_power && value == Value{false}) return switch_off();
    return set(target, encode(target, value), target.type != Type::action);
  }

  bool overhear(ByteView bytes) override {
    const auto frame = parse(bytes);
    if (frame.id != options().address) return false;
    take(to_hex(bytes_of({reported_command(frame)})), frame.data);
    return true;
  }

 private:
  Frame parse(ByteView bytes) const { return framing_.parse(bytes, options().dialect); }

  void take(const std::string& read_code, ByteView data) {
    for (const auto& candidate : table()) {
      auto value = candidate.read_code == read_code ? decode(candidate, data) : std::nullopt;
      if (!value) continue;
      if (candidate.is(Handling::remembered_for_unmute) && *value != number(0)) audible_volume_ = byte_at(data, 0);
      report(candidate, std::move(*value));
    }
  }

  /// `answer` is the command code of the reply that means success.
  Exchange exchange(ByteView message, std::uint8_t answer) const {
    return {framing_.encode_request(options().address, message, options().dialect),
            [this, id = options().address, answer](ByteView bytes, const Frames&) {
              const auto frame = parse(bytes);
              if (frame.id != id) return Match::no;
              if (frame.command != status_report) return reported_command(frame) == answer ? Match::last : Match::no;
              if (frame.data.empty()) return Match::no;
              const auto status = framing_.status_of(byte_at(frame.data, 0));
              if (status == Status::garbled) return Match::garbled;
              return status != Status::completed || answer == status_report ? Match::last : Match::no;
            }};
  }

  /// Reports all that the answer holds, then goes on with its data.
  Step get(const Property& property, std::function<Step(const Bytes& data)> next) {
    const auto message = from_hex(property.read_code);
    auto request = exchange(message, byte_at(message, 0));
    if (property.type == Type::text) request.quiet_after = pause_after_label;
    return ask(std::move(request), [this, &property, next = std::move(next)](const Frames& frames) -> Step {
      const auto frame = parse(frames.back());
      if (frame.command == status_report) {
        const auto status = byte_at(frame.data, 0);
        return Outcome{framing_.status_of(status) == Status::unsupported ? Outcome::unsupported : Outcome::refused,
                       "the display answered " + framing_.explain(status)};
      }
      take(property.read_code, frame.data);
      return next(Bytes{frame.data});
    });
  }

  Step set(const Property& property, ByteView data, bool repeatable = true) const {
    auto request = exchange(from_hex(property.write_code).append(data), status_report);
    request.repeatable = repeatable;
    return ask(std::move(request), [this](const Frames& frames) {
      const auto status = byte_at(parse(frames.back()).data, 0);
      if (framing_.status_of(status) == Status::completed) return Outcome{};
      return Outcome{Outcome::refused, "the display answered " + framing_.explain(status)};
    });
  }

  /// Writes back as many fields as were read, since models differ in how many they have.
  Step write_block(const std::vector<Change>& changes) {
    return get(*changes.front().property, [this, changes](Bytes block) -> Step {
      std::size_t placed = 0;
      for (const auto& change : changes) {
        if (*change.property->field >= block.size()) continue;
        block.replace(*change.property->field, 1, encode(*change.property, change.value));
        ++placed;
      }
      if (placed == 0) return field_missing();
      return if_ok(set(*changes.front().property, block),
                   [all = placed == changes.size()] { return all ? Outcome{} : field_missing(); });
    });
  }

  Step write_mute(bool mute) {
    return get(property("volume"), [this, mute](Bytes block) -> Step {
      if (block.empty()) return field_missing();
      if (mute == (byte_at(block, 0) == 0)) return Outcome::ok;
      if (!mute && audible_volume_ == 0) {
        return Outcome{Outcome::refused, "no earlier volume is known to restore; set the volume instead"};
      }
      return set(property("volume"), block.replace(0, 1, bytes_of({mute ? 0 : audible_volume_})));
    });
  }

  /// A second OFF has woken a real display, so it goes only to one that is on, and only once.
  Step switch_off() {
    const auto& power = property("power");
    return get(power, [this, &power](const Bytes& data) -> Step {
      if (decode(power, data) == Value{false}) return Outcome::ok;
      return set(power, encode(power, false), false);
    });
  }

  const Framing& framing_;
  int audible_volume_ = 0;
};

}  // namespace

std::unique_ptr<Driver> make_driver(const Framing& framing, const PropertyTable& table, DriverOptions options) {
  return std::make_unique<SicpDriver>(framing, table, std::move(options));
}

}  // namespace d2m::sicp
