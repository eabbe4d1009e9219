#include <fmt/core.h>

#include <algorithm>

#include "drivers/k_ascii/framing.hpp"
#include "drivers/k_ascii/k_ascii.hpp"
#include "model/text.hpp"

namespace d2m::k_ascii {
namespace {

/// Where a field letter's two digits stand in "MM-DD" or "HH:MM:SS".
std::optional<std::size_t> clock_offset(const Property& property, char letter) {
  const auto index = std::string_view{property.name == "date" ? "MD" : "HMS"}.find(letter);
  return index == std::string_view::npos ? std::nullopt : std::optional{index * 3};
}

class KAsciiSimulator final : public SimulatedDisplay {
 public:
  KAsciiSimulator(const PropertyTable& properties, SimulatorOptions settings)
      : SimulatedDisplay{properties, std::move(settings)} {
    preset("temperature", number(38));
    preset("operating_hours", number(123456));
    preset("model", "SYKJ-9800");
    preset("mac_address", "b0:c5:ca:70:1e:eb");
    preset("protocol_version", "1.0");
    preset("date", "01-01");
    preset("time", "12:00:00");
  }

  Bytes refuse_for_now(ByteView request) override {
    return is_on() && parse_request(request).id == address() ? encode(address(), 'n') : Bytes{};
  }

  Bytes reworded(Bytes reply) override {
    Bytes lines;
    for (const auto frame : split(ByteView{reply}.substr(0, reply.size() - 1), '\r')) {
      lines += fmt::format("K{} {} ", frame.substr(1, 2), frame[3]);
      // A space before a piece of the name would be part of it.
      if (frame.size() > 4) lines += fmt::format("{}{}{} OK", frame[4], is_digit(frame[4]) ? "" : " ", frame.substr(5));
      lines += '\r';
    }
    return lines;
  }

 private:
  Bytes answer(ByteView bytes, TimePoint now) override {
    const auto request = parse_request(bytes);
    const bool broadcast = request.id == everyone && request.type == 's';
    if (request.id != address() && !broadcast) return {};
    if (!is_on() && (request.type != 's' || request.command != 'A')) return {};

    if (request.type == 'g') return get(Bytes{request.command}, request.value);
    const bool accepted = set(request.command + Bytes{request.value}, now);
    return broadcast && address() != 1 ? Bytes{} : encode(address(), accepted ? 'y' : 'n');
  }

  bool set(ByteView body, TimePoint now) {
    const bool digit_key = body.starts_with('T');
    const auto* property =
        writable_by(digit_key ? ByteView{find_property(table(), "key")->write_code} : body.substr(0, 1));
    if (property == nullptr) return false;
    const auto code = digit_key ? body : body.substr(1);

    if (property->type == Type::level) return set_level(*property, code, now);
    if (property->type == Type::text) return set_clock(*property, code, now);
    return apply_code(*property, code, now);
  }

  bool set_level(const Property& property, ByteView code, TimePoint now) {
    auto wanted = parse_integer(code).value_or(-1);
    if (property.name == "volume" && (wanted == 200 || wanted == 201)) {
      wanted = std::clamp(level_of("volume") + (wanted == 201 ? 1 : -1), property.min, property.max);
    }
    return apply_level(property, wanted, now);
  }

  bool set_clock(const Property& property, ByteView code, TimePoint now) {
    const auto offset = clock_offset(property, code[0]);
    const auto wanted =
        offset ? property.parse(to_text(value(property.name)).replace(*offset, 2, code.substr(1))) : std::nullopt;
    if (wanted) store(property.name, *wanted, now);
    return wanted.has_value();
  }

  Bytes get(ByteView command, ByteView argument) const {
    const auto* property = readable_by(command);
    if (property == nullptr) return encode(address(), 'n');
    const auto& current = value(property->name);
    const auto reply = [&](ByteView text) { return encode(address(), 'r', fmt::format("{}{:3.3}", command, text)); };

    if (property->name == "operating_hours") {
      return in_parts('o', "", fmt::format("{:06}", std::get<std::int64_t>(current) % 1000000), 3, 3);
    }
    if (property->name == "model") return in_parts('r', "", (to_text(current) + Bytes(12, '\0')).substr(0, 12), 3, 3);
    if (property->name == "mac_address") return in_parts('r', "s", to_text(current), 2, 3);
    if (property->parse != nullptr) {
      const auto offset = clock_offset(*property, argument[0]);
      return offset ? reply(argument[0] + to_text(current).substr(*offset, 2)) : encode(address(), 'n');
    }
    if (const auto* amount = std::get_if<std::int64_t>(&current)) return reply(fmt::format("{:03}", *amount));
    return reply(property->type == Type::text ? to_text(current) : property->code_of(current));
  }

  Bytes in_parts(char type, ByteView prefix, const std::string& text, std::size_t width, std::size_t stride) const {
    Bytes frames;
    for (std::size_t at = 0; at < text.size(); at += stride) {
      frames += encode(address(), type, fmt::format("{}{}{}", prefix, at / stride + 1, text.substr(at, width)));
    }
    return frames;
  }
};

}  // namespace

std::unique_ptr<SimulatedDisplay> make_simulator(const PropertyTable& table, SimulatorOptions options) {
  return std::make_unique<KAsciiSimulator>(table, std::move(options));
}

}  // namespace d2m::k_ascii
