#include <fmt/core.h>

#include "drivers/text_protocol/template.hpp"
#include "drivers/text_protocol/text_protocol.hpp"
#include "model/text.hpp"

namespace d2m::text_protocol {
namespace {

/// Reads the same file as the driver, so it shows that a file is consistent, not that it is right.
class TextSimulator final : public SimulatedDisplay {
 public:
  TextSimulator(const Syntax& syntax, const PropertyTable& properties, SimulatorOptions settings)
      : SimulatedDisplay{properties, std::move(settings)}, syntax_{syntax} {
    for (const auto& property : properties) {
      if (property.type == Type::text) preset(property.name, "SIMULATED");
    }
  }

  Bytes refuse_for_now(ByteView request) override {
    const auto line = syntax_.request_line(request);
    const auto concerns = [&](const Property& property) { return reads(property, line) || writes(property, line); };
    return std::ranges::any_of(table(), concerns) ? terminated(not_now()) : Bytes{};
  }

  /// As a BenQ W1100 does: padded, with a line ending for a terminator, and a refusal without its start.
  Bytes reworded(Bytes reply) override {
    Bytes line{syntax_.reply_line(reply)};
    const bool refusal = line == not_now() || line == refused() || line == unsupported();
    if (refusal && std::ranges::any_of(line, is_alphanumeric) && line.starts_with(syntax_.reply_start))
      line.erase(0, syntax_.reply_start.size());
    if (const auto sign = line.find('=', syntax_.reply_start.size()); sign != Bytes::npos) line.insert(sign + 1, " ");
    return line + " " + (lists(syntax_.reply_terminator, '\r') ? syntax_.reply_terminator : "\r\n");
  }

  Bytes behind_prompt(ByteView request) override {
    return request.ends_with('\r') ? fmt::format(">{}\r\r\n", trim(request)) : SimulatedDisplay::behind_prompt(request);
  }

 private:
  Bytes answer(ByteView request, TimePoint now) override {
    return terminated(obey(syntax_.request_line(request), now));
  }

  Bytes obey(ByteView line, TimePoint now) {
    Bytes refusal;
    for (const auto& property : table()) {
      const bool asked = reads(property, line);
      if (!asked && !writes(property, line)) continue;
      if (lacks(property)) return unsupported();
      const bool awake = is_on() || (asked ? property.polled_in_standby : property.switches_power);
      refusal = awake ? refused() : not_now();
      if (!awake) continue;
      if (asked)
        return will_state(property) && !has_no_code(property, value(property.name)) ? state_of(property) : refusal;
      if (const auto wanted = wanted_by(property, line); wanted && set(property, *wanted, now))
        return acknowledgement(property, *wanted);
    }
    return refusal;
  }

  bool reads(const Property& property, ByteView line) const {
    return property.readable() && filled(property.read_code).match(line);
  }

  bool writes(const Property& property, ByteView line) const {
    const auto fits = [&](const Option& own) { return filled(own.code).match(line).has_value(); };
    return property.writable() &&
           (filled(property.write_code).match(line) || std::ranges::any_of(property.own_writes, fits));
  }

  std::optional<Value> wanted_by(const Property& property, ByteView line) const {
    for (const auto& [token, request] : property.own_writes) {
      const auto code = filled(request).match(line);
      if (code && lists(property.tokens(), token)) return property.value_of(property.code_of(token));
      const auto parts = code && property.is(Handling::channel) ? filled(request).number_in(*code) : std::nullopt;
      if (parts) return property.parse(fmt::format("{}.{}", *parts / 100, *parts % 100));
    }
    const auto request = filled(property.write_code);
    const auto code = request.match(line);
    if (!code) return std::nullopt;
    if (property.is(Handling::channel)) return property.parse(*code);
    if (property.type == Type::level) return request.number_in(*code);
    return known_value(property, *code);
  }

  bool set(const Property& property, const Value& wanted, TimePoint now) {
    if (property.type == Type::level) return apply_level(property, std::get<std::int64_t>(wanted), now);
    if (property.type != Type::text) return apply_code(property, property.code_of(wanted), now);
    store(property.name, wanted, now);
    return true;
  }

  Bytes acknowledgement(const Property& property, const Value& wanted) const {
    if (!syntax_.accepted.empty()) return first_of(syntax_.accepted);
    const auto reply = filled(property.reply_code);
    if (own_write(property, to_text(wanted)) != nullptr && reply.is_bare())
      return upper(syntax_.as_reply(write_line(property, wanted, address())));
    return property.type == Type::action ? reply.with_code(property.code_of(wanted)) : state_of(property);
  }

  Bytes state_of(const Property& property) const {
    const auto reply = filled(property.reply_code);
    if (property.type == Type::level || property.type == Type::count) return reply.with_number(level_of(property.name));
    return reply.with_code(property.type == Type::text ? to_text(value(property.name))
                                                       : property.code_of(value(property.name)));
  }

  Template filled(std::string_view text) const { return {text, address()}; }
  Bytes terminated(const Bytes& line) const {
    return line.empty() ? line : line + (syntax_.reply_terminator.empty() ? "\r" : syntax_.reply_terminator);
  }

  Bytes first_of(const std::vector<std::string>& patterns) const {
    return patterns.empty() ? "" : filled(patterns.front()).with_code("0");
  }
  Bytes refused() const { return first_of(syntax_.refused.empty() ? syntax_.not_now : syntax_.refused); }
  Bytes not_now() const { return syntax_.not_now.empty() ? refused() : first_of(syntax_.not_now); }
  Bytes unsupported() const { return syntax_.unsupported.empty() ? refused() : first_of(syntax_.unsupported); }

  const Syntax& syntax_;
};

}  // namespace

std::unique_ptr<SimulatedDisplay> make_simulator(const Syntax& syntax, const PropertyTable& table,
                                                 SimulatorOptions options) {
  return std::make_unique<TextSimulator>(syntax, table, std::move(options));
}

}  // namespace d2m::text_protocol
